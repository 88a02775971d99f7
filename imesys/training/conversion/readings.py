"""Gives each word its readings, with P(reading | word)."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import TypeVar

from imesys.training.conversion import dictionaries
from imesys.training.conversion.dictionaries import Reading
from imesys.training.conversion.manifest import LexiconSources

Readings = dict[Reading, float]
Key = TypeVar("Key")

# Of the readings put together from a word's parts, this many are kept, down to this probability.
_MOST_READINGS = 6
_LEAST_PROBABILITY = 0.01
# People misread polyphones, and type a character's usual reading where the word has another.
_MISREADING = 0.002
_STARRED = 0.4
_LEAST_ALONE = 1e-4
_COMMON_WORD = 10
_LONGEST_PART = 4
_PART_COST = 20


class Pronouncer:
    """Reads a word as the dictionaries do, or failing that, from the words inside it."""

    def __init__(self, sources: LexiconSources) -> None:
        self.alone, self._every = dictionaries.character_readings()
        self._phrases, self.edited_words = dictionaries.phrase_readings()
        self._own, self._starred = dictionaries.own_character_readings(sources.readings)
        self.own_words = dictionaries.own_word_readings(sources.words)
        self._phrases |= self.own_words
        #: The words with Latin letters.
        self.lettered = dictionaries.lettered_words() | {
            word: readings for word, readings in self.own_words.items() if min(word).isascii()
        }
        self._inside: dict[str, dict[str, float]] = {}
        self._counts: Mapping[str, int] = {}

    def weigh(self, counts: Mapping[str, int]) -> None:
        """Learns how each character is read inside words, from words with these counts."""
        self._counts = counts
        inside: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for word, count in counts.items():
            for reading, share in self._listed(word).items():
                for character, syllable in zip(word, reading, strict=True):
                    inside[character][syllable] += share * math.log1p(count)
        for character, weights in self.alone.items():
            seen = inside.get(character, {})
            shares = _normalized(seen) if sum(seen.values()) else seen
            blended = {
                syllable: weights.get(syllable, 0) * 0.1 + shares.get(syllable, 0)
                for syllable in [*weights, *shares]
            }
            own = self._own.get(character)
            mass = min(1, sum(own.values())) if own else 1
            # A reading that few words have is rarer still alone: 被 is pi only in 被发.
            sharpened = {syllable: weight * weight for syllable, weight in blended.items()}
            self.alone[character] = {s: mass * p for s, p in _normalized(own or sharpened).items()}
            for syllable, weight in (own or {}).items():
                blended[syllable] = blended.get(syllable, 0) + weight
            self._inside[character] = _normalized(blended)

    def readings(self, word: str) -> Readings:
        if word in self.lettered:
            return _normalized(self.lettered[word])
        if len(word) == 1:
            # A reading that only words have still needs an entry: look-ups by text start here.
            weights = dict.fromkeys(self._inside[word], 0.0) | self.alone[word]
            return {(syllable,): weight for syllable, weight in weights.items()}
        readings = self._listed(word) or self._from_parts(word)
        likeliest = max(readings, key=readings.__getitem__)
        for place, character in enumerate(word):
            for syllable, weight in self.alone[character].items():
                if syllable in self._starred.get(character, ()):
                    share = weight * _STARRED
                elif weight > 0.2 and self._counts.get(word, 0) >= _COMMON_WORD:
                    share = _MISREADING
                else:
                    continue
                variant = (*likeliest[:place], syllable, *likeliest[place + 1 :])
                readings[variant] = max(readings.get(variant, 0), share)
        return _normalized(readings)

    def _listed(self, word: str) -> Readings:
        """The dictionaries' readings, less those with a syllable that its character never has."""
        return _normalized(
            {
                reading: votes * votes
                for reading, votes in self._phrases.get(word, {}).items()
                if all(
                    syllable in self._every.get(character, ())
                    or syllable in self._own.get(character, ())
                    for character, syllable in zip(word, reading, strict=True)
                )
            }
        )

    def _from_parts(self, word: str) -> Readings:
        readings: Readings = {(): 1.0}
        for part in self._parts(word):
            choices = self._listed(part) or self._as_part(part)
            ranked = sorted(
                (
                    (-p * q, head + tail)
                    for head, p in readings.items()
                    for tail, q in choices.items()
                )
            )[:_MOST_READINGS]
            readings = {
                reading: -p for p, reading in ranked if p <= ranked[0][0] * _LEAST_PROBABILITY
            }
        return _normalized(readings)

    def _as_part(self, character: str) -> Readings:
        """Between how a character is read alone and in words: 不说 does not get 游说's shui."""
        alone = self.alone[character]
        return {
            (syllable,): math.sqrt(share * alone.get(syllable, _LEAST_ALONE))
            for syllable, share in self._inside[character].items()
        }

    def _parts(self, word: str) -> list[str]:
        """The fewest parts that are characters or listed words; of those, the commonest."""
        best: list[tuple[float, list[str]]] = [(0, [])]
        for end in range(1, len(word) + 1):
            choices = []
            for start in range(max(0, end - _LONGEST_PART), end):
                part = word[start:end]
                if len(part) == 1 or (part in self._phrases and self._listed(part)):
                    cost, parts = best[start]
                    cost += _PART_COST - math.log1p(self._counts.get(part, 0))
                    choices.append((cost, [*parts, part]))
            best.append(min(choices))
        return best[-1][1]


def _normalized(weights: Mapping[Key, float]) -> dict[Key, float]:
    total = sum(weights.values())
    return {key: weight / total for key, weight in weights.items()}
