"""List a text's words that the model lacks or often miscuts, best first, as a dictionary."""

from __future__ import annotations

import argparse

from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option, add_model_option, positive_int

EXAMPLE = """
imesys discover novel.txt -o words.txt
imesys segment --user-dict words.txt novel.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="text, plain or compressed (default: standard input)",
    )
    parser.add_argument("-n", type=positive_int, help="the most words to list (default: all)")
    parser.add_argument(
        "--min-count",
        type=positive_int,
        default=3,
        metavar="N",
        help="how often a word must occur (default: %(default)s)",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", default="-", help="write here, whole or not at all"
    )
    add_encoding_option(parser)
    add_model_option(parser)


def run(args: argparse.Namespace) -> None:
    from imesys.segmentation.segmenter import Segmenter, analyzer_of
    from imesys.text.reading import read_lines
    from imesys.text.writing import atomic_output
    from imesys.training.vocabulary import discover_words

    names = args.files or ["-"]
    analyzer = analyzer_of(Segmenter(model=args.model))
    with atomic_output(args.output, inputs=names) as file:
        lines = (line for name in names for line in read_lines(name, args.encoding))
        found = discover_words(lines, analyzer, args.min_count)[: args.n]
        file.writelines(f"{word} {times} {tag}\n" for word, times, tag in found)
    if not found:
        notify(f"found no new word that occurs at least {args.min_count} times")
