"""Train the part that `imesys pinyin` reads, from raw text that dictionaries and g2pM label."""

from __future__ import annotations

import argparse
from pathlib import Path

from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option, add_model_option

EXAMPLE = """
imesys train readings texts/*.txt --rules my-readings.tsv -o my-model
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="raw text, best one file a genre")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FOLDER", help="the model folder"
    )
    parser.add_argument(
        "--rules", metavar="FILE", help="readings that overrule the others: word TAB readings"
    )
    add_encoding_option(parser)
    add_model_option(parser)


def run(args: argparse.Namespace) -> None:
    from imesys.segmentation.segmenter import Segmenter
    from imesys.training.polyphones.build import train_readings

    # This standard sets surnames apart, and they have readings of their own.
    segmenter = Segmenter(model=args.model, standard="pku")
    sentences = train_readings(
        sorted(args.files), args.output, segmenter, rules=args.rules, encoding=args.encoding
    )
    notify(f"learned from {sentences:,} sentences")
