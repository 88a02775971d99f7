"""Turn Chinese into pinyin, one line out for each line in."""

from __future__ import annotations

import argparse
import json
from functools import partial
from pathlib import Path
from typing import get_args

from imesys.commands import streaming
from imesys.commands.options import add_model_option
from imesys.pinyin.tones import Tones
from imesys.pipeline.rendering import Place, Renderer
from imesys.polyphones.reader import readings, spaced_readings

EXAMPLE = """
imesys pinyin -t 分行行长重新调整
imesys pinyin names.csv --column name --tones none -o spelled.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tones",
        choices=get_args(Tones),
        default="marks",
        help="lǜ, lv4 or lv (default: marks)",
    )
    parser.add_argument(
        "--json",
        action="store_true",
        help="print a list of {text, reading, start, end} for each line's Chinese characters",
    )
    add_model_option(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    model = args.model and str(Path(args.model).absolute())  # workers have other working folders
    render = partial(_as_json if args.json else _as_text, args.tones, model)
    streaming.run(args, Renderer(render, "json" if args.json else "text", "pinyin"))


def _as_text(tones: Tones, model: str | None, lines: list[str], place: Place) -> list[str]:
    return spaced_readings(lines, tones, model)


def _as_json(tones: Tones, model: str | None, lines: list[str], place: Place) -> list[str]:
    lists = (
        [
            {"text": line[at - place.offset], "reading": item, "start": at, "end": at + 1}
            for at, item in enumerate(readings(line, tones=tones, model=model), place.offset)
            if item != line[at - place.offset]
        ]
        for line in lines
    )
    return [json.dumps(items, ensure_ascii=False) for items in lists]
