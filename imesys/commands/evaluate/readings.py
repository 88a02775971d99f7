"""Score `imesys pinyin` on lines of: sentence TAB index from 0 TAB reading."""

from __future__ import annotations

import argparse

from imesys.commands.options import add_encoding_option, add_model_option
from imesys.errors import InputError
from imesys.evaluation.readings import read_questions, score_readings

EXAMPLE = "imesys eval readings polyphones.tsv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", nargs="+", metavar="FILE", help="gold readings")
    add_encoding_option(parser)
    add_model_option(parser)


def run(args: argparse.Namespace) -> None:
    for name in args.gold:
        asked, right, without_tone = score_readings(read_questions(name, args.encoding), args.model)
        if not asked:
            raise InputError(f"{name}: holds no sentence to score")
        print(
            f"{name}: {right / asked:.2%} of {asked} readings right, "
            f"{without_tone / asked:.2%} without tones"
        )
