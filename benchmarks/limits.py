"""Tries the limits in docs/limits.md, each in a process with capped memory and time.

Run `python -m benchmarks.limits [WORD]`, on Linux. WORD picks the trials whose name holds it.
"""

import os
import random
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import islice, product
from pathlib import Path

MEMORY_KB = 2 << 20
CPU_SECONDS = 120
MILLION = 1_000_000
PROSE = "他在北京大学研究生物已经三年了我们都喜欢吃爸爸做的菜"
HAN = "的一是在不了有和人这中大为上个国我以要他时来用们生到作地于出就分对成会可主发年动"


def repeated(text: str, length: int) -> str:
    return (text * (length // len(text) + 1))[:length]


def word_list(length: int) -> str:
    return "\n".join(map("".join, islice(product(HAN, repeat=4), length)))


def tokens(length: int) -> str:
    return " ".join(map(str, random.Random(0).choices(range(1000), k=length)))


def python(code: str) -> str:
    return f"python -c {shlex.quote(f'import imesys; {code}')}"


# A name, a shell command, and the content of the file `input`.
Trial = tuple[str, str, Callable[[], str]]
KEYS = {"sentences": "tashiyanjiushengwude", "initials": "zgrmd", "one letter": "s"}
LINES = {"prose": PROSE, "one character": "张", "digits": "1", "addresses": "a.b@"}

WITHIN: list[Trial] = [
    *(
        (f"convert 20,000 keys: {name}", "imesys convert <input", lambda k=k: repeated(k, 20_000))
        for name, k in KEYS.items()
    ),
    ("convert -n 1000", "imesys convert -n 1000 <input", lambda: repeated("shiyanjiu", 4096)),
    ("context", python("imesys.Converter().convert('shi', '研究' * 5_000_000)"), str),
    ("held key", python("c = imesys.Composition(); [c.press('s') for _ in range(1000)]"), str),
    *(
        (f"{command} 1M: {name}", f"imesys {command} input", lambda t=t: repeated(t, MILLION))
        for command in ("segment", "tag", "entities", "pinyin", "keywords")
        for name, t in LINES.items()
    ),
    ("one str of 10M", python(f"imesys.segment('{PROSE}' * {10 * MILLION // len(PROSE)})"), str),
    ("user word", "imesys segment --user-dict input -t 张", lambda: "张" * 200),
    ("cell", "imesys segment --column a input", lambda: "a,b\n" + repeated(PROSE, 1 << 24) + ",1"),
    ("500,000 words", "imesys dict import input", lambda: word_list(500_000)),
    ("lm order 6", "imesys lm train input --order 6 -o m", lambda: tokens(5 * MILLION)),
    (
        "lm 100 topics",
        "imesys lm train input --smoothing topic-mixture --topics 100 -o m",
        lambda: tokens(MILLION).replace(" 7", "\n7"),
    ),
    (
        "lm index, a match of 100,000",
        "imesys lm index input -o m && imesys lm score m input",
        lambda: tokens(100_000),
    ),
    (
        "lm ARPA that declares 10^17",
        "imesys lm info input",
        lambda: f"\\data\\\nngram 1={10**17}\n\\1-grams:\n-1 a\n\\end\\\n",
    ),
]
PAST: list[Trial] = [
    ("convert -n 1001", "imesys convert -n 1001 shi", str),
    ("one str of 2^30 + 1", python("imesys.segment('a' * (2**30 + 1))"), str),
    ("user word", "imesys segment --user-dict input -t 张", lambda: "张" * 201),
    ("cell", "imesys segment --column a input", lambda: "a,b\n" + "a" * ((1 << 24) + 1) + ",1"),
    ("2,000,001 words", "imesys dict import input", lambda: word_list(2_000_001)),
    ("word", f"imesys dict add {'张' * 33}", str),
    ("phrase", f"imesys dict add --keys a {'张' * 1001}", str),
    ("phrase keys", f"imesys dict add --keys {'a' * 33} 张", str),
    ("dictionary line", "imesys dict import input", lambda: "张" * 10 * MILLION),
    (
        ".scel",
        "truncate -s 101M input && mv input a.scel && imesys dict import a.scel",
        lambda: "\x40\x15\0\0DCS\x01",
    ),
    ("type FILE", "script -qec 'imesys type input' /dev/stderr", lambda: "a" * ((2 << 20) + 1)),
    (
        "settings",
        "mv input settings.toml && script -qec 'imesys type' /dev/stderr",
        lambda: "#" * ((16 << 10) + 1),
    ),
    ("lm order 7", "imesys lm train input --order 7 -o m", lambda: "a"),
    ("lm ARPA of order 7", "imesys lm info input", lambda: "\\data\\\nngram 7=1\n"),
    ("lm word", "imesys lm train input -o m", lambda: "a" * 10 * MILLION),
    ("lm memory", "imesys lm train input --memory 100M -o m", lambda: word_list(MILLION)),
    (
        "lm 101 topics",
        "imesys lm train input --smoothing topic-mixture --topics 101 -o m",
        lambda: "a",
    ),
]


def attempt(command: str, content: str) -> tuple[int, str]:
    """The exit status, and a line with the CPU time, the peak memory and the last message."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(content, "utf-8")
        capped = f"ulimit -d {MEMORY_KB} -t {CPU_SECONDS}; {command}"
        done = subprocess.run(
            ["time", "--quiet", "--format=%U %S %M", "--output=usage", "bash", "-c", capped],
            cwd=folder,
            env={**os.environ, "IMESYS_HOME": folder},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        user, system, peak = map(float, Path(folder, "usage").read_text().split())
    messages = [line for line in done.stderr.splitlines() if line.startswith("imesys")]
    return (
        done.returncode,
        f"{user + system:6.1f} s {peak / 1000:5.0f} MB  {''.join(messages)[:150]}",
    )


def main(word: str = "") -> int:
    failures = 0
    for side, trials, statuses in (("within", WITHIN, {0}), ("past", PAST, {1, 2})):
        for name, command, content in trials:
            if word in name:
                status, report = attempt(command, content())
                passed = status in statuses and (side == "within" or "imesys" in report)
                failures += not passed
                print(f"{'ok' if passed else 'FAILED':6} {side:6} {name:34} {report}", flush=True)
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
