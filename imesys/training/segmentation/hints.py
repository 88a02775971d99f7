"""Words of the raw text whose tag the word lists narrow down, in their own contexts.

The tagged corpus has no chat and none of today's names, and a tagger that knows only it takes
whatever is strange for a name.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.segmentation.cutting._text import Alphabet, Gap
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG
from imesys.training.segmentation.nicknames import nicknames
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.texts import PERSON_TAG, Units
from imesys.training.segmentation.word_lists import WordLists

WINDOW = 5  # words, with the hinted one in the middle
PER_WORD = 3
GLUED_SHARE = 0.5  # further windows for each hinted one
EXCLAIMING = "哈呵嘿嘻啊哦噢哇呀啦嗯唉哎呜哼耶咦呢吧嘛哟喔呃咯嘞呐嗷嘤"
_PERSONS = {PERSON_TAG, FULL_NAME_TAG}
_PROPER = {*_PERSONS, "ns", "nt", "nz"}
# The tags that a word may have in a sentence, by its tag in a list.
_USES = {"n": {"n"}, "v": {"v", "vn"}, "a": {"a", "ad", "an"}, "nz": {"nz"}}
_NAME_LISTS = ("proper_names", "persons", "foreigners", "places", "known_persons", "known_places")


class Hints(NamedTuple):
    """Windows of words, end to end, and for each a bit for every tag that its middle may have."""

    symbols: NDArray[np.uint16]
    bounds: NDArray[np.int32]
    allowed: NDArray[np.uint64]


def find(
    patterns: PatternSet,
    alphabet: Alphabet,
    lexicon: WordLists,
    segmented: Units,
    nodes: NDArray[np.uint32],
    tags: list[str],
) -> Hints:
    """`nodes` are those of the words of `segmented`. Only a corpus with PKU's tags gets hints."""
    allowed = patterns.by_node(_allowed(patterns, alphabet, lexicon, tags))
    half = WINDOW // 2
    places = half + np.flatnonzero(allowed[nodes[half:-half]])
    counts = np.bincount(nodes[places])[nodes[places]]
    # A common word is shown more often, but far from in proportion.
    draws = np.random.RandomState(0).random_sample(len(places))
    places = places[draws < PER_WORD * counts**-0.8 / 2]

    windows = places[:, None] + np.arange(-half, half + 2)
    wanted = allowed[nodes[places]]
    if len(places):
        # Two words in the middle of the window, with no bound between them.
        glued = _glued(segmented, nodes, int(GLUED_SHARE * len(places)))
        steps = np.delete(np.arange(-half, half + 3), half + 1)
        windows = np.concatenate([windows, glued[:, None] + steps])
        wanted = np.append(wanted, np.full(len(glued), _bits(tags, set(tags) - _PERSONS)))

    starts = segmented.bounds[windows[:, :-1].ravel()]
    lengths = segmented.bounds[windows[:, 1:].ravel()] - starts
    bounds = np.append(0, np.cumsum(lengths)).astype(np.int32)
    units = np.repeat(starts - bounds[:-1], lengths) + np.arange(bounds[-1])
    return Hints(segmented.symbols[units], bounds, wanted)


def _glued(segmented: Units, nodes: NDArray[np.uint32], count: int) -> NDArray[np.int64]:
    """Places where two short words meet. Run together they look new, and are no person."""
    lengths, uses = np.diff(segmented.bounds), np.bincount(nodes)
    random = np.random.RandomState(0)
    places = np.unique(random.randint(WINDOW, max(len(nodes) - WINDOW, WINDOW + 1), 100 * count))
    places = places[
        (lengths[places] + lengths[places + 1] <= 3)
        & (segmented.gaps[segmented.bounds[places + 1]] == Gap.CUT)
        & (np.minimum(nodes[places], nodes[places + 1]) > 0)
    ]
    # The segmenter seldom runs the commonest words into others.
    commoner = np.maximum(uses[nodes[places]], uses[nodes[places + 1]])
    chosen: NDArray[np.int64] = places[np.argsort(random.exponential(commoner**0.7))[:count]]
    return chosen


def _bits(tags: list[str], wanted: set[str]) -> np.uint64:
    return np.uint64(sum(1 << index for index, tag in enumerate(tags) if tag in wanted))


def _allowed(
    patterns: PatternSet, alphabet: Alphabet, lexicon: WordLists, tags: list[str]
) -> NDArray[np.uint64]:
    def listed(*kinds: str) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = patterns.lists & WordLists.bit(*kinds) != 0
        return found

    def counted_as(tag: str) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = counted_tags == WordLists.tag_number(tag)
        return found

    if not {PERSON_TAG, "ns"} <= set(tags):
        return np.zeros(len(patterns.keys), np.uint64)
    counted_tags, exclaiming = lexicon.tags(patterns.keys), alphabet.key(EXCLAIMING)
    ordinary = listed("words", "terms", "idioms")
    name = listed(*_NAME_LISTS, "known_organisations", "short_organisations")
    predicate = (counted_as("v") | counted_as("a")) & (patterns.lengths == 2)
    familiar = set(nicknames(alphabet, lexicon))
    rules = [
        (np.array([not key.strip(exclaiming) for key in patterns.keys]), {"e", "o", "y"}),
        (listed("known_organisations"), {"nt", "nz"}),
        *((listed("modern_words") & counted_as(tag), wanted) for tag, wanted in _USES.items()),
        ((patterns.gold["words"] > 1) | (patterns.lengths == 1), set()),
        (np.array([key[2:3] * len(key) == key for key in patterns.keys]), set(tags) - _PROPER),
        (listed("known_persons"), _PERSONS),
        (np.array([key in familiar for key in patterns.keys]), {PERSON_TAG}),
        (listed("known_places"), {"ns"}),
        (listed("things") & ~listed("idioms") & ~name & ~predicate, {"n", "vn"}),
        (listed("terms") & ~listed("idioms") & ~name, set(tags) - _PROPER - {"i", "l"} | {"nz"}),
        (listed("words") & ~name, set(tags) - _PROPER),
        (listed("idioms") & ~name, set(tags) - _PROPER | {"nz"}),
        (ordinary, set()),
        (listed("places") & (counted_as("ns") | listed("proper_names")), {"ns"}),
        (listed("persons") & ~listed("places") & (patterns.lengths == 3), _PERSONS),
        (listed("persons", "given_names") & ~listed("places", "counted", "brands"), _PERSONS),
        (listed("foreigners") & ~listed("places") & (patterns.lengths > 2), _PROPER),
    ]
    return np.select(
        [where for where, _ in rules], [_bits(tags, wanted) for _, wanted in rules], np.uint64(0)
    )
