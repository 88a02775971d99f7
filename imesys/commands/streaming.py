"""The input and output that `segment`, `tag`, `entities`, `keywords` and `pinyin` share."""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from imesys.commands.options import add_encoding_option, positive_int
from imesys.errors import InputError
from imesys.pipeline.jobs import Job
from imesys.pipeline.rendering import Renderer
from imesys.text.progress import progress_bar, total_bytes
from imesys.text.reading import Source
from imesys.text.writing import atomic_output, without_controls


def add_sources(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("input and output")
    group.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="text, plain or compressed (default: standard input)",
    )
    group.add_argument("-t", "--text", help="this text instead of files")
    add_encoding_option(parser)
    return group


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_sources(parser)
    part = group.add_mutually_exclusive_group()
    part.add_argument(
        "--column",
        help="read this column of a CSV or TSV (a heading, or a number if there are none), "
        "and add the result as a last column",
    )
    part.add_argument(
        "--field", help="read this field of JSON lines, and add the result as a field"
    )
    output = group.add_mutually_exclusive_group()
    output.add_argument(
        "-o", "--output", metavar="FILE", default="-", help="write here, whole or not at all"
    )
    output.add_argument(
        "--output-dir", metavar="FOLDER", help="write one file here for each input file"
    )
    group.add_argument(
        "-j",
        "--jobs",
        type=positive_int,
        metavar="N",
        help="threads (default: 1), or workers of a local cluster (default: one a core)",
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on Dask: tcp://HOST:PORT, or local"
    )


def run(args: argparse.Namespace, renderer: Renderer) -> None:
    """Render the input that `args` names, and write it where they say."""
    sources = sources_of(args)
    _check_options(args, renderer)
    to_files = args.output_dir is not None or args.output != "-"
    job = Job(renderer, args.encoding, args.column, args.field, keep_mark=to_files)
    if to_files:
        # Unwinding removes the unfinished file, which the signal's own way would leave.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    if args.output_dir is not None:
        _write_apart(job, args)
        return
    with _cluster(args) as client:
        write_together(job, sources, args.output, args.jobs or 1, client)


def sources_of(args: argparse.Namespace) -> list[Source]:
    """What the arguments of `add_sources` name."""
    if args.text is not None and args.files:
        raise InputError("give either -t TEXT or files, not both")
    # A slip in the last name should not show only after hours of work on the others.
    for name in args.files:
        if name != "-" and not os.path.lexists(name):
            hint = "" if name.isascii() or Path(name).suffix else "; to give text, use -t"
            raise InputError(f"{name}: No such file or directory{hint}")
    return args.files or ["-" if args.text is None else _as_file(args.text)]


def _check_options(args: argparse.Namespace, renderer: Renderer) -> None:
    if args.output_dir is not None and (not args.files or "-" in args.files):
        raise InputError("--output-dir needs named files; use -o for other input")
    if args.column is not None and len(args.files) > 1 and args.output_dir is None:
        raise InputError("several tables do not make one; add --output-dir")
    if args.column is not None or args.field is not None:
        if renderer.layout == "block":
            raise InputError("this format does not fit in a column or field; choose another")
        if renderer.unit == "file":
            raise InputError("--column and --field give one result a row; leave out --per-file")


def write_together(
    job: Job, sources: list[Source], target: str = "-", threads: int = 1, client: Any = None
) -> None:
    """Write the output for all `sources` to one file, or to standard output."""
    names = [source for source in sources if isinstance(source, str)]
    to_terminal = target == "-" and sys.stdout.isatty()
    typed = "-" in names and sys.stdin is not None and sys.stdin.isatty()
    shown = not to_terminal and not typed
    with (
        atomic_output(target, binary=True, inputs=names) as file,
        progress_bar(job.renderer.name, total_bytes(names), shown=shown) as advance,
    ):
        if client is None:
            output = job.output(sources, threads, advance)
        else:
            output = job.cluster_output(sources, client, advance)
        for data in map(without_controls, output) if to_terminal else output:
            file.write(data)
            if target == "-":
                file.flush()


def _write_apart(job: Job, args: argparse.Namespace) -> None:
    targets = _targets(args.files, Path(args.output_dir))
    with _cluster(args) as client, progress_bar(job.renderer.name, total_bytes(targets)) as advance:
        if client is None:
            for source, target in targets.items():
                job.write_file(source, target, args.jobs or 1, advance)
        else:
            job.cluster_write_files(targets, client, advance)


def _targets(names: list[str], folder: Path) -> dict[Path, Path]:
    """Each file's place in `folder`: its path from the folder that holds them all."""
    sources = {Path(name): Path(os.path.normpath(Path(name).absolute())) for name in names}
    top = os.path.commonpath([path.parent for path in sources.values()])
    targets = {source: folder / path.relative_to(top) for source, path in sources.items()}
    inputs = {source.resolve() for source in sources}
    for target in targets.values():
        if target.resolve() in inputs:
            raise InputError(f"{target}: is also the input; write to another folder")
    return targets


def _cluster(args: argparse.Namespace) -> AbstractContextManager[Any]:
    if args.scheduler is None:
        return nullcontext()

    from imesys.pipeline.cluster import connect

    return connect(args.scheduler, args.jobs)


def _as_file(text: str) -> Source:
    text += "" if text.endswith("\n") else "\n"
    # Surrogates stand for bytes that the locale could not decode; the reader may do better.
    undecoded = any("\udc80" <= character <= "\udcff" for character in text)
    return io.BytesIO(os.fsencode(text)) if undecoded else io.StringIO(text)
