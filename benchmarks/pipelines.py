"""The jieba layer beside jieba, and `imesys segment` on two cores, on a cluster and at scale."""

import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import jieba as real
import jieba.analyse
import jieba.posseg
import pypinyin

import imesys
from benchmarks.harness import Row, Table, interleave, peak_memory, rates
from imesys.compat import jieba as compat
from imesys.text.reading import read_lines

LINES = 2_000
MEGABYTES = 7


def run(data: Path) -> Iterator[Row | Table]:
    news = read_lines(data / "corpora/text/formal-news-2023-cns.txt.xz")
    lines = list(filter(None, islice(news, 200_000)))
    yield from _beside_peers(lines[:LINES])
    text = "\n".join(lines).encode()[: MEGABYTES * 10**6].rpartition(b"\n")[0] + b"\n"
    with tempfile.TemporaryDirectory() as folder:
        yield from _at_scale(text, Path(folder))


def _beside_peers(lines: list[str]) -> Iterator[Row]:
    real.setLogLevel(logging.ERROR)
    few = lines[: len(lines) // 5]
    contests = [
        ("jieba layer: lcut", "jieba", compat.lcut, real.lcut, lines),
        ("jieba layer: search mode", "jieba", compat.lcut_for_search, real.lcut_for_search, lines),
        ("jieba layer: posseg", "jieba", compat.posseg.lcut, jieba.posseg.lcut, few),
        ("jieba layer: TF-IDF", "jieba", compat.analyse.tfidf, jieba.analyse.tfidf, lines),
        ("readings", "pypinyin", imesys.readings, pypinyin.pinyin, few),
    ]
    for task, peer, ours, theirs, texts in contests:
        yield Row(task, peer, *rates(texts, ours, theirs, rounds=3), "chars/s")


def _at_scale(text: bytes, folder: Path) -> Iterator[Row | Table]:
    small, large, unbroken = (folder / name for name in ("small", "large", "unbroken"))
    small.write_bytes(text)
    large.write_bytes(text * 10)
    unbroken.write_bytes(text.replace(b"\n", b"") * 10)
    size = len(text) * 10 / 1e6

    runs = [_segment(small), _segment(large), _segment(large, "--jobs", "2"), _segment(unbroken)]
    short, one, two, long_line = interleave(
        *(partial(subprocess.run, argv, check=True) for argv in runs), rounds=2
    )
    yield Row("segment a file, --jobs 2", "one core", size / two, size / one, "MB/s")
    sizes = [
        (f"{size / 10:.0f} MB", small, short),
        (f"{size:.0f} MB", large, one),
        (f"{size:.0f} MB in one line", unbroken, long_line),
    ]
    rows = [[name, f"{s:.2f}", f"{peak_memory(_segment(file)):.0f}"] for name, file, s in sizes]
    yield Table(["`segment` on a file of", "Seconds", "Peak MB"], rows)

    start = time.perf_counter()
    subprocess.run(_segment(large, "--scheduler", "local", "--jobs", "2"), check=True)
    rate = size / (time.perf_counter() - start)
    yield Row("segment on 2 Dask workers, with start-up", "one core", rate, size / one, "MB/s")


def _segment(path: Path, *options: str) -> list[str]:
    return [sys.executable, "-m", "imesys", "segment", str(path), "-o", os.devnull, *options]
