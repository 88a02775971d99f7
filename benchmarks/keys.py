"""The time of one key, with its candidates, beside libime; and of opening a large store.

Both engines type the same lines in turns. A key counts with its least time over the rounds,
which leaves out what the rest of the machine adds. libime has no user's words in any row.
"""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import jieba

import imesys
from benchmarks.harness import Row, peak_memory, percentile, start_time
from benchmarks.peers import driver
from imesys.conversion.converter import model_of
from imesys.text.reading import read_lines
from imesys.userdata.formats.entries import Entry
from imesys.userdata.history import History
from imesys.userdata.index import take_snapshot

_ROUNDS = 3
_SENTENCES = 150
_LINES_OF_INITIALS = 40
_FEWEST_INITIALS = 12
_WORDS = 500_000
_PICKED_WORDS = 20_000


def run(data: Path) -> Iterator[Row]:
    news = _keys(data, "news")
    sentences = ["".join(keys) for keys in news[:_SENTENCES] + _keys(data, "xf-full")[:_SENTENCES]]
    long_lines = [keys for keys in news if len(keys) >= _FEWEST_INITIALS][:_LINES_OF_INITIALS]
    initials = ["".join(syllable[0] for syllable in keys) for keys in long_lines]
    slips = ["".join(keys) for keys in _keys(data, "xf-typos")[:_SENTENCES]]
    with tempfile.TemporaryDirectory() as folder:
        empty, full = Path(folder, "empty"), Path(folder, "full")
        with History(full) as history:
            history.add(_words(data))
            take_snapshot(history)  # builds the index, as `dict import` does
        for task, lines, stores in (
            ("sentences", sentences, (empty, full)),
            ("long initials", initials, (empty, full)),
            ("mistyped phrases", slips, (empty,)),
        ):
            *ours, theirs = _slow_keys(lines, stores)
            for store, milliseconds in zip(stores, ours, strict=True):
                words = f", {_WORDS:,} words" if store is full else ""
                label = f"A key, 99th percentile: {task}{words}"
                yield Row(label, "libime", milliseconds, theirs, "ms")
        first_key = "import imesys, sys; imesys.Composition(history=sys.argv[1]).press('a')"
        starts = [[sys.executable, "-c", first_key, str(store)] for store in (empty, full)]
        with_none, with_words, theirs = start_time(*starts, driver("libime"), rounds=5)
        yield Row("Start to the first key", "libime", with_none * 1000, theirs * 1000, "ms")
        peer = "imesys with no words"
        label = f"Start to the first key, {_WORDS:,} words"
        yield Row(label, peer, with_words * 1000, with_none * 1000, "ms")
        label = f"Memory at the first key, {_WORDS:,} words"
        yield Row(label, peer, peak_memory(starts[1]), peak_memory(starts[0]), "MB")


def _keys(data: Path, name: str) -> list[list[str]]:
    lines = read_lines(data / "testsets" / "conversion" / "dev" / f"{name}.tsv")
    return [line.split("\t")[0].split() for line in lines]


def _words(data: Path) -> list[Entry]:
    """jieba's words, terms of many fields, and names of firms. Some have a few picks."""
    files = [Path(jieba.__file__).with_name("dict.txt"), *sorted(data.glob("wordlists/thuocl-*"))]
    files += data.glob("wordlists/companies-short.*")
    lines = (line for file in files for line in read_lines(file))
    texts = dict.fromkeys(word for line in lines for word in line.split()[:1])
    reading_of = model_of(imesys.Converter()).reading_of
    spelled = (Entry(text, reading) for text in texts if (reading := reading_of(text)))
    entries = list(islice(spelled, _WORDS))
    assert len(entries) == _WORDS
    chance = random.Random(0)
    for place in chance.sample(range(_WORDS), _PICKED_WORDS):
        entries[place] = entries[place]._replace(picks=chance.randint(1, 5))
    return entries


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
