"""Run a program, your shell by default, with the input method in front of it."""

import argparse
import os
import sys

from imesys.commands.messages import notify
from imesys.commands.setting_flags import add_setting_flags, settings_from
from imesys.errors import ImesysError

EXAMPLE = """
imesys run
imesys run --scheme xiaohe -- vim notes.txt
"""

_NOT_FOUND = 127


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_flags(parser)
    parser.add_argument(
        "--escape-to-english",
        action=argparse.BooleanOptionalAction,
        help="Escape, with nothing composed, also switches to English",
    )
    parser.add_argument(
        "--insert-to-chinese",
        action=argparse.BooleanOptionalAction,
        help="after that, the next insert in vim or neovim switches back",
    )
    parser.add_argument("command", nargs=argparse.REMAINDER, metavar="-- COMMAND")


def run(args: argparse.Namespace) -> int:
    if sys.platform == "win32":
        raise ImesysError("`run` needs a Unix terminal; use `imesys type`, or `run` under WSL")
    from imesys.terminal.modes import RUN_MARKER
    from imesys.terminal.wrapper.child import can_run
    from imesys.terminal.wrapper.loop import Wrapper

    settings = settings_from(args)
    if not (os.isatty(0) and os.isatty(1)):
        raise ImesysError("`run` needs a terminal for input and output; use `imesys convert`")
    # Without this, `imesys run` in a shell's start-up file would never stop starting shells.
    if os.environ.get(RUN_MARKER) == os.ttyname(0):
        raise ImesysError("the input method is already running in this terminal")
    command = args.command[args.command[:1] == ["--"] :] or [os.environ.get("SHELL") or "/bin/sh"]
    if not can_run(command[0]):
        notify(f"{command[0]}: command not found")
        return _NOT_FOUND
    wrapper = Wrapper(settings, args.model)
    with wrapper.composition as composition:
        while notice := composition.view().message:
            notify(notice)
        return wrapper.run(command)
