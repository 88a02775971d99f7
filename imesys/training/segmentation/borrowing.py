"""Clauses borrowed from raw text that a model has cut, to show what the tagged corpus cannot.

In news a name stands after a title and before 说. In chat and fiction it stands wherever 他 or 她
does, so names are put in those places. Today's words are shown in their own clauses.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from imesys.core._double_array import build
from imesys.segmentation.cutting._text import Alphabet, Gap, Symbol
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG
from imesys.training.segmentation import _matches
from imesys.training.segmentation.nicknames import nicknames
from imesys.training.segmentation.substitution import Phrase, Substitutes
from imesys.training.segmentation.texts import PERSON_TAG, Gold, Units
from imesys.training.segmentation.word_lists import WordLists

# For each kind of name, the clauses for each word of the tagged corpus.
SHARES = {
    "full names": 0.008,
    "nicknames": 0.003,
    "given names": 0.001,
    "foreigners": 0.002,
}
PER_NEW_WORD = 3
BESIDE_NAME, BESIDE_WORD = 0.08, 0.3  # shares of the names
_PRONOUNS = "他她"
_CONTEXT = 3  # words on either side
# Authors like rare surnames, so these are drawn more evenly than they occur in life.
_SURNAME_EVENNESS = 0.45


def borrow(
    gold: Gold, segmented: Units, alphabet: Alphabet, lexicon: WordLists, new_words: Iterable[str]
) -> Substitutes:
    """Only the names have tags."""
    random = np.random.RandomState(0)
    pronouns, known = set(alphabet.key(_PRONOUNS)), set(lexicon.kinds["known_persons"])
    keys = sorted({*new_words, *pronouns, *known})
    trie, nodes = build(keys)
    found = _matches.word_nodes(trie, segmented.symbols, segmented.bounds)

    def places_of(words: set[str]) -> NDArray[np.int64]:
        wanted = np.zeros(len(trie), bool)
        wanted[[node for key, node in zip(keys, nodes, strict=True) if key in words]] = True
        return np.flatnonzero(wanted[found])

    choices: list[tuple[int, Phrase]] = []
    places = places_of(set(new_words))
    chances = PER_NEW_WORD / np.bincount(found[places])[found[places]]
    choices += [(place, []) for place in places[random.random_sample(len(places)) < chances]]
    slots = [places for places in (places_of(pronouns), places_of(known)) if len(places)]
    if slots and FULL_NAME_TAG in gold.tags:
        names = [*_names(len(gold.tags), alphabet, lexicon, random)]
        for phrase in _with_company(names, lexicon, random):
            places = slots[random.randint(len(slots))]
            choices.append((places[random.randint(len(places))], phrase))

    pieces, tags = [], [""]
    for place, phrase in choices:
        symbols, gaps, before, after = _clause(segmented, place, [word for word, _ in phrase])
        pieces.append((symbols, gaps))
        tags += [*[""] * before, *([tag for _, tag in phrase] or [""]), *[""] * after, ""]
    swapped = [index for index, tag in enumerate(tags) if tag]
    units = Units.joined(pieces)
    words = units.keys(units.bounds[:-1], units.bounds[1:])
    tags += [""] * (len(words) - len(tags))
    origins = np.arange(len(units.symbols)) * len(gold.units.symbols) // len(units.symbols)
    return Substitutes(Gold(units, words, tags, gold.surnames), np.array(swapped, int), origins)


def _clause(text: Units, place: int, words: list[str]) -> tuple[list[int], list[int], int, int]:
    """The symbols and gaps around a word, or `words` in its place, and the words on each side."""
    symbols, gaps, bounds = text.symbols, text.gaps, text.bounds
    first = last = place
    while place - first < _CONTEXT and symbols[bounds[first - 1]] != Symbol.EDGE:
        first -= 1
    while last - place < _CONTEXT and symbols[bounds[last + 1]] != Symbol.EDGE:
        last += 1
    start, cut, resume, end = bounds[[first, place, place + 1, last + 1]]
    words = words or ["".join(map(chr, symbols[cut:resume]))]
    own = [Gap.JOIN if at else Gap.CUT for word in words for at in range(len(word))]
    inner = [*gaps[start : cut + 1], *own[1:], *gaps[resume : end + 1]]
    return (
        [*symbols[start:cut], *map(ord, "".join(words)), *symbols[resume:end]],
        [Gap.FIXED_CUT, *inner[1:-1], Gap.FIXED_CUT],
        place - first,
        last - place,
    )


def _with_company(
    names: Phrase, lexicon: WordLists, random: np.random.RandomState
) -> Iterator[Phrase]:
    """Each name, some beside a rare word or another name, so that not all that is new is joined."""
    rare = [word for word in lexicon.kinds["counted"] if len(word) == 2]
    rare = [*compress(rare, np.isin(lexicon.tags(rare), [*map(WordLists.tag_number, "nv")]))]
    for name in names:
        draw = random.random_sample()
        if draw < BESIDE_NAME:
            yield [name, names[random.randint(len(names))]]
        elif draw < BESIDE_NAME + BESIDE_WORD and rare:
            word = (rare[random.randint(len(rare))], "")
            yield [name, word] if random.randint(2) else [word, name]
        else:
            yield [name]


def _names(
    corpus_size: int, alphabet: Alphabet, lexicon: WordLists, random: np.random.RandomState
) -> Iterator[tuple[str, str]]:
    """Names with their tags. Full names are made up, so that no list or count gives them away."""

    def drawn(kind: str, pool: list[str], weights: list[float] | None = None) -> list[str]:
        count = int(SHARES[kind] * corpus_size) if pool else 0
        chances = np.array(weights) / sum(weights) if weights else None
        return [pool[index] for index in random.choice(len(pool), count, p=chances)] if pool else []

    surnames, given = lexicon.kinds["surnames"], [*lexicon.kinds["given_names"]]
    firsts = drawn("full names", [*surnames], [n**_SURNAME_EVENNESS for n in surnames.values()])
    # A third of the given names are cut down to one character.
    seconds = [name[n % 3 == 0 :] or name for n, name in enumerate(drawn("full names", given))]
    for name in lexicon.unambiguous([*map(str.__add__, firsts, seconds)]):
        yield name, FULL_NAME_TAG
    for kind, pool in (
        ("nicknames", nicknames(alphabet, lexicon)),
        ("given names", [name for name in given if len(name) == 2]),
        ("foreigners", [name for name in lexicon.kinds["foreigners"] if 1 < len(name) < 6]),
    ):
        yield from ((name, PERSON_TAG) for name in drawn(kind, lexicon.unambiguous(pool)))
