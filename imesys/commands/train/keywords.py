"""Count in how many passages each word occurs, for `imesys keywords`."""

from __future__ import annotations

import argparse
from pathlib import Path

from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option, add_model_option

EXAMPLE = "imesys train keywords texts/*.txt -o my-model"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="raw text")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FOLDER", help="the model folder"
    )
    add_encoding_option(parser)
    add_model_option(parser)


def run(args: argparse.Namespace) -> None:
    from imesys.segmentation.segmenter import Segmenter
    from imesys.training.keywords import train_keywords

    segmenter = Segmenter(model=args.model)
    words, passages = train_keywords(args.files, args.output, segmenter, args.encoding)
    notify(f"kept {words:,} words from {passages:,} passages")
