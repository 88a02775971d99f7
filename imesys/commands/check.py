"""Find the wrong homophones that pinyin typing leaves in Simplified Chinese text.

The exit status is 1 if there are any (but 0 with --fix), and 2 after an error.
"""

from __future__ import annotations

import argparse
import json
import sys
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from imesys.commands import streaming
from imesys.commands.messages import notify
from imesys.commands.options import add_model_option, add_neural_options, neural_model
from imesys.correction.checker import MIN_CONFIDENCE, TRADITIONAL_NOTICE, Checker, Typo, corrected
from imesys.correction.prose import ProseFinder
from imesys.errors import ImesysError
from imesys.pipeline.rendering import encode
from imesys.segmentation.user_dictionary import read_user_words
from imesys.text.reading import Source, read_blocks, source_name
from imesys.text.writing import atomic_output, without_controls

EXAMPLE = """
imesys check -t 我门明天在学校见面。
imesys check --user-dict terms.txt README.md docs/*.md
imesys check --fix draft.txt -o corrected.txt
"""

_FOUND, _FAILED = 1, 2
_CONTEXT_CHARACTERS = 12
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdx")


class _Piece(NamedTuple):
    """A line, or a part of an overlong one that has `offset` characters before it."""

    text: str
    line: int
    offset: int
    ending: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="a JSON object for each typo")
    form.add_argument(
        "--fix", action="store_true", help="print the corrected text; the input stays as it is"
    )
    parser.add_argument(
        "--min-confidence",
        type=float,
        default=MIN_CONFIDENCE,
        metavar="X",
        help="from 0 to 1: raise it for fewer false alarms, lower it to find more "
        "(default: %(default)s)",
    )
    parser.add_argument(
        "--user-dict",
        action="append",
        default=[],
        metavar="FILE",
        help="words to leave alone, one on each line",
    )
    add_neural_options(parser)
    add_model_option(parser)
    streaming.add_sources(parser).add_argument(
        "-o", "--output", metavar="FILE", default="-", help="write here, whole or not at all"
    )


def run(args: argparse.Namespace) -> int:
    try:
        return _FOUND if _check(args) and not args.fix else 0
    except ImesysError as error:
        # Other commands fail with 1, which a script must not take for typos here.
        notify(str(error))
        return _FAILED


def _check(args: argparse.Namespace) -> bool:
    """Writes the output, and tells whether there was a typo."""
    sources = streaming.sources_of(args)
    user_words = _user_words(args.user_dict)
    checker = Checker(args.min_confidence, user_words, args.model, neural_model(args))
    inputs = [source for source in (*sources, *args.user_dict) if isinstance(source, str)]
    to_terminal = args.output == "-" and sys.stdout.isatty()
    found = False
    with atomic_output(args.output, binary=True, inputs=inputs) as file:
        for source in sources:
            name = "<text>" if args.text is not None else source_name(source)
            name = "<stdin>" if source == "-" else name
            prose = ProseFinder(markdown=name.lower().endswith(_MARKDOWN_SUFFIXES))
            for piece in _pieces(source, args.encoding):
                typos = list(checker.typos(prose.passage(piece.text)))
                found = found or bool(typos)
                if args.fix:
                    output = corrected(piece.text, typos) + piece.ending
                elif args.json:
                    output = "".join(_as_json(name, piece, typo) for typo in typos)
                else:
                    output = "".join(_as_report(name, piece, typo, to_terminal) for typo in typos)
                if output:
                    file.write(without_controls(encode(output)) if to_terminal else encode(output))
                    if args.output == "-":
                        file.flush()
            if prose.has_traditional:
                notify(f"{name}: {TRADITIONAL_NOTICE}")
            if prose.fence:
                notify(f"{name}: a {prose.fence[:3]} block never ends, so the rest was not checked")
    return found


def _user_words(paths: list[str]) -> list[str]:
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        entries = [entry for path in paths for entry in read_user_words(path)]
    for doubt in doubts:
        notify(str(doubt.message))
    return [entry.word for entry in entries if entry.frequency != 0]


def _pieces(source: Source, encoding: str | None) -> Iterator[_Piece]:
    line, offset = 1, 0
    for block in read_blocks(source, encoding):
        *lines, rest = block.split("\n")
        for text in lines:
            yield _Piece(text, line, offset, "\n")
            line, offset = line + 1, 0
        if rest:
            yield _Piece(rest, line, offset, "")
            offset += len(rest)


def _as_json(name: str, piece: _Piece, typo: Typo) -> str:
    typo = typo._replace(start=piece.offset + typo.start, end=piece.offset + typo.end)
    record = {"file": name, "line": piece.line, **typo._asdict()}
    return json.dumps(record, ensure_ascii=False) + "\n"


def _as_report(name: str, piece: _Piece, typo: Typo, with_context: bool) -> str:
    column = piece.offset + typo.start + 1
    report = f"{name}:{piece.line}:{column}: {typo.text} → {typo.suggestion}\n"
    if not with_context:
        return report
    before = piece.text[max(0, typo.start - _CONTEXT_CHARACTERS) : typo.start].lstrip()
    after = piece.text[typo.end : typo.end + _CONTEXT_CHARACTERS]
    return f"{report}    {before}[{typo.text}]{after}\n"
