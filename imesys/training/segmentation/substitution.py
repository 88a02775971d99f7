"""Clauses of the tagged corpus, each with a word or two swapped for listed ones of the same kind.

News of one month has few technical terms, few of today's names and few everyday things. In these
clauses the models meet them in real contexts, and learn how such words are built.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.segmentation.cutting._text import Alphabet, Gap
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG
from imesys.training.segmentation.hints import EXCLAIMING
from imesys.training.segmentation.nicknames import nicknames
from imesys.training.segmentation.texts import PERSON_TAG, Gold, Units
from imesys.training.segmentation.word_lists import WordLists

# For each kind of word, the most clauses for each word of the corpus.
SHARES = {
    "terms": 0.03,
    "long terms": 0.0005,
    "modern words": 0.003,
    "nouns": 0.03,
    "verbs": 0.004,
    "persons": 0.005,
    "long surnames": 0.0004,
    "nicknames": 0.0015,
    "given names": 0.002,
    "foreigners": 0.003,
    "places": 0.003,
    "known": 0.001,
    "measured nouns": 0.005,
    "split verbs": 0.002,
    "cries": 0.001,
    "landmarks": 0.001,
}
_MAX_CONTEXT = 6  # words on either side
_PHRASE_REPEATS = 12  # the lists of phrases are short
_INFIXES = (("个", "q"), ("了", "u"), ("完", "v"))
_LANDMARKS = "站路街港寺湖桥村"
_LONGEST_CRY = 9
_STOPS = ("w", "")

Phrase = list[tuple[str, str]]  # words and their tags


class Substitutes(NamedTuple):
    """`swapped` indexes the words that were put in.

    `origins` gives, for each unit, about where in the corpus its clause lies.
    """

    gold: Gold
    swapped: NDArray[np.int64]
    origins: NDArray[np.int64]

    def followed_by(self, other: Substitutes) -> Substitutes:
        own, added = self.gold, other.gold
        return Substitutes(
            Gold(
                own.units + added.units,
                own.words + added.words,
                own.tags + added.tags,
                own.surnames,
            ),
            np.append(self.swapped, other.swapped + len(own.words)),
            np.append(self.origins, other.origins),
        )


def substitute(gold: Gold, alphabet: Alphabet, lexicon: WordLists) -> Substitutes:
    random = np.random.RandomState(0)
    symbols, gaps, bounds = gold.units.symbols, gold.units.gaps, gold.units.bounds
    pieces, tags, origins = [], [""], [0]
    swapped: list[int] = []
    for kind, places, width, pool in _pools(gold, alphabet, lexicon, random):
        clauses = int(SHARES[kind] * len(gold.tags)) if len(places) else 0
        for choice in random.permutation(len(pool))[:clauses]:
            phrase, place = pool[choice], places[random.randint(len(places))]
            first, last = _clause(gold.tags, place)
            start, cut, resume, end = bounds[[first, place, place + width, last + 1]]
            spelled = "".join(word for word, _ in phrase)
            piece = [*symbols[start:cut], *map(ord, spelled), *symbols[resume:end]]
            own = [Gap.JOIN if at else Gap.CUT for word, _ in phrase for at in range(len(word))]
            inner = [*gaps[start : cut + 1], *own[1:], *gaps[resume : end + 1]][1:-1]
            pieces.append((piece, [Gap.FIXED_CUT, *inner, Gap.FIXED_CUT]))
            tags += gold.tags[first:place]
            swapped += range(len(tags), len(tags) + len(phrase))
            tags += [*(tag for _, tag in phrase), *gold.tags[place + width : last + 1], ""]
            origins += [cut] * (len(piece) + 1)
    units = Units.joined(pieces)
    words = units.keys(units.bounds[:-1], units.bounds[1:])
    tags += [""] * (len(words) - len(tags))
    origins += [0] * (len(units.symbols) - len(origins))
    return Substitutes(
        Gold(units, words, tags, gold.surnames), np.array(swapped, np.int64), np.array(origins)
    )


def _pools(
    gold: Gold, alphabet: Alphabet, lexicon: WordLists, random: np.random.RandomState
) -> Iterator[tuple[str, NDArray[np.int64], int, list[Phrase]]]:
    """Each kind, the places where it may stand, how many words it replaces, and its phrases."""
    tags, seen = np.array(gold.tags), set(gold.words)
    long = np.diff(gold.units.bounds) > 1
    for kind, tag, words in _words(gold, alphabet, lexicon, random):
        places = np.flatnonzero((tags == tag) & long)
        yield kind, places, 1, [[(word, tag)] for word in words if word not in seen]

    before, after = np.roll(tags, 1), np.roll(tags, -1)
    places = np.flatnonzero(np.isin(before, ("m", "r")) & (tags == "q") & (after == "n"))
    measured = [[(entry[0], "q"), (entry[1:], "n")] for entry in lexicon.kinds["measured_nouns"]]
    yield "measured nouns", places, 2, measured * _PHRASE_REPEATS
    places = np.flatnonzero(np.isin(before, ("d", "v")) & (tags == "v") & np.isin(after, _STOPS))
    split = [
        [(verb[0], "v"), (alphabet.key(infix), tag), (verb[1:], "n")]
        for verb in lexicon.kinds["separable_verbs"]
        for infix, tag in _INFIXES
    ]
    yield "split verbs", places, 1, split * _PHRASE_REPEATS
    cries = [[(c * n, "o")] for c in alphabet.key(EXCLAIMING) for n in range(3, _LONGEST_CRY + 1)]
    yield "cries", np.flatnonzero(np.isin(tags, ("c", "y"))), 1, cries * _PHRASE_REPEATS


def _words(
    gold: Gold, alphabet: Alphabet, lexicon: WordLists, random: np.random.RandomState
) -> Iterator[tuple[str, str, Iterable[str]]]:
    """Each kind of word, with the tag of the words that it replaces. Longer entries are phrases."""

    def listed(kind: str, longest: int) -> list[str]:
        return [word for word in lexicon.kinds[kind] if 1 < len(word) <= longest]

    def tagged(words: list[str], tag: str) -> list[str]:
        return list(compress(words, lexicon.tags(words) == WordLists.tag_number(tag)))

    given = listed("given_names", 2) or [""]
    persons = [name for name in listed("persons", 3) if name[0] in gold.surnames]
    rare = [s + given[i] for s in listed("surnames", 2) for i in random.randint(len(given), size=9)]
    yield "terms", "n", listed("terms", 3)
    # A long term with a word in it is a phrase, which the standard cuts.
    known_words = {*gold.words, *lexicon.kinds["words"]}
    yield (
        "long terms",
        "n",
        [
            term
            for term in listed("things", 5)
            if term[3:] and known_words.isdisjoint((term[:2], term[-2:], term[:3], term[-3:]))
        ],
    )
    for tag in ("n", "v", "a", "nz"):
        yield "modern words", tag, tagged(listed("modern_words", 6), tag)
    yield "nouns", "n", tagged(listed("counted", 3), "n")
    yield "verbs", "v", tagged(listed("counted", 2), "v")
    yield "persons", FULL_NAME_TAG, persons
    yield "long surnames", FULL_NAME_TAG, rare
    yield "nicknames", PERSON_TAG, nicknames(alphabet, lexicon)
    yield "given names", PERSON_TAG, lexicon.unambiguous(listed("given_names", 2))
    yield "foreigners", PERSON_TAG, listed("foreigners", 6)
    known = listed("known_persons", 4)
    yield (
        "known",
        FULL_NAME_TAG,
        [name for name in known if name[0] in gold.surnames and not name[3:]],
    )
    yield "known", PERSON_TAG, [name for name in known if name[0] not in gold.surnames]
    yield "known", "nz", listed("known_organisations", 3)
    yield "places", "ns", listed("places", 3)
    yield (
        "landmarks",
        "ns",
        [p + end for p in listed("places", 2) for end in alphabet.key(_LANDMARKS)],
    )


def _clause(tags: list[str], place: int) -> tuple[int, int]:
    """The first and last word around a place, up to and including punctuation."""
    first = last = place
    while place - first < _MAX_CONTEXT and tags[first] not in _STOPS and tags[first - 1]:
        first -= 1
    while last - place < _MAX_CONTEXT and tags[last] not in _STOPS and tags[last + 1]:
        last += 1
    return first, last
