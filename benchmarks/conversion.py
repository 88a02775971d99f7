"""`imesys convert` beside libime and Rime, each a whole process that reads the same lines."""

import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.harness import Point, Row, interleave, peak_memory, start_time
from benchmarks.peers import driver
from imesys.evaluation.conversion import Pair, read_pairs

CONVERT = [str(Path(sys.executable).with_name("imesys")), "convert"]
PEERS = ("libime", "Rime")
SETS = {"pd": "news clauses", "tp": "chat", "xf-typos": "mistyped phrases"}


def run(data: Path) -> Iterator[Row | Point]:
    commands = {"imesys": CONVERT} | {peer: driver(peer) for peer in PEERS}
    for name, kind in SETS.items():
        pairs = pairs_of(data, name)
        speeds = dict(zip(commands, _speeds(commands.values(), pairs), strict=True))
        for peer in PEERS:
            task = f"convert, {kind} ({name})"
            yield Row(task, peer, speeds["imesys"], speeds[peer], "characters/s")
        if name == "tp":
            for tool, command in commands.items():
                measure = "chat lines exactly right (tp), %"
                yield Point(tool, measure, accuracy(command, pairs), speeds[tool])

    many = _keys(pairs_of(data, "pd")) * 10
    runs = ([*CONVERT, "--jobs", "2"], CONVERT)
    two, one = interleave(*(partial(_output, command, many) for command in runs), rounds=1)
    yield Row("convert --jobs 2, 20,000 clauses with start-up", "one core", two, one, "s")

    with tempfile.TemporaryDirectory() as folder:
        word, text = Path(folder, "word"), Path(folder, "text")
        word.write_text("nihao\n")
        text.write_bytes(_keys(pairs[:1000]))
        ours, *theirs = start_time(*(_fed(command, word) for command in commands.values()))
        for peer, seconds in zip(PEERS, theirs, strict=True):
            yield Row("start to first conversion", peer, 1000 * ours, 1000 * seconds, "ms")
        ours, *theirs = (peak_memory(_fed(command, text)) for command in commands.values())
        for peer, megabytes in zip(PEERS, theirs, strict=True):
            yield Row("convert, peak memory", peer, ours, megabytes, "MB")


def pairs_of(data: Path, name: str) -> list[Pair]:
    return list(filter(None, read_pairs(data / f"testsets/conversion/test/{name}.tsv")))


def accuracy(command: Sequence[str], pairs: list[Pair]) -> float:
    lines = _output(command, _keys(pairs)).decode().splitlines()
    right = sum(line == pair.text for line, pair in zip(lines, pairs, strict=True))
    return 100 * right / len(pairs)


def _speeds(commands: Iterable[Sequence[str]], pairs: list[Pair]) -> list[float]:
    """Characters a second, without the time that each takes to start."""
    inputs = _keys(pairs), b"a\n"
    runs = [partial(_output, command, keys) for command in commands for keys in inputs]
    seconds = interleave(*runs, rounds=3)
    characters = sum(len(pair.text) for pair in pairs)
    return [
        characters / (whole - start)
        for whole, start in zip(seconds[::2], seconds[1::2], strict=True)
    ]


def _keys(pairs: list[Pair]) -> bytes:
    return "".join(f"{pair.keys}\n" for pair in pairs).encode()


def _output(command: Sequence[str], keys: bytes) -> bytes:
    return subprocess.run(command, input=keys, capture_output=True, check=True).stdout


def _fed(command: Sequence[str], file: Path) -> list[str]:
    return ["sh", "-c", 'exec "$@" < "$0"', str(file), *command]
