"""The segmenter beside rjieba and jieba: one call a line, one thread, default settings."""

import logging
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import jieba
import jieba.posseg
import rjieba

import imesys
from benchmarks.harness import Point, Row, call_on_each, interleave, peak_memory, rates, start_time
from imesys.evaluation.corpora import read_corpus
from imesys.evaluation.segmentation import score_words

POSSEG_LINES = 400
RATE = "characters/s"


def run(data: Path) -> Iterator[Row | Point]:
    jieba.setLogLevel(logging.WARNING)
    sets = data / "testsets/segmentation"
    gold = read_corpus(sets / "test/sighan-pku.txt")
    news = ["".join(sentence.words) for sentence in gold]
    clauses = ["".join(sentence.words) for sentence in read_corpus(sets / "dev/novel.txt")]

    for name, lines in (("news paragraphs", news), ("clauses of a novel", clauses)):
        yield Row(f"segment, {name}", "rjieba", *rates(lines, imesys.segment, rjieba.cut), RATE)
    yield Row("segment, news paragraphs", "making the strings alone", *_beside_ceiling(news), RATE)
    speeds = rates(news[:POSSEG_LINES], imesys.tag, jieba.posseg.lcut, rounds=5)
    yield Row("tag", "jieba.posseg", *speeds, RATE)

    first = [
        [sys.executable, "-c", f"import {module}; {module}.{call}('你好，世界')"]
        for module, call in (("imesys", "segment"), ("rjieba", "cut"))
    ]
    ours, theirs = start_time(*first)
    yield Row("process start to the first segmentation", "rjieba", 1e3 * ours, 1e3 * theirs, "ms")
    yield Row("peak memory of that process", "rjieba", *map(peak_memory, first), "MB")

    pku = imesys.Segmenter(standard="pku")
    tools = {
        "imesys": pku.segment,
        "imesys --joint": partial(pku.segment, joint=True),
        "rjieba": rjieba.cut,
        "jieba": jieba.lcut,
    }
    for (tool, cut), rate in zip(
        tools.items(), rates(news, *tools.values(), rounds=5), strict=True
    ):
        score, _ = score_words(gold, lambda texts, cut=cut: [*map(cut, texts)])
        yield Point(tool, "F1 on sighan-pku, %", score.f1, rate)


def _beside_ceiling(lines: list[str]) -> list[float]:
    """No segmenter can be much faster than `str.split` on text that is already cut."""
    spaced = [" ".join(imesys.segment(line)) for line in lines]
    contenders = (
        partial(call_on_each, imesys.segment, lines),
        partial(call_on_each, str.split, spaced),
    )
    return [sum(map(len, lines)) / seconds for seconds in interleave(*contenders, rounds=31)]
