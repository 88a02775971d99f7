"""The options that make the Segmenter of `segment`, `tag`, `entities` and `eval`."""

from __future__ import annotations

import argparse
import warnings
from typing import NamedTuple

from imesys.commands.messages import notify
from imesys.commands.options import add_model_option
from imesys.errors import InputError
from imesys.segmentation.segmenter import STANDARDS, Segmenter


class Dropping(NamedTuple):
    """The arguments of `Analyzer.dropper`, which unlike its result can go to another process."""

    kinds: frozenset[str]
    stop_words: frozenset[str] | None


def add_drop_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--drop",
        action="append",
        default=[],
        metavar="KINDS",
        help="leave out punctuation, stopwords, or both: punctuation,stopwords",
    )
    parser.add_argument(
        "--stopwords",
        metavar="FILE",
        help="drop the words of this file, one on each line, in place of the built-in stop words",
    )


def dropping_from(args: argparse.Namespace) -> Dropping | None:
    if not args.drop and args.stopwords is None:
        return None
    from imesys.segmentation.dropping import kinds_in
    from imesys.text.reading import read_lines

    if args.stopwords is None:
        return Dropping(kinds_in(",".join(args.drop)), None)
    words = frozenset(line.strip() for line in read_lines(args.stopwords))
    return Dropping(kinds_in(",".join([*args.drop, "stopwords"])), words)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("segmenter")
    group.add_argument(
        "--standard",
        choices=STANDARDS,
        default="default",
        help="pku parts surnames from given names and cuts derived words, as that corpus does; "
        "coarse keeps entities and listed terms whole",
    )
    for flag, meaning in (
        ("--user-dict", "words to keep whole: `word [frequency] [tag]` on each line"),
        ("--force-dict", "the same, but these words also break up longer ones"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="FILE", help=meaning)
    group.add_argument("--lm", metavar="MODEL", help="a word model of your own, from `imesys lm`")
    group.add_argument(
        "--adapt", action="store_true", help="favour the words of the lines just read"
    )
    add_model_option(parser)


def segmenter_from(args: argparse.Namespace) -> Segmenter:
    if args.adapt and ((getattr(args, "jobs", 1) or 1) > 1 or getattr(args, "scheduler", None)):
        raise InputError("--adapt reads the lines in order; leave out --jobs and --scheduler")
    segmenter = Segmenter(model=args.model, standard=args.standard, lm=args.lm, adapt=args.adapt)
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        for force, paths in ((False, args.user_dict), (True, args.force_dict)):
            for path in paths:
                segmenter.load_user_dict(path, force=force)
    for doubt in doubts:
        notify(str(doubt.message))
    return segmenter
