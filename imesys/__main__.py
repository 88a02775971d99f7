"""Where the `imesys` command, `python -m imesys` and cli.py all start."""

import os
import sys


def main() -> int:
    """Loads and runs the command. Nothing loads before this, so Ctrl+C is quiet from the start."""
    try:
        _restart_if_arguments_are_garbled()
        from imesys.commands.main import main as run_command

        return run_command()
    except KeyboardInterrupt:
        return 130


def _restart_if_arguments_are_garbled() -> None:
    """In an ASCII locale with its UTF-8 mode off, Python cannot decode Chinese arguments."""
    is_ascii = sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode
    if is_ascii and "utf8" not in sys._xoptions and not "".join(sys.argv).isascii():
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
