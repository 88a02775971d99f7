"""Builds the spelling tables, and estimates what each slip costs from mistyped keystrokes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import numpy as np

from imesys.conversion._tokenizer import LexiconCutter
from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.evaluation.conversion import read_pairs
from imesys.modelfile import write_part
from imesys.pinyin import spellings
from imesys.pinyin.spellings import Kind, Spelling, full_pinyin, pack_spellings
from imesys.pinyin.syllables import NASALS, SYLLABLE_IDS, SYLLABLES
from imesys.training.conversion.latin import latin_spellings, letter_costs

# A slip's class: what happened, how near the keys lie, and where in the syllable.
Slip = tuple[str, str, str]

_KEY_PLACES = {
    letter: (row, column + stagger)
    for row, (letters, stagger) in enumerate(
        [("qwertyuiop", 0), ("asdfghjkl", 0.5), ("zxcvbnm", 1.5)]
    )
    for column, letter in enumerate(letters)
}
_DEAREST_SLIP = 10.0
# Without keystrokes to learn from, a slip costs this, or twice as much if it hits a far key.
_DEFAULT_SLIP = 4.0
_SYLLABLE_SAMPLE = 30_000


def build_spellings(lexicon: Lexicon, mistyped: Path | None, path: Path) -> None:
    costs = _slip_costs(_examples(lexicon, mistyped)) if mistyped else None
    slips = []
    for syllable in SYLLABLES:
        for typed, slip in _slips_of(syllable):
            cost = costs.get(slip, math.inf) if costs else _DEFAULT_SLIP * (1 + (slip[1] == "far"))
            if cost <= _DEAREST_SLIP and syllable not in NASALS:
                slips.append(Spelling(typed, Kind.SLIP, SYLLABLE_IDS[syllable], cost))
    arrays: dict[str, object] = {"syllable_costs": _syllable_costs(lexicon)}
    arrays["letter_costs"] = letter_costs(lexicon)
    for name, table in (("correct", [*full_pinyin(), *latin_spellings(lexicon)]), ("slips", slips)):
        arrays[f"{name}.spellings"], arrays[f"{name}.meanings"] = pack_spellings(table)
    write_part(path, spellings.KIND, spellings.VERSION, {}, arrays)


@cache
def _slips_of(syllable: str) -> list[tuple[str, Slip]]:
    """Everything one slip away, each under its likeliest explanation."""
    found: dict[str, Slip] = {}
    for place, letter in enumerate(syllable):
        head, tail = syllable[:place], syllable[place + 1 :]
        where = "middle" if head and tail else "last" if head else "first"
        found.setdefault(head + letter + letter + tail, ("double", "", where))
        found.setdefault(head + tail, ("drop", "", where))
        found.setdefault(head + tail[:1] + letter + tail[1:], ("swap", "", where))
        for other in _KEY_PLACES:
            found.setdefault(head + other + tail, ("replace", _nearness(other, letter), where))
    for place in range(len(syllable) + 1):
        head, tail = syllable[:place], syllable[place:]
        where = "middle" if head and tail else "last" if head else "first"
        for other in _KEY_PLACES:
            slip = "add", _nearness(other, head[-1:] + tail[:1]), where
            found.setdefault(head + other + tail, slip)
    return [(typed, slip) for typed, slip in found.items() if typed and typed != syllable]


def _nearness(key: str, letters: str) -> str:
    row, column = _KEY_PLACES[key]
    gaps = [(abs(row - r), abs(column - c)) for r, c in map(_KEY_PLACES.__getitem__, letters)]
    if any(rows == 0 and columns <= 1 for rows, columns in gaps):
        return "beside"
    return "across" if any(rows == 1 and columns <= 1 for rows, columns in gaps) else "far"


def _examples(lexicon: Lexicon, mistyped: Path) -> Iterator[tuple[str, list[str]]]:
    """What was typed, and the syllables that were meant."""
    tokenizer = LexiconCutter(lexicon.index)
    for pair in filter(None, read_pairs(mistyped)):
        readings = [next(iter(lexicon.readings(word)), ()) for word in tokenizer.words(pair.text)]
        yield pair.keys, [syllable.lower() for reading in readings for syllable in reading]


def _slip_costs(examples: Iterable[tuple[str, list[str]]]) -> dict[Slip, float]:
    """-ln of how often each class of slip is made, out of the chances to make it."""
    made: Counter[Slip] = Counter()
    chances: Counter[Slip] = Counter()
    for keys, syllables in examples:
        matches = []
        for place, syllable in enumerate(syllables):
            head, tail = "".join(syllables[:place]), "".join(syllables[place + 1 :])
            chances.update(slip for _, slip in _slips_of(syllable))
            matches += [slip for typed, slip in _slips_of(syllable) if keys == head + typed + tail]
        # A doubled letter is also an extra one in the syllable beside it.
        made.update(sorted(matches, key=lambda slip: slip[0] == "add")[:1])
    return {slip: -math.log((made[slip] + 0.5) / count) for slip, count in chances.items()}


def _syllable_costs(lexicon: Lexicon) -> np.ndarray[tuple[int], np.dtype[np.float32]]:
    index = lexicon.index
    mass = np.full(len(SYLLABLES), 1e-5)
    for word in range(len(CLASSES), min(_SYLLABLE_SAMPLE, index.n_words)):
        for reading, cost in lexicon.readings(word).items():
            for syllable in filter(str.islower, reading):
                mass[SYLLABLE_IDS[syllable]] += math.exp(-index.cost(word) - cost)
    # Whole eighths add up exactly, so the gate decides alike however long the keys grow.
    return np.asarray(np.rint(-8 * np.log(mass / mass.sum())) / 8, np.float32)
