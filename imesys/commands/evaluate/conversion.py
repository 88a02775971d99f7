"""Score conversion on gold files of `keys<TAB>text` lines.

Spaces in the keys are dropped first. Prints the share of lines that are exactly right, and of
characters (by edit distance), within the first 1, 5 and 10 candidates.
"""

from __future__ import annotations

import argparse

from imesys.commands.convert import add_converter_options, make_converter
from imesys.conversion.converter import Converter
from imesys.errors import InputError
from imesys.evaluation.by_word import score_words, typed_words
from imesys.evaluation.conversion import RANKS, Pair, Scores, fit_cache_weight, read_pairs, score
from imesys.text.progress import track

EXAMPLE = """
imesys eval corpora/samples/conversion.tsv --errors
imesys eval corpora/samples/conversion.tsv --by-word
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", nargs="+", metavar="FILE")
    parser.add_argument("--errors", action="store_true", help="list keys, right text and ours")
    manner = parser.add_mutually_exclusive_group()
    manner.add_argument("--adapt", action="store_true", help="replay a user who corrects each line")
    manner.add_argument(
        "--by-word", action="store_true", help="type a word at a time, alone and in context"
    )
    add_converter_options(parser)


def run(args: argparse.Namespace) -> None:
    for path in args.gold:
        pairs, converter = list(read_pairs(path, args.encoding)), make_converter(args)
        if args.by_word:
            _type_by_word(path, converter, pairs, args.errors)
            continue
        scores = score(converter, track(pairs, "converting", unit="line"), adapt=args.adapt)
        _report(path, "lines", scores, args.errors)
        if args.adapt:
            print(f"cache weight for this text, by EM: {fit_cache_weight(converter, pairs):.2f}")


def _type_by_word(path: str, converter: Converter, pairs: list[Pair | None], errors: bool) -> None:
    words = list(typed_words(converter, pairs))
    if not words:
        raise InputError(f"{path}: --by-word needs lines whose keys spell the text in full")
    alone, in_context = score_words(converter, track(words, "converting", unit="word"))
    _report(f"{path}, each word alone", "words", alone, errors)
    _report(f"{path}, after the words before it", "words", in_context, errors)
    if left_out := sum(map(bool, pairs)) - sum(not before for _, before in words):
        print(f"lines left out, since their keys do not spell known words in full: {left_out}")


def _report(title: str, unit: str, scores: Scores, errors: bool) -> None:
    for (keys, right), ours in scores.errors if errors else ():
        print(keys, right, ours, sep="\t")
    print(f"{title}: {scores.lines} {unit}, {scores.characters} characters")
    for rank in RANKS:
        lines, characters = scores.line_accuracy(rank), scores.character_accuracy(rank)
        print(f"top {rank:<2}  {unit} {lines:6.2f}%  characters {characters:6.2f}%")
