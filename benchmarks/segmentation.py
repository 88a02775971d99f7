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

    spaced = [" ".join(imesys.segment(line)) for line in news]
    # No segmenter can be much faster than `str.split` on text that is already cut.
    contenders = ((imesys.segment, news), (rjieba.cut, news), (str.split, spaced))
    seconds = interleave(*(partial(call_on_each, *each) for each in contenders), rounds=31)
    ours, theirs, ceiling = (sum(map(len, news)) / each for each in seconds)
    yield Row("segment, news paragraphs", "rjieba", ours, theirs, RATE)
    yield Row("segment, news paragraphs", "making the strings alone", ours, ceiling, RATE)
    speeds = rates(clauses, imesys.segment, rjieba.cut)
    yield Row("segment, clauses of a novel", "rjieba", *speeds, RATE)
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
    speeds = rates(news, *tools.values(), rounds=5)
    for (tool, cut), rate in zip(tools.items(), speeds, strict=True):
        score, _ = score_words(gold, lambda texts, cut=cut: [*map(cut, texts)])
        yield Point(tool, "F1 on sighan-pku, %", score.f1, rate)
