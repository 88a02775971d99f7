"""Cut Chinese text into words: one line of words for each line in."""

from __future__ import annotations

import argparse
import json
from functools import partial

from imesys.commands import segmenter_options, streaming
from imesys.pipeline.rendering import Place, Renderer
from imesys.segmentation.segmenter import Segmenter, analyzer_of

EXAMPLE = """
imesys segment -t 这篇文章写得太平淡了。
imesys segment --user-dict terms.txt reviews.txt -o words.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="a JSON list of strings for each line")
    parser.add_argument(
        "--search", action="store_true", help="also give the words inside long words, for an index"
    )
    parser.add_argument(
        "--joint", action="store_true", help="choose words together with tags, as `tag` does"
    )
    segmenter_options.add_arguments(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    segmenter = segmenter_options.segmenter_from(args)
    render = partial(_render, segmenter, joint=args.joint, search=args.search, as_json=args.json)
    streaming.run(args, Renderer(render, "json" if args.json else "text", "words"))


def _render(
    segmenter: Segmenter, lines: list[str], _: Place, *, joint: bool, search: bool, as_json: bool
) -> list[str]:
    if not (search or as_json):
        return analyzer_of(segmenter).spaced_batch(lines, joint=joint)
    if search:
        rows = [segmenter.segment(line, joint=joint, search=True) for line in lines]
    else:
        rows = analyzer_of(segmenter).segment_batch(lines, joint=joint)
    if as_json:
        return [json.dumps(words, ensure_ascii=False) for words in rows]
    return [" ".join(word for word in words if not word.isspace()) for words in rows]
