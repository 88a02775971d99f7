"""Measures contenders in turns, so that a busy machine slows them alike."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple


class Row(NamedTuple):
    """One comparison. A unit that ends in `/s` is better when larger, any other when smaller."""

    task: str
    peer: str
    ours: float
    theirs: float
    unit: str


class Table(NamedTuple):
    """Figures that are not a ratio to one peer."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class Point(NamedTuple):
    """One tool on the plot of accuracy against speed. `measure` labels the accuracy axis."""

    tool: str
    measure: str
    accuracy: float
    characters_per_second: float


def interleave(*contenders: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each contender's median seconds, after one round that warms the caches."""
    seconds: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds + 1):
        for times, contender in zip(seconds, contenders, strict=True):
            start = time.perf_counter()
            contender()
            times.append(time.perf_counter() - start)
    return [statistics.median(times[1:]) for times in seconds]


def call_on_each(function: Callable[[str], object], lines: list[str]) -> None:
    for line in lines:
        function(line)


def rates(lines: list[str], *functions: Callable[[str], object], rounds: int = 31) -> list[float]:
    """Each function's characters a second, at one call a line."""
    contenders = (partial(call_on_each, function, lines) for function in functions)
    return [sum(map(len, lines)) / seconds for seconds in interleave(*contenders, rounds=rounds)]


def start_time(*commands: Sequence[str], rounds: int = 9) -> list[float]:
    """Each command's median seconds from launch to exit."""
    return interleave(*(lambda argv=argv: _run(argv) for argv in commands), rounds=rounds)


def peak_memory(argv: Sequence[str]) -> float:
    """The command's peak resident megabytes."""
    # A child inherits its parent's peak, so a small process does the launching.
    launcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    unit = 1 if sys.platform == "darwin" else 1024
    return int(_run([sys.executable, "-S", "-c", launcher, *argv])) * unit / 1e6


def percentile(values: Sequence[float], percent: int) -> float:
    return statistics.quantiles(values, n=100)[percent - 1]


def _run(argv: Sequence[str]) -> bytes:
    return subprocess.run(argv, stdin=subprocess.DEVNULL, capture_output=True, check=True).stdout
