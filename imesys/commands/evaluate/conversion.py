"""Score conversion on gold files of `keys<TAB>text` lines.

Spaces in the keys are dropped first. Prints the share of lines that are exactly right, and of
characters (by edit distance), within the first 1, 5 and 10 candidates.
"""

from __future__ import annotations

import argparse

from imesys.commands.convert import add_converter_options, make_converter
from imesys.evaluation.conversion import RANKS, fit_cache_weight, read_pairs, score
from imesys.text.progress import track

EXAMPLE = """
imesys eval corpora/samples/conversion.tsv --errors
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", nargs="+", metavar="FILE")
    parser.add_argument("--errors", action="store_true", help="list keys, right text and ours")
    parser.add_argument("--adapt", action="store_true", help="replay a user who corrects each line")
    add_converter_options(parser)


def run(args: argparse.Namespace) -> None:
    for path in args.gold:
        pairs, converter = list(read_pairs(path, args.encoding)), make_converter(args)
        scores = score(converter, track(pairs, "converting", unit="line"), adapt=args.adapt)
        for (keys, right), ours in scores.errors if args.errors else ():
            print(keys, right, ours, sep="\t")
        print(f"{path}: {scores.lines} lines, {scores.characters} characters")
        for rank in RANKS:
            lines, characters = scores.line_accuracy(rank), scores.character_accuracy(rank)
            print(f"top {rank:<2}  lines {lines:6.2f}%  characters {characters:6.2f}%")
        if args.adapt:
            print(f"cache weight for this text, by EM: {fit_cache_weight(converter, pairs):.2f}")
