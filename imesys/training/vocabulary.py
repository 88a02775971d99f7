"""Lists the words of a user's text that the segmenter lacks, or often cuts apart."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.segmentation.analyzer import Analyzer
from imesys.training.discovery import APART, FUNCTION_TAGS, Cohesion, cohesive_pairs

_BATCH = 500  # lines
_ROUNDS = 3  # a word may be in up to 2 ** _ROUNDS pieces
# One document is small, and its own words are common in it, so chance is a lower bar here.
_COHESION = Cohesion(times=0, share=0.3, lift=15, longest=6, shorter=3)
# A numeral, a verb or each of two whole words must have this share of its uses in the pair.
_LEAST_DEVOTION = 0.4
_MOST_SAME_NEIGHBOUR = 0.8
# A word with one more character stuck to it, as in 某某又, is at least this much rarer.
_STRAY_RATIO = 8
_SPELLED = re.compile(r"[\u3400-\u9fff\U00020000-\U0003ffff]+|[A-Za-z]")
_COMPLEMENTS = frozenset("出到起完上下开掉住进去来成为是得过")
_NOUN_TAGS = ("n", "vn", "j", "b")


class NewWord(NamedTuple):
    word: str
    times: int
    tag: str


def discover_words(lines: Iterable[str], analyzer: Analyzer, least: int) -> list[NewWord]:
    """The words that occur at least `least` times, best first. A repeated line counts once."""
    text = _TaggedText(lines, analyzer)
    whole = Counter(dict(zip(text.words, text.counts().tolist(), strict=True)))
    for _ in range(_ROUNDS):
        text.join_pairs(_COHESION._replace(times=least), whole, analyzer.frequency)
    counts = dict(zip(text.words, text.counts().tolist(), strict=True))
    fragments = text.fragments()

    def merit(word: str) -> int:
        """Each time that it was cut counts double. A known word counts only then."""
        broken = max(counts[word] - whole[word], 0)
        return 2 * broken + (0 if analyzer.frequency(word) else counts[word] - broken)

    found = [
        NewWord(word, counts[word], tag)
        for word, tag in zip(text.words, text.tags, strict=True)
        if counts[word] >= least
        and len(word) > 1
        and _length(word) != APART
        and tag not in ("m", "t")
        and word not in fragments
        and not (word[2:] and counts.get(word[:-1], 0) >= _STRAY_RATIO * counts[word])
        and merit(word) >= least
    ]
    return sorted(found, key=lambda new: (-merit(new.word), new.word))


class _TaggedText:
    """A text as the ids of its words, with each word's commonest tag. Id 0 ends a line."""

    def __init__(self, lines: Iterable[str], analyzer: Analyzer) -> None:
        self.numbers: dict[str, int] = defaultdict(count(1).__next__, {"\n": 0})
        tagged: Counter[tuple[str, str]] = Counter({("\n", "w"): 1})
        blocks = [np.zeros(1, np.int32)]
        distinct = _distinct(lines)
        while batch := [line + "\n" for line in islice(distinct, _BATCH)]:
            pairs = [token[:2] for line in analyzer.tag_batch(batch, joint=False) for token in line]
            tagged.update(pairs)
            blocks.append(np.array([self.numbers[word] for word, _ in pairs], np.int32))
        self.ids = np.concatenate(blocks)
        self.words = list(self.numbers)
        usual = dict(pair for pair, _ in reversed(tagged.most_common()))
        self.tags = [usual[word] for word in self.words]

    def counts(self) -> NDArray[np.int64]:
        return np.bincount(self.ids, minlength=len(self.words))

    def join_pairs(
        self, cohesion: Cohesion, whole: Counter[str], is_known: Callable[[str], object]
    ) -> None:
        """Makes one word of each cohesive pair. Of two that overlap, the commoner wins."""
        counts, lengths = self.counts(), np.array([*map(_length, self.words)], np.uint8)
        pairs = cohesive_pairs([self.ids], lengths, counts, cohesion._replace(share=0))
        keys, joined, strengths = [], [], []
        for first, second, times in zip(*(column.tolist() for column in pairs), strict=True):
            word = self.words[first] + self.words[second]
            often_whole = whole[word] >= cohesion.times and not is_known(word)
            if often_whole or self._make_a_word(first, second, times, counts):
                keys.append(first << 32 | second)
                joined.append(self._number(word, self.tags[first], self.tags[second]))
                strengths.append(times)
        present = self.ids[:-1].astype(np.int64) << 32 | self.ids[1:]
        places = np.flatnonzero(np.isin(present, keys))
        which = np.searchsorted(keys, present[places])
        strength = np.zeros(len(self.ids) + 1, np.int64)
        strength[places] = np.array(strengths, np.int64)[which]
        wins = (strength[places] > strength[places - 1]) & (
            strength[places] >= strength[places + 1]
        )
        self.ids[places[wins]] = np.array(joined, np.int32)[which[wins]]
        self.ids = np.delete(self.ids, places[wins] + 1)

    def fragments(self) -> set[str]:
        """The words that nearly always stand beside one other word, and so are part of more."""
        counts = self.counts()
        binds = np.array(
            [
                _length(word) != APART and tag[:1] not in FUNCTION_TAGS
                for word, tag in zip(self.words, self.tags, strict=True)
            ]
        )
        keys, times = np.unique(
            self.ids[:-1].astype(np.int64) << 32 | self.ids[1:], return_counts=True
        )
        firsts, seconds = keys >> 32, keys & 0xFFFFFFFF
        return {
            self.words[word]
            for own, other in ((firsts, seconds), (seconds, firsts))
            for word in own[binds[other] & (times > _MOST_SAME_NEIGHBOUR * counts[own])].tolist()
        }

    def _make_a_word(self, first: int, second: int, times: int, counts: NDArray[np.int64]) -> bool:
        """Tells a broken word from a common phrase, such as 三/个, 他/的 or 打开/文件."""
        pieces = [(self.words[n], self.tags[n], times / counts[n]) for n in (first, second)]
        if max(share for _, _, share in pieces) < _COHESION.share or self.tags[second] == "q":
            return False
        for _, tag, share in pieces:
            # Numerals are common in names and terms.
            if tag[:1] in FUNCTION_TAGS and (tag != "m" or share < _LEAST_DEVOTION):
                return False
        if self.tags[first] in ("v", "a") and self.words[second] in _COMPLEMENTS:
            return False
        if all(len(word) == 1 for word, _, _ in pieces):
            return True
        if any(tag == "v" and share < _LEAST_DEVOTION for _, tag, share in pieces):
            return False
        return any(len(word) == 1 for word, _, _ in pieces) or all(
            tag.startswith(_NOUN_TAGS) and share >= _LEAST_DEVOTION for _, tag, share in pieces
        )

    def _number(self, word: str, first_tag: str, second_tag: str) -> int:
        if word not in self.numbers:
            self.words.append(word)
            self.tags.append(first_tag if first_tag == second_tag in ("v", "a", "nr") else "n")
        return self.numbers[word]


def _length(word: str) -> int:
    """APART for all but Chinese characters and single Latin letters."""
    spelled = len(word) <= 2 * _COHESION.longest and "".join(_SPELLED.findall(word)) == word
    return len(word) if spelled and not (word.isascii() and word[1:]) else APART


def _distinct(lines: Iterable[str]) -> Iterator[str]:
    seen = set()
    for line in map(str.strip, lines):
        if line and hash(line) not in seen:
            seen.add(hash(line))
            yield line
