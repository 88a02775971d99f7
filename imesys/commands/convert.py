"""Turn pinyin into Chinese: one line out for each line in.

Arguments are joined into one line. With no arguments and no -i, standard input is read.
The result depends on no settings and, without --user, on no history; it never writes either.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator

from imesys.commands.messages import notify
from imesys.commands.options import (
    add_encoding_option,
    add_model_option,
    add_spelling_options,
    positive_int,
)
from imesys.conversion.converter import Candidate, Converter
from imesys.errors import InputError
from imesys.pinyin.schemes import FULL_PINYIN

EXAMPLE = """
imesys convert "ta shi yan jiu sheng wu de"
imesys convert -n 5 xian
imesys convert --adapt -i keys.txt > text.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("keys", nargs="*", metavar="PINYIN")
    parser.add_argument(
        "-i", "--input", nargs="+", action="extend", metavar="FILE", help="convert these files"
    )
    parser.add_argument("-n", type=positive_int, default=1, help="print the N best, tab-separated")
    parser.add_argument("--json", action="store_true", help="print a list of {text, score}")
    parser.add_argument("--context", default="", metavar="TEXT", help="the text before each line")
    parser.add_argument("--adapt", action="store_true", help="favour the words of earlier lines")
    parser.add_argument("--user", action="store_true", help="use the words that you have taught")
    add_converter_options(parser)


def add_converter_options(parser: argparse.ArgumentParser) -> None:
    add_spelling_options(parser)
    parser.add_argument(
        "--user-dict", action="append", metavar="FILE", help="more words, in any dictionary format"
    )
    parser.add_argument("--lm", metavar="FILE", help="score with a model from `imesys lm`")
    add_model_option(parser)
    add_encoding_option(parser)


def make_converter(args: argparse.Namespace) -> Converter:
    converter = Converter(
        model=args.model,
        lm=args.lm,
        scheme=args.scheme or FULL_PINYIN,
        fuzzy=args.fuzzy or (),
        strict=bool(args.strict),
        traditional=bool(args.traditional),
        region=None if args.traditional is False else args.region,
    )
    for path in args.user_dict or ():
        from imesys.userdata.loading import load_dictionary

        for notice in load_dictionary(converter, path):
            notify(notice)
    return converter


def run(args: argparse.Namespace) -> None:
    if args.keys and args.input:
        raise InputError("give pinyin as arguments or files with -i, not both")
    converter = make_converter(args)
    if args.user:
        from imesys.userdata.loading import load_history

        for notice in load_history(converter):
            notify(notice)
    context = args.context
    shown = _for_terminal if sys.stdout.isatty() else str
    for block in _blocks(args):
        for line in block.split("\n")[:-1]:
            found = converter.candidates(line, args.n, context)
            sys.stdout.write(shown(_format(found, as_json=args.json)) + "\n")
            if args.adapt:
                converter.observe(found[0].text, context)
                context = f"{found[0].text}\n" if line else args.context
        sys.stdout.flush()


def _for_terminal(text: str) -> str:
    from imesys.text.writing import without_controls

    return without_controls(text.encode(errors="replace")).decode()


def _blocks(args: argparse.Namespace) -> Iterator[str]:
    """The whole lines that have come so far."""
    if args.keys:
        yield " ".join(args.keys) + "\n"
        return
    from imesys.text.reading import join_pieces, read_blocks

    for source in args.input or ["-"]:
        yield from join_pieces(read_blocks(source, args.encoding))


def _format(found: list[Candidate], *, as_json: bool) -> str:
    if as_json:
        rows = [{"text": text, "score": round(score, 3)} for text, score in found]
        return json.dumps(rows, ensure_ascii=False)
    return "\t".join([candidate.text for candidate in found])
