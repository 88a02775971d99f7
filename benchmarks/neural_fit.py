"""The second opinion's gain on gold files, under its rules or under a grid of other weights.

Each line is converted after the right text of the lines before it, if the file is parted into
documents by blank lines. Fit on development sets only.
"""

import argparse
import dbm
import json
import random
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from imesys.conversion.converter import Converter, model_of
from imesys.conversion.neural.loading import load_rescorer
from imesys.conversion.rescoring import CHARACTERS_BEFORE, RULES, Contest, Question, Rules
from imesys.conversion.search import Search
from imesys.evaluation.conversion import read_pairs

_WEIGHTS = (0.5, 1.0, 1.25, 1.5, 2.0, 3.0)
_HALF_WEIGHT_LENGTHS = (0.0, 4.0, 6.0, 8.0, 12.0)


class Line(NamedTuple):
    right: str
    contest: Contest
    question: Question | None


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.neural_fit", description=__doc__)
    parser.add_argument("gold", nargs="+", type=Path)
    parser.add_argument("--cache", required=True, help="a file that keeps the network's scores")
    parser.add_argument("--lines", type=int, help="a seeded sample of so many from each file")
    parser.add_argument("--grid", action="store_true", help="try other weights too")
    parser.add_argument("--neural-model", default="")
    args = parser.parse_args()

    sets = [list(read_lines(path, args.lines)) for path in args.gold]
    questions = [line.question for lines in sets for line in lines if line.question]
    gains = cached_gains(questions, args.neural_model, args.cache)
    print("weight", "half", *(path.stem for path in args.gold), sep="\t")
    print("lines", "", *map(len, sets), sep="\t")
    plain = [accuracy(lines, gains, RULES._replace(weight=0)) for lines in sets]
    print("without", "", *(f"{figure:.2f}" for figure in plain), sep="\t")
    grid = product(_WEIGHTS, _HALF_WEIGHT_LENGTHS) if args.grid else ()
    for weight, half in [(RULES.weight, RULES.half_weight_length), *grid]:
        rules = RULES._replace(weight=weight, half_weight_length=half)
        found = [accuracy(lines, gains, rules) - p for lines, p in zip(sets, plain, strict=True)]
        print(weight, half, *(f"{gain:+.2f}" for gain in found), sep="\t")


def read_lines(path: Path, sample: int | None) -> Iterator[Line]:
    pairs = list(read_pairs(path))
    has_documents, context, cases = None in pairs, "", []
    for pair in pairs:
        if pair:
            cases.append((pair, context))
        context = f"{context}{pair.text}，"[-CHARACTERS_BEFORE:] if pair and has_documents else ""
    random.Random(0).shuffle(cases)
    search = Search(model_of(Converter()))
    for pair, context in cases[:sample]:
        search.update(pair.keys, context)
        contest = Contest(search, lambda _: False)
        # Keys with digits or marks among them are several runs, which `imesys eval` scores.
        if contest.sentences:
            yield Line(pair.text, contest, contest.question(context))


def cached_gains(
    questions: Sequence[Question], model: str, file: str
) -> dict[Question, list[float]]:
    """Kept for each rival, so that a new typing model needs the network only for its new ones."""

    def key(question: Question, text: str) -> str:
        return json.dumps([model, question.before, question.texts[0], text], ensure_ascii=False)

    with dbm.open(file, "c") as cache:
        lacking = [
            question._replace(texts=(question.texts[0], *rivals))
            for question in questions
            if (rivals := [text for text in question.texts[1:] if key(question, text) not in cache])
        ]
        answers = load_rescorer(model, download=True).gains(lacking) if lacking else []
        for question, gains in zip(lacking, answers, strict=True):
            for text, gain in zip(question.texts[1:], gains[1:], strict=True):
                cache[key(question, text)] = repr(gain)
        return {q: [0.0, *(float(cache[key(q, text)]) for text in q.texts[1:])] for q in questions}


def accuracy(lines: Sequence[Line], gains: dict[Question, list[float]], rules: Rules) -> float:
    right = 0
    for text, contest, question in lines:
        contest.rules = rules
        right += contest.result(question, gains[question] if question else ())[0].text == text
    return 100 * right / len(lines)


if __name__ == "__main__":
    main()
