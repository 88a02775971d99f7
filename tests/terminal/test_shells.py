"""Quoting for a command line, with the shells themselves as the judges."""

import random
import subprocess

import pytest

from imesys.terminal.editor.shells import SHELLS, quote_for_line

PIECES = [*"好a '\"\\$`;&|<>(){}[]*?~#=%^\t\n", "$(echo ran)", "\\'", "$HOME"]
# What comes before and after the text, and how much of that is printed.
PLACES = [
    ("x", "", "x"),
    ("'x", "'", "x"),
    ('"x', '"', "x"),
    ("\"'\"'\"'x", "", "'\"x"),
    ("\\'x", "", "'x"),
    ("'$'x", "", "$x"),
]
POSIX_PLACES = [("$'x\\'", "'", "x'"), ("\"$(printf %s. 'x", "')\"", None)]


@pytest.mark.parametrize("shell", SHELLS)
def test_the_shell_reads_back_exactly_the_text(needs, shell, tmp_path, monkeypatch):
    needs(shell)
    monkeypatch.setenv("HOME", str(tmp_path))
    chance, script, expected = random.Random(1), "", []
    for before, after, printed in (PLACES + POSIX_PLACES * (shell != "fish")) * 40:
        text = "".join(chance.choices(PIECES, k=chance.randrange(1, 6)))
        line = f"printf '%s\\0' {before}"
        script += f"{line}{quote_for_line(text, line, shell)}{after}\n"
        expected.append(printed + text if printed else f"x{text}.")
    done = subprocess.run(
        [shell], input=script.encode(), capture_output=True, cwd=tmp_path, check=True
    )
    assert done.stdout.decode().split("\0")[:-1] == expected
