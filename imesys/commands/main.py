"""The `imesys` command: picks a subcommand, and turns its failures into one line."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NoReturn

import imesys
from imesys.commands.messages import notify
from imesys.errors import ImesysError

_GROUPS = {
    "Type Chinese": {
        "run": "run a shell or any program with the input method in front of it",
        "type": "type Chinese in a small editor, and print it",
        "init": "print the key binding that opens `type` in bash, zsh or fish",
        "ibus": "type in any Linux desktop program: install or run the IBus engine",
        "dict": "list, add, remove, import and export your own words",
    },
    "Go between pinyin and Chinese": {
        "convert": "turn pinyin into Chinese",
        "pinyin": "turn Chinese into pinyin",
    },
    "Analyse Chinese text": {
        "segment": "cut text into words",
        "tag": "cut text into words with parts of speech",
        "entities": "find names, dates, times, money and percentages",
        "keywords": "find the words that tell what a text is about",
        "discover": "list the words of a text that the model lacks",
        "check": "find the typos that pinyin typing leaves",
    },
    "Build and measure models": {
        "train": "build a part of the model from text",
        "eval": "score a model on a file with the right answers",
        "lm": "train and use n-gram language models",
    },
}
_COMMANDS = [name for group in _GROUPS.values() for name in group]
_MODULES = {"eval": "evaluate"}
# These commands do their work for one part of the model. The first is the default.
_PARTS = {
    "train": ("typing", "segmenter", "readings", "keywords", "candidates"),
    "eval": ("conversion", "segmentation", "readings"),
}
_EXAMPLE = 'imesys convert "ta shi yan jiu sheng wu de"'
# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class Parser(argparse.ArgumentParser):
    """Reports a usage error in one line, and shows examples as they are written."""

    def __init__(self, prog: str, example: str = "", **options: object) -> None:
        if example:
            options["epilog"] = "example:\n" + "\n".join(
                f"  {line}" for line in example.strip().splitlines()
            )
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        # An abbreviated flag would stop working when a later release adds a similar one.
        super().__init__(prog, allow_abbrev=False, **options)  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def command_parser(name: str, part: str | None = None) -> Parser:
    """The parser of one command. Only that command's module is imported."""
    home, prog, others = _MODULES.get(name, name), f"imesys {name}", ""
    if name in _PARTS:
        part = part or _PARTS[name][0]
        others = f"\nThe other parts: {prog} {'|'.join(p for p in _PARTS[name] if p != part)}"
        home, prog = f"{home}.{part}", f"{prog} {part}"
    module = import_module(f"imesys.commands.{home}")
    parser = Parser(prog, module.EXAMPLE, description=f"{module.__doc__}{others}")
    module.add_arguments(parser)
    parser.set_defaults(run_command=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command and returns its exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments[0] not in _COMMANDS:
        return _show_commands(arguments)

    def command() -> int | None:
        name, *rest = arguments
        part = rest.pop(0) if rest and rest[0] in _PARTS.get(name, ()) else None
        args = command_parser(name, part).parse_args(rest)
        status: int | None = args.run_command(args)
        return status

    return run_guarded(command)


def run_guarded(command: Callable[[], int | None]) -> int:
    """Runs `command` with UTF-8 output; errors, Ctrl+C and a closed pipe leave no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        status = command() or 0
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except ImesysError as error:
        return _fail(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}")
    except MemoryError:
        return _fail("out of memory")
    return status


def _show_commands(arguments: list[str]) -> int:
    listing = "\n\n".join(
        "\n".join([f"{title}:", *(f"  {name:<10}{summary}" for name, summary in group.items())])
        for title, group in _GROUPS.items()
    )
    parser = Parser(
        "imesys",
        _EXAMPLE,
        usage="imesys COMMAND [options]",
        description=f"A pinyin input method and Chinese word segmenter.\n\n{listing}",
    )
    parser.add_argument("--version", action="version", version=f"imesys {imesys.__version__}")
    _, unknown = parser.parse_known_args(arguments[:1])
    if unknown:
        parser.error(f"unknown command {unknown[0]!r}; choose from {', '.join(_COMMANDS)}")
    parser.print_help()
    return 0


def _fail(message: str) -> int:
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    notify(message)
    return 1


def _discard_output() -> None:
    """Keeps the interpreter's last flush from failing again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
