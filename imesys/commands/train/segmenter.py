"""Train the segmenter, the tagger and the entity model from a tagged corpus and raw text."""

from __future__ import annotations

import argparse
from pathlib import Path

from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option
from imesys.errors import InputError

EXAMPLE = """
imesys train segmenter --tagged corpus.txt --text raw.txt -o my-model
imesys train segmenter --manifest corpora/segmenter.toml --data DATA -o imesys/model
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for flag, meaning in (
        ("--tagged", "corpora as word/tag or CoNLL-U"),
        ("--text", "raw text, for statistics and self-training"),
        ("--words", "word lists, one word a line"),
        ("--dev", "segmented text; self-training stops when its score stops rising"),
    ):
        parser.add_argument(
            flag, nargs="+", action="extend", default=[], type=Path, metavar="FILE", help=meaning
        )
    parser.add_argument("--manifest", type=Path, metavar="FILE", help="a list of further sources")
    parser.add_argument(
        "--data", type=Path, default=Path(), metavar="FOLDER", help="where the manifest's files lie"
    )
    parser.add_argument(
        "--rounds",
        type=int,
        metavar="N",
        help="the most rounds of self-training (default: 3 with a dev set, else 1)",
    )
    add_encoding_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FOLDER", help="the model folder"
    )


def run(args: argparse.Namespace) -> None:
    from imesys.training.segmentation.build import train
    from imesys.training.segmentation.sources import Sources

    sources = Sources([*args.tagged], [*args.dev], [*args.text], encoding=args.encoding)
    sources.lists["words"] += args.words
    if args.manifest is not None:
        sources.add_manifest(args.manifest, args.data)
    rounds = args.rounds
    if rounds is None:
        rounds = 3 if sources.dev else 1 if sources.raw else 0
    if rounds < 0:
        raise InputError(f"--rounds must be 0 or more, not {rounds}")
    train(sources, args.output, rounds, notify)
