"""Fits the checker's prices on the development sets, and rewrites imesys/correction/prices.py.

Run it after the typing model has changed. It takes under a minute.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from benchmarks.checking_sets import (
    Pair,
    read_pairs,
    sentence_f1,
    sentences,
    unsegmented,
    with_wrong_picks,
)
from imesys.correction import prices
from imesys.correction.checker import Checker, Suspect, choose
from imesys.correction.evidence import Evidence
from imesys.correction.prose import ProseFinder

#: The default confidence is put where this share of the clean news paragraphs change.
NEWS_CHANGED = 0.025
#: What a change in each set counts, if not 1. Made-up typos count less than real ones.
WEIGHTS = {"wrong picks": 0.2, "news": 3.0, "novel": 1.5, "patent": 1.5}
CONFIDENCES = (0.3, 0.4, 0.5, 0.7, 0.9)


class Case(NamedTuple):
    written: str
    right: str
    suspects: list[Suspect]


def development_sets(data: Path) -> dict[str, list[Pair]]:
    sets = data / "testsets"
    learners = read_pairs(sets / "correction/dev/sighan15.tsv")
    clean = {"news": unsegmented(sets / "segmentation/dev/peoples-daily.tagged.txt")}
    for name in ("novel", "patent"):
        clean[name] = sentences(["".join(unsegmented(sets / f"segmentation/dev/{name}.txt"))])
    for name in ("commits", "mixed", "documents", "xf-full", "read-speech"):
        clean[name] = [text for _, text in read_pairs(sets / f"conversion/dev/{name}.tsv")]
    typed = [*sentences(clean["news"])[::2], *clean["mixed"], *clean["documents"][::2]]
    return {
        # Each sentence also comes corrected, so that about half are right.
        "learners": [*(pair for pair in learners if pair[0] != pair[1])]
        + [(right, right) for _, right in learners],
        "wrong picks": with_wrong_picks(typed),
        **{name: [(text, text) for text in texts] for name, texts in clean.items()},
    }


def examine(pairs: list[Pair]) -> list[Case]:
    checker, cases = Checker(), []
    for written, right in pairs:
        passage = ProseFinder().passage(written)
        clauses = checker.suspects(passage) if passage else ()
        cases.append(Case(written, right, [suspect for clause in clauses for suspect in clause]))
    return cases


def fit(sets: dict[str, list[Case]]) -> tuple[np.ndarray, float]:
    """The prices by logistic regression, and the base that keeps the clean news quiet."""
    rows = [
        (evidence, case.right[change.start : change.end] == change.text, WEIGHTS.get(name, 1))
        for name, cases in sets.items()
        for case in cases
        for change, evidence in case.suspects
    ]
    evidence, is_right, weights = (np.array(column, float) for column in zip(*rows, strict=True))
    regression = LogisticRegression(solver="newton-cholesky")
    regression.fit(evidence, is_right, weights)
    found = regression.coef_[0].round(2)
    loudest = [max((found @ e for _, e in case.suspects), default=-99) for case in sets["news"]]
    return found, round(-float(np.quantile(loudest, 1 - NEWS_CHANGED)), 2)


def result(case: Case, found: np.ndarray, least: float) -> str:
    characters = list(case.written)
    for change, _ in choose([(change, found @ e) for change, e in case.suspects], least):
        characters[change.start : change.end] = change.text
    return "".join(characters)


def report(sets: dict[str, list[Case]], found: np.ndarray, base: float) -> None:
    print("F1 on learners, % of wrong picks mended, % of clean lines changed")
    print(f"{'confidence':12}", *(f"{confidence:5}" for confidence in CONFIDENCES))
    for name, cases in sets.items():
        figures = []
        for confidence in CONFIDENCES:
            least = np.log(confidence / (1 - confidence)) - base
            results = [result(case, found, least) for case in cases]
            right = 100 * np.mean([c.right == r for c, r in zip(cases, results, strict=True)])
            if name == "learners":
                figures.append(sentence_f1([case[:2] for case in cases], results))
            else:
                figures.append(right if name == "wrong picks" else 100 - right)
        print(f"{name:12}", *(f"{figure:5.1f}" for figure in figures))


def write(found: np.ndarray, base: float) -> None:
    path = Path(prices.__file__)
    head = path.read_text("utf-8").partition("BASE =")[0]
    lines = [f"    {name}={price},\n" for name, price in zip(Evidence._fields, found, strict=True)]
    path.write_text(f"{head}BASE = {base}\nPRICES = Evidence(\n{''.join(lines)})\n", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.checking_fit", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds testsets/")
    pairs = development_sets(parser.parse_args().data)
    sets = {name: examine(each) for name, each in pairs.items()}
    found, base = fit(sets)
    report(sets, found, base)
    write(found, base)


if __name__ == "__main__":
    main()
