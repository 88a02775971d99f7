"""Find the keywords of each line, or of each file, best first."""

from __future__ import annotations

import argparse
import json
from functools import partial
from typing import get_args

from imesys.commands import segmenter_options, streaming
from imesys.commands.options import positive_int
from imesys.pipeline.rendering import Place, Renderer
from imesys.segmentation.keywords.keywords import DEFAULT_COUNT, Keyword, Method, rank_keywords
from imesys.segmentation.segmenter import Segmenter

EXAMPLE = """
imesys keywords --per-file article.txt
imesys keywords reviews.csv --column text -n 3 -o labelled.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-n", type=positive_int, default=DEFAULT_COUNT, help="how many (default: %(default)s)"
    )
    parser.add_argument(
        "--method", choices=get_args(Method), default="tfidf", help="(default: %(default)s)"
    )
    parser.add_argument(
        "--per-file", action="store_true", help="one line out for each file, not for each line"
    )
    parser.add_argument("--json", action="store_true", help="print lists of {text, weight}")
    segmenter_options.add_arguments(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    segmenter = segmenter_options.segmenter_from(args)
    render = partial(_render, segmenter, args.n, args.method, args.json)
    renderer = Renderer(render, "json" if args.json else "text", "keywords", "line")
    streaming.run(args, renderer._replace(unit="file") if args.per_file else renderer)


def _render(
    segmenter: Segmenter, n: int, method: Method, as_json: bool, texts: list[str], _: Place
) -> list[str]:
    write = _as_json if as_json else _as_text
    return [write(rank_keywords(text.split("\n"), n, method, segmenter)) for text in texts]


def _as_text(found: list[Keyword]) -> str:
    return " ".join(keyword.text for keyword in found)


def _as_json(found: list[Keyword]) -> str:
    rows = [{"text": text, "weight": round(weight, 4)} for text, weight in found]
    return json.dumps(rows, ensure_ascii=False)
