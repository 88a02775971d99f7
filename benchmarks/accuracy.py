"""First candidates beside libime's and Rime's, on the test sets."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.conversion import CONVERT, PEERS, accuracy, pairs_of
from benchmarks.harness import Table
from benchmarks.peers import driver

SETS = {
    "words": "Everyday words, typed alone",
    "xf-full": "Short phrases",
    "tp": "Chat",
    "pd": "News clauses",
    "thu": "Mixed sentences",
    "commits": "Commit subjects",
    "mixed": "Commit subjects with English",
    "xf-initials": "Initials only",
    "xf-partial": "Partly abbreviated",
    "xf-typos": "Mistyped",
}


def run(data: Path) -> Iterator[Table]:
    commands = [CONVERT, *map(driver, PEERS)]
    rows = []
    for name, kind in SETS.items():
        pairs = pairs_of(data, name)
        scores = (f"{accuracy(command, pairs):.1f}" for command in commands)
        rows.append([f"{kind} (`{name}`)", *scores])
    yield Table(["First candidate right, %", "imesys", *PEERS], rows)
