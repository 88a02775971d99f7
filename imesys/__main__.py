"""Where the `imesys` command, `python -m imesys` and cli.py all start."""

import sys


def main() -> int:
    """Loads and runs the command. Nothing loads before this, so Ctrl+C is quiet from the start."""
    try:
        from imesys.commands.main import main as run_command

        return run_command()
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
