"""Turn pinyin into Chinese: one line out for each line in.

Arguments are joined into one line. With no arguments and no -i, standard input is read.
The result depends on no settings and, without --user, on no history; it never writes either.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from imesys.commands.messages import notify
from imesys.commands.options import (
    add_encoding_option,
    add_model_option,
    add_neural_options,
    add_spelling_options,
    neural_model,
    positive_int,
)
from imesys.conversion.converter import Candidate, Converter, candidates_of_lines
from imesys.errors import InputError
from imesys.pinyin.schemes import FULL_PINYIN
from imesys.text.progress import progress_bar, total_bytes

EXAMPLE = """
imesys convert "ta shi yan jiu sheng wu de"
imesys convert -n 5 xian
imesys convert --adapt -i keys.txt > text.txt
imesys convert --jobs 2 -i keys.txt > text.txt
"""

# Each is a small part of a second's work, or with a network about a second's.
_LINES_A_BATCH = 256
_NEURAL_LINES_A_BATCH = 64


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
    parser.add_argument(
        "-j", "--jobs", type=positive_int, default=1, metavar="N", help="processes (default: 1)"
    )
    add_converter_options(parser)


def add_converter_options(parser: argparse.ArgumentParser) -> None:
    add_spelling_options(parser)
    parser.add_argument(
        "--user-dict", action="append", metavar="FILE", help="more words, in any dictionary format"
    )
    parser.add_argument("--lm", metavar="FILE", help="score with a model from `imesys lm`")
    add_model_option(parser)
    add_neural_options(parser)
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
        neural=neural_model(args),
    )
    for path in args.user_dict or ():
        from imesys.userdata.loading import load_dictionary

        for notice in load_dictionary(converter, path):
            notify(notice)
    return converter


def run(args: argparse.Namespace) -> None:
    if args.keys and args.input:
        raise InputError("give pinyin as arguments or files with -i, not both")
    if args.adapt and args.jobs > 1:
        raise InputError("with --adapt each line needs those before it; leave out --jobs")
    converter = make_converter(args)
    if args.user:
        from imesys.userdata.loading import load_history

        for notice in load_history(converter):
            notify(notice)
    to_terminal = sys.stdout.isatty()
    sources = [] if args.keys else args.input or ["-"]
    typed = "-" in sources and sys.stdin is not None and sys.stdin.isatty()
    shown = bool(sources) and not (to_terminal or typed)
    with progress_bar("converting", total_bytes(sources), shown=shown) as advance:
        for text, size in _output(converter, _batches(args), args):
            sys.stdout.write(_for_terminal(text) if to_terminal else text)
            sys.stdout.flush()
            advance(size)


class _Batch(NamedTuple):
    lines: list[str]
    #: Their share of the input, in bytes.
    size: int


def _batches(args: argparse.Namespace) -> Iterator[_Batch]:
    """Each holds lines that have come already, so a pipe is answered as it is fed."""
    most = _NEURAL_LINES_A_BATCH if neural_model(args) else _LINES_A_BATCH
    if args.keys:
        yield _Batch(" ".join(args.keys).split("\n"), 0)
        return
    from imesys.text.reading import join_pieces, read_blocks

    reads: list[int] = []
    for source in args.input or ["-"]:
        for block in join_pieces(read_blocks(source, args.encoding, on_read=reads.append)):
            lines, size = block.split("\n")[:-1], sum(reads)
            reads.clear()
            for start in range(0, len(lines), most):
                batch = lines[start : start + most]
                yield _Batch(batch, size * len(batch) // len(lines))


def _output(
    converter: Converter, batches: Iterator[_Batch], args: argparse.Namespace
) -> Iterator[tuple[str, int]]:
    """The text for each batch, with the batch's size."""
    if args.adapt:
        return _adapting(converter, batches, args)
    render = partial(_render, converter, args.n, args.context, args.json, bool(neural_model(args)))
    # A network uses every core already, and does not survive a fork.
    if args.jobs == 1 or args.keys or neural_model(args):
        return map(render, batches)
    from imesys.pipeline.processes import map_on_processes

    return map_on_processes(render, batches, args.jobs)


def _render(
    converter: Converter, n: int, context: str, as_json: bool, together: bool, batch: _Batch
) -> tuple[str, int]:
    if n == 1 and not (as_json or together):
        rows = [converter.convert(line, context) for line in batch.lines]
    else:
        found = candidates_of_lines(converter, batch.lines, n, context)
        rows = [_format(candidates, as_json=as_json) for candidates in found]
    return "\n".join(rows) + "\n", batch.size


def _adapting(
    converter: Converter, batches: Iterator[_Batch], args: argparse.Namespace
) -> Iterator[tuple[str, int]]:
    context = args.context
    for lines, size in batches:
        rows = []
        for line in lines:
            found = converter.candidates(line, args.n, context)
            rows.append(_format(found, as_json=args.json))
            converter.observe(found[0].text, context)
            context = f"{found[0].text}\n" if line else args.context
        yield "\n".join(rows) + "\n", size


def _for_terminal(text: str) -> str:
    from imesys.text.writing import without_controls

    return without_controls(text.encode(errors="replace")).decode()


def _format(found: list[Candidate], *, as_json: bool) -> str:
    if as_json:
        rows = [{"text": text, "score": round(score, 3)} for text, score in found]
        return json.dumps(rows, ensure_ascii=False)
    return "\t".join([candidate.text for candidate in found])
