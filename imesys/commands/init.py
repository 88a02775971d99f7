"""Print the code that makes a key open `imesys type` on a shell's command line."""

import argparse
import sys
from pathlib import Path

from imesys.ime.settings import load_settings
from imesys.terminal.editor.shells import SHELLS, init_script
from imesys.terminal.keyboard import check_terminal_key

EXAMPLE = """
eval "$(imesys init bash)"     # in ~/.bashrc
eval "$(imesys init zsh)"      # in ~/.zshrc
imesys init fish | source      # in ~/.config/fish/config.fish
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=SHELLS)
    parser.add_argument(
        "--key",
        action="append",
        help="such as ctrl+g or f4 (default: the keys that switch modes, ctrl+space and f2)",
    )


def run(args: argparse.Namespace) -> None:
    settings = load_settings({"keys": args.key and {"toggle": args.key}}, check_terminal_key)
    # This very installation, whatever PATH becomes; -P keeps the current folder's modules out.
    launcher = Path(sys.argv[0])
    start = ["-P", "-m", "imesys"] if launcher.name == "__main__.py" else [str(launcher.absolute())]
    print(init_script(args.shell, [sys.executable, *start], settings.toggle_keys))
