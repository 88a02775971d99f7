"""Fits the weights of `Tuning` to development sets, one weight at a time.

    python -m imesys.training.conversion.tune words.tsv:4 chat.tsv:2 --by-word chat.tsv

Each file holds keys and text as `imesys eval` reads them, and may be followed by its weight. The
new values are printed; copy them into conversion/tuning.py and pinyin/styles.py.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from imesys.conversion.converter import Converter, model_of
from imesys.conversion.tuning import TUNING, Tuning
from imesys.evaluation.by_word import TypedWord, typed_words
from imesys.evaluation.conversion import read_pairs

#: The fields and keys that lead from a `Tuning` to one of its numbers.
Place = tuple[Any, ...]

# Wider search limits always score better, and cost time. The cache is empty on these sets.
_NOT_FITTED = re.compile("cache|margin|threshold|optimism|_share|_gain|lead|trigger|fluent")
# A step is this share of a value, and at least the second figure.
_STEP, _LEAST_STEP = 0.2, 0.05
# In points of accuracy. Smaller gains are noise.
_LEAST_GAIN = 0.01


class DevSet(NamedTuple):
    name: str
    weight: float
    lines: Sequence[TypedWord]


def accuracies(tuning: Tuning, sets: Iterable[DevSet], model: str | None = None) -> list[float]:
    """For each set, the percent of lines whose first candidate is right."""
    converter = Converter(model=model)
    model_of(converter).tuning = tuning
    return [
        100 * fmean(converter.convert(keys, before) == text for (keys, text), before in dev.lines)
        for dev in sets
    ]


def fit(
    tuning: Tuning, places: Iterable[Place], merit: Callable[[Tuning], float]
) -> Iterator[tuple[Place, Tuning, float]]:
    """Moves each weight up or down while that pays. Yields each move, with the new merit."""
    best = merit(tuning)
    for place in places:
        for direction in (1, -1):
            start = tuning
            while True:
                value = value_at(tuning, place)
                step = direction * max(_STEP * abs(value), _LEAST_STEP)
                trial = replaced(tuning, place, round(value + step, 2))
                if value + step < 0 or (found := merit(trial)) < best + _LEAST_GAIN:
                    break
                tuning, best = trial, found
                yield place, tuning, best
            if tuning is not start:
                break


def weights_in(value: Any, place: Place = ()) -> Iterator[Place]:
    if isinstance(value, float):
        yield place
    elif isinstance(value, tuple | Mapping):
        for key, item in _items(value).items():
            yield from weights_in(item, (*place, key))


def value_at(value: Any, place: Place) -> Any:
    return value_at(_items(value)[place[0]], place[1:]) if place else value


def replaced(value: Any, place: Place, new: float) -> Any:
    if not place:
        return new
    items = _items(value)
    items[place[0]] = replaced(items[place[0]], place[1:], new)
    if isinstance(value, Mapping):
        return items
    return type(value)(**items) if hasattr(value, "_fields") else tuple(items.values())


def name_of(place: Place) -> str:
    return ".".join(str(getattr(key, "name", key)) for key in place)


def _items(value: Any) -> dict[Any, Any]:
    if isinstance(value, Mapping):
        return dict(value)
    return dict(value._asdict() if hasattr(value, "_fields") else enumerate(value))


def _read_sets(args: argparse.Namespace) -> Iterator[DevSet]:
    for by_word, files in ((False, args.files), (True, args.by_word)):
        for path, _, weight in (given.partition(":") for given in files):
            pairs = list(filter(None, read_pairs(path)))[: args.lines]
            lines = [(pair, "") for pair in pairs]
            if by_word:
                lines = list(typed_words(Converter(model=args.model), pairs))
            yield DevSet(f"{path}, by word" if by_word else path, float(weight or 1), lines)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", metavar="FILE[:WEIGHT]", help="typed a line at a time")
    parser.add_argument(
        "--by-word",
        nargs="+",
        default=[],
        metavar="FILE",
        help="typed a word at a time, in context",
    )
    parser.add_argument("--lines", type=int, help="use at most so many lines of each file")
    parser.add_argument("--only", default="", metavar="PATTERN", help="fit the weights so named")
    parser.add_argument("--model", metavar="FOLDER")
    args = parser.parse_args(arguments)
    sets = list(_read_sets(args))

    def merit(tuning: Tuning) -> float:
        found = zip(sets, accuracies(tuning, sets, args.model), strict=True)
        return sum(dev.weight * right for dev, right in found) / sum(dev.weight for dev in sets)

    names = {name_of(place): place for place in weights_in(TUNING)}
    places = [
        place
        for name, place in names.items()
        if re.search(args.only, name) and not _NOT_FITTED.search(name) and value_at(TUNING, place)
    ]
    tuning = TUNING
    for place, tuning, right in fit(TUNING, places, merit):
        print(f"{name_of(place)} = {value_at(tuning, place)}  ({right:.2f}% right)", flush=True)
    scores = (accuracies(each, sets, args.model) for each in (TUNING, tuning))
    for dev, before, after in zip(sets, *scores, strict=True):
        print(f"{dev.name}: {before:.2f}% before, {after:.2f}% after")


if __name__ == "__main__":
    main()
