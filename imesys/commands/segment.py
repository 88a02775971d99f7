"""Cut Chinese text into words: one line of words for each line in."""

from __future__ import annotations

import argparse
import json
from functools import partial

from imesys.commands import segmenter_options, streaming
from imesys.commands.segmenter_options import Dropping
from imesys.pipeline.rendering import Place, Renderer
from imesys.segmentation.analyzer import spaced
from imesys.segmentation.segmenter import Segmenter, analyzer_of

EXAMPLE = """
imesys segment -t 这篇文章写得太平淡了。
imesys segment --user-dict terms.txt reviews.txt -o words.txt
imesys segment --standard coarse --drop punctuation,stopwords contracts.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="a JSON list of strings for each line")
    parser.add_argument(
        "--search", action="store_true", help="also give the parts of words, for an index"
    )
    parser.add_argument(
        "--joint", action="store_true", help="choose words together with tags, as `tag` does"
    )
    segmenter_options.add_drop_arguments(parser)
    segmenter_options.add_arguments(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    dropping = segmenter_options.dropping_from(args)
    segmenter = segmenter_options.segmenter_from(args)
    render = partial(
        _render, segmenter, dropping, joint=args.joint, search=args.search, as_json=args.json
    )
    streaming.run(args, Renderer(render, "json" if args.json else "text", "words"))


def _render(
    segmenter: Segmenter,
    dropping: Dropping | None,
    lines: list[str],
    _: Place,
    *,
    joint: bool,
    search: bool,
    as_json: bool,
) -> list[str]:
    analyzer = analyzer_of(segmenter)
    if not (search or dropping or as_json):
        return analyzer.spaced_batch(lines, joint=joint)
    rows = analyzer.segment_batch(lines, joint=joint)
    if search:
        rows = [*map(analyzer.subwords().search_words, rows)]
    if dropping:
        rows = [*map(analyzer.dropper(*dropping).words, rows)]
    return [json.dumps(words, ensure_ascii=False) if as_json else spaced(words) for words in rows]
