"""The n-gram toolkit beside KenLM and nltk.lm: scoring, file size and training."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import kenlm
import nltk.lm
from nltk.lm.preprocessing import padded_everygram_pipeline

import imesys
from benchmarks.harness import Row, Table, interleave, peak_memory
from imesys import lm
from imesys.text.reading import read_lines

WORDS = 10_000_000
TEST_LINES = 5_000
NLTK_LINES = 2_000
# KenLM's Python package lacks `build_binary`, and Debian's libime-bin has it under this name.
BUILD_BINARY = "libime_slm_build_binary"


def run(data: Path) -> list[Row | Table]:
    with tempfile.TemporaryDirectory() as folder:
        text, packed, arpa = (Path(folder, name) for name in ("text", "model.lm", "model.arpa"))
        lines = _segmented(data)
        test = list(islice(lines, TEST_LINES))
        _write_words(lines, text)

        start = time.perf_counter()
        memory = peak_memory([sys.executable, "-m", "imesys", "lm", "train", text, "-o", packed])
        seconds = time.perf_counter() - start

        model = lm.load(packed)
        model.save(arpa)
        config = kenlm.Config()
        config.show_progress, config.arpa_complain = False, kenlm.ARPALoadComplain.NONE
        peer = kenlm.Model(str(arpa), config)
        tokens = sum(len(line.split()) + 1 for line in test)
        ours, theirs = interleave(*(partial(_total, m, test) for m in (model, peer)), rounds=15)
        if abs(_total(model, test) - _total(peer, test)) > 1e-4 * tokens:
            raise AssertionError("KenLM scores the same model differently")
        trie = Path(folder, "model.trie")
        subprocess.run([BUILD_BINARY, "trie", arpa, trie], capture_output=True, check=True)
        sizes = packed.stat().st_size / 1e6, trie.stat().st_size / 1e6

    training = ["lm: train a trigram, 10M words", f"{seconds:.1f}", f"{memory:.0f}"]
    return [
        Row("lm: score sentences", "kenlm (probing)", tokens / ours, tokens / theirs, "tokens/s"),
        Row("lm: exact trigram file, 10M words", "KenLM trie", *sizes, "MB"),
        _beside_nltk([line.split() for line in test[:NLTK_LINES]]),
        Table(["Without a peer", "Seconds", "Peak MB"], [training]),
    ]


def _total(model: Any, lines: list[str]) -> float:
    return sum(map(model.score, lines))


def _segmented(data: Path) -> Iterator[str]:
    for path in sorted(data.glob("corpora/text/formal-news-*.txt.xz")):
        for line in read_lines(path):
            if words := " ".join(imesys.segment(line)).split():
                yield " ".join(words)


def _write_words(lines: Iterator[str], path: Path) -> None:
    written = 0
    with path.open("w", encoding="utf-8") as file:
        while written < WORDS:
            line = next(lines)
            print(line, file=file)
            written += line.count(" ") + 1


def _beside_nltk(sentences: list[list[str]]) -> Row:
    def with_nltk() -> None:
        nltk.lm.KneserNeyInterpolated(3).fit(*padded_everygram_pipeline(3, sentences))

    ours = partial(lm.train, sentences, smoothing="interpolated-kneser-ney")
    words = sum(map(len, sentences))
    rates = [words / seconds for seconds in interleave(ours, with_nltk, rounds=1)]
    return Row("lm: train a small trigram", "nltk.lm", *rates, "words/s")
