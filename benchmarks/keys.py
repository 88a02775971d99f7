"""The time of one key, with its candidates, beside libime; and of opening a large store.

Both engines type the same lines in turns. A key counts with its least time over the rounds,
which leaves out what the rest of the machine adds. libime has no learned words in any row.
"""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import imesys
from benchmarks.harness import Row, percentile, start_time
from benchmarks.peers import driver
from imesys.conversion.converter import model_of
from imesys.text.reading import read_lines
from imesys.userdata.formats.entries import Entry
from imesys.userdata.history import History

_ROUNDS = 3
_SENTENCES = 150
_LINES_OF_INITIALS = 40
_FEWEST_INITIALS = 12
_LEARNED_WORDS = 100_000


def run(data: Path) -> Iterator[Row]:
    news = _keys(data, "news")
    sentences = ["".join(keys) for keys in news[:_SENTENCES] + _keys(data, "xf-full")[:_SENTENCES]]
    long_lines = [keys for keys in news if len(keys) >= _FEWEST_INITIALS][:_LINES_OF_INITIALS]
    initials = ["".join(syllable[0] for syllable in keys) for keys in long_lines]
    slips = ["".join(keys) for keys in _keys(data, "xf-typos")[:_SENTENCES]]
    with tempfile.TemporaryDirectory() as folder:
        empty, full = Path(folder, "empty"), Path(folder, "full")
        with History(full) as history:
            history.add(_learned_words(data))
        for task, lines, stores in (
            ("sentences", sentences, (empty, full)),
            ("long initials", initials, (empty, full)),
            ("mistyped phrases", slips, (empty,)),
        ):
            *ours, theirs = _slow_keys(lines, stores)
            for store, milliseconds in zip(stores, ours, strict=True):
                learned = f", {_LEARNED_WORDS:,} learned words" if store is full else ""
                label = f"A key, 99th percentile: {task}{learned}"
                yield Row(label, "libime", milliseconds, theirs, "ms")
        first_key = "import imesys, sys; imesys.Composition(history=sys.argv[1]).press('a')"
        *ours, theirs = start_time(
            *([sys.executable, "-c", first_key, str(store)] for store in (empty, full)),
            driver("libime"),
            rounds=5,
        )
        yield Row("Start to the first key", "libime", ours[0] * 1000, theirs * 1000, "ms")
        label = f"Start to the first key, {_LEARNED_WORDS:,} learned words"
        yield Row(label, "libime", ours[1] * 1000, theirs * 1000, "ms")


def _keys(data: Path, name: str) -> list[list[str]]:
    lines = read_lines(data / "testsets" / "conversion" / "dev" / f"{name}.tsv")
    return [line.split("\t")[0].split() for line in lines]


def _learned_words(data: Path) -> list[Entry]:
    """Real words of many fields, most of which the lexicon lacks, each picked a few times."""
    files = sorted(data.glob("wordlists/thuocl-*"))
    texts = sorted(
        {word for file in files for line in read_lines(file) for word in line.split()[:1]}
    )
    chance, reading_of = random.Random(0), model_of(imesys.Converter()).reading_of
    entries = [
        Entry(text, syllables, chance.randint(1, 5))
        for text in texts
        if (syllables := reading_of(text))
    ]
    return chance.sample(entries, _LEARNED_WORDS)


def _slow_keys(lines: Sequence[str], stores: Sequence[Path]) -> list[float]:
    """The 99th percentile in milliseconds: ours with each store, then libime's."""
    rounds = [
        [*(_our_times(lines, store) for store in stores), _libime_times(lines)]
        for _ in range(_ROUNDS)
    ]
    return [
        percentile([min(key) for key in zip(*contender, strict=True)], 99) * 1000
        for contender in zip(*rounds, strict=True)
    ]


def _our_times(lines: Sequence[str], store: Path) -> list[float]:
    times = []
    with imesys.Composition(history=store) as composition:
        for line in lines:
            for key in line:
                start = time.perf_counter()
                composition.press(key)
                times.append(time.perf_counter() - start)
            composition.press("escape")
    return times


def _libime_times(lines: Sequence[str]) -> list[float]:
    seconds = subprocess.check_output(
        [*driver("libime"), "keys"], input="\n".join(lines), text=True
    )
    return [float(line) for line in seconds.split()]
