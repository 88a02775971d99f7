import gzip
import json
import os
import pty
import random
import subprocess
import sys

import pytest

from imesys.text.reading import LONGEST_PIECE

FAULTY, RIGHT = "这个问题我以经解决了。", "这个问题我已经解决了。"
DRAFT = f"标题\n\n{FAULTY}\n"


def outcome(done):
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    "data",
    [
        DRAFT.encode(),
        DRAFT.replace("\n", "\r\n").encode("gbk"),
        DRAFT.encode("utf-16"),
        gzip.compress(DRAFT.encode("utf-8-sig"), mtime=0),
    ],
)
def test_a_typo_is_reported_as_a_linter_does(cli, tmp_path, data):
    (tmp_path / "a.txt").write_bytes(data)
    assert outcome(cli("check", "a.txt", cwd=tmp_path)) == (1, "a.txt:3:6: 以 → 已\n", "")


def test_good_text_gives_no_output(cli):
    assert outcome(cli("check", "-t", RIGHT)) == (0, "", "")


def test_fix_leaves_the_input_as_it_is(cli, tmp_path):
    draft = tmp_path / "a.txt"
    draft.write_text(DRAFT, "utf-8")
    assert outcome(cli("check", "--fix", draft)) == (0, f"标题\n\n{RIGHT}\n", "")
    refused = cli("check", "--fix", draft, "-o", draft)
    assert refused.returncode == 2 and "is also the input" in refused.stderr
    assert draft.read_text("utf-8") == DRAFT


def test_fix_changes_what_json_reports_and_nothing_else(cli):
    chance = random.Random(0)
    parts = [FAULTY, "我门", "因该", "😀", "𠮷", "\t", " ", "\x1b[0m", "\u2028", "`", "a", "，"]
    lines = ["好" + "".join(chance.choices(parts, k=chance.randrange(9))) for _ in range(100)]
    lines.append("a " * LONGEST_PIECE + FAULTY)
    text = "\n".join(lines) + "\n"
    typos = [*map(json.loads, cli("check", "--json", input=text).stdout.splitlines())]
    assert typos[-1]["line"] == len(lines) and typos[-1]["file"] == "<stdin>"
    for typo in typos:
        line, start, end = lines[typo["line"] - 1], typo["start"], typo["end"]
        assert line[start:end] == typo["text"]
        lines[typo["line"] - 1] = line[:start] + typo["suggestion"] + line[end:]
    assert cli("check", "--fix", input=text).stdout == "\n".join(lines) + "\n"


def test_user_dictionary(cli, tmp_path):
    (tmp_path / "terms.txt").write_bytes("以经 10 n\r\n".encode("utf-16"))
    done = cli("check", "--user-dict", tmp_path / "terms.txt", "-t", FAULTY)
    assert outcome(done) == (0, "", "")


def test_indented_lines_are_code_only_in_markdown(cli, tmp_path):
    for name in ("a.md", "a.txt"):
        (tmp_path / name).write_text(f"    {FAULTY}\n\n- 一\n\n    {FAULTY}\n", "utf-8")
    reports = cli("check", "a.md", "a.txt", cwd=tmp_path).stdout.splitlines()
    assert [line.split(":10")[0] for line in reports] == ["a.md:5", "a.txt:1", "a.txt:5"]


def test_text_that_is_not_checked_gets_a_notice(cli):
    done = cli("check", input=f"這個問題\n這個問題\n```\n{FAULTY}\n")
    traditional, fence = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (0, "")
    assert "Traditional" in traditional and "never ends" in fence


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.txt"], "No such file"),
        (["."], "is a folder"),
        (["-t", "好", "--min-confidence", "50"], "from 0 to 1"),
        (["-t", "好", "--user-dict", "absent.txt"], "No such file"),
        (["-t", "好", "--model", "."], "lexicon.bin"),
    ],
)
def test_an_error_is_one_line_and_not_the_status_of_a_typo(cli, tmp_path, arguments, cause):
    done = cli("check", *arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_a_terminal_gets_the_context_and_no_controls():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "imesys", "check", "-t", f"\x1b[2J{FAULTY}"]
    subprocess.run(command, stdout=theirs, timeout=300)
    shown = os.read(ours, 4096).decode()
    os.close(ours)
    os.close(theirs)
    assert shown == "<text>:1:10: 以 → 已\r\n    \\u001b[2J这个问题我[以]经解决了。\r\n"
