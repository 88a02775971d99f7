#!/usr/bin/env python3
"""Runs imesys from this checkout: `python cli.py ...` is `imesys ...`."""

import os
import sys


def run() -> int | str:
    from pathlib import Path

    checkout = Path(__file__).resolve().parent
    # The README's commands install the dependencies into .venv, which need not be active.
    environment = checkout / ".venv"
    python = environment / "bin" / "python"
    if python.exists() and Path(sys.prefix).resolve() != environment.resolve():
        os.execv(python, [str(python), __file__, *sys.argv[1:]])
    if not any(path.suffix in {".so", ".pyd"} for path in checkout.glob("imesys/core/_*")):
        return "imesys: this checkout is not built yet; run `pip install -e .` in it first"

    from imesys.__main__ import main

    return main()


if __name__ == "__main__":
    try:
        sys.exit(run())
    except KeyboardInterrupt:
        sys.exit(130)
