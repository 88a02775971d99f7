"""`imesys check`: its accuracy on the test sets, its speed beside conversion, and its memory."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import imesys
from benchmarks.checking_sets import read_pairs, sentence_f1, sentences, unsegmented
from benchmarks.harness import Row, Table, peak_memory, rates
from imesys.correction.checker import corrected

TIMED_LINES = 200


def run(data: Path) -> Iterator[Row | Table]:
    pairs = read_pairs(data / "testsets/correction/test/sighan15.tsv")
    news = unsegmented(data / "testsets/segmentation/test/sighan-pku.txt")
    results = [corrected(written, imesys.check(written)) for written, _ in pairs]
    rows = [["Sentence F1 on SIGHAN 2015, %", f"{sentence_f1(pairs, results):.1f}"]]
    for unit, texts in (("sentences", sentences(news)), ("paragraphs", news)):
        share = 100 * sum(bool(imesys.check(text)) for text in texts) / len(texts)
        rows.append([f"Clean {unit} of sighan-pku changed, %", f"{share:.1f}"])
    yield Table(["Measure", "imesys check"], rows)

    speeds = rates(news[:TIMED_LINES], imesys.check, _there_and_back, rounds=3)
    yield Row("check, news paragraphs", "our own pinyin and back", *speeds, "characters/s")

    with tempfile.TemporaryDirectory() as folder:
        path, peaks = Path(folder, "news.txt"), []
        for copies in (10, 1):
            path.write_text("\n".join(news[:TIMED_LINES] * copies), "utf-8")
            peaks.append(peak_memory([sys.executable, "-m", "imesys", "check", "--fix", str(path)]))
    yield Row("peak memory of check", "a tenth of the text", *peaks, "MB")


def _there_and_back(text: str) -> str:
    """The plain way to find homophones: read the text, and convert its pinyin again."""
    return imesys.convert("".join(imesys.readings(text, tones="none")))
