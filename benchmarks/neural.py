"""What the neural second opinion costs: a sentence's delay, a key's time, start-up and memory.

It needs the `neural` extra and the default model, and takes about two minutes.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from unittest import mock

import imesys
from benchmarks.harness import Row, Table, peak_memory, percentile, start_time
from benchmarks.keys import _keys, _libime_times
from imesys.conversion.converter import candidates_of_lines
from imesys.ime.second_opinion import MOMENT, shared_rescorer
from imesys.ime.session import Session
from imesys.ime.settings import Settings

_SENTENCES = 150
_ROUNDS = 3
_CONTEXT = "上午的会开得很长，大家把下个月要做的事情一件一件地讨论了一遍，"


def run(data: Path) -> Iterator[Row | Table]:
    news, chat = (
        ["".join(keys) for keys in _keys(data, name)[:_SENTENCES]] for name in ("news", "xf-full")
    )
    costs = [_costs(news, neural=neural) for neural in (False, True)]
    rows = [[task, *(f"{column[task]:,.1f}" for column in costs)] for task in costs[0]]
    with tempfile.TemporaryDirectory() as home, mock.patch.dict("os.environ", IMESYS_HOME=home):
        settings = Settings(neural=True)
        session = settings.open_session(settings.open_converter(None), chinese=True)
        with session.composition:
            _wait_for_network()
            in_time = _share_in_time(session, news)
            rounds = [
                (_key_times(session, news + chat), _libime_times(news + chat))
                for _ in range(_ROUNDS)
            ]
    rows.append(["Pages that are settled in time, after a clause or two, %", "", f"{in_time:.0f}"])
    ours, theirs = (
        percentile([min(key) for key in zip(*contender, strict=True)], 99) * 1000
        for contender in zip(*rounds, strict=True)
    )
    yield Row("A key, 99th percentile, while the network works", "libime", ours, theirs, "ms")
    yield Table(["On news sentences", "Without", "With `--neural`"], rows)


def _costs(lines: Sequence[str], *, neural: bool) -> dict[str, float]:
    converter = imesys.Converter(neural=neural)
    alone, after_text = (_delays(converter, lines, context) for context in ("", _CONTEXT))
    start = time.perf_counter()
    candidates_of_lines(converter, lines, 1, "")
    together = (time.perf_counter() - start) * 1000 / len(lines)
    command = [
        sys.executable,
        "-m",
        "imesys",
        "convert",
        *["--neural"] * neural,
        ",".join(lines[:9]),
    ]
    return {
        "A sentence, median, ms": statistics.median(alone),
        "A sentence, 95th percentile, ms": percentile(alone, 95),
        f"A sentence after {len(_CONTEXT)} characters, median, ms": statistics.median(after_text),
        "A sentence in a batch, mean, ms": together,
        "A command of nine sentences, from start to end, s": start_time(command, rounds=1)[0],
        "Its peak memory, MB": peak_memory(command),
    }


def _delays(converter: imesys.Converter, lines: Sequence[str], context: str) -> list[float]:
    milliseconds = []
    for line in lines:
        start = time.perf_counter()
        converter.convert(line, context)
        milliseconds.append((time.perf_counter() - start) * 1000)
    return milliseconds


def _wait_for_network() -> None:
    rescorer = shared_rescorer("")
    while not rescorer.is_ready:
        if notice := rescorer.take_notice():
            raise SystemExit(notice)
        time.sleep(0.1)


def _share_in_time(session: Session, lines: Sequence[str]) -> float:
    """A page is settled when the network has answered, or was not needed."""
    settled = 0
    for line in lines:
        session.composition.context = _CONTEXT
        for key in line:
            session.press(key)
        start = time.monotonic()
        while patience := session.patience:
            time.sleep(patience)
            session.poll()
        settled += (is_settled := time.monotonic() - start < MOMENT)
        session.press("escape")
        time.sleep(0 if is_settled else MOMENT)
    return 100 * settled / len(lines)


def _key_times(session: Session, lines: Sequence[str]) -> list[float]:
    """A poll after each key keeps the network busy all the time, which no typist does."""
    times = []
    for line in lines:
        for key in line:
            start = time.perf_counter()
            session.press(key)
            times.append(time.perf_counter() - start)
            session.poll()
        session.press("escape")
    return times
