"""The typing lexicon: words by text and by reading. `_lexicon.pxd` describes the file."""

from __future__ import annotations

import os
import zlib
from functools import cached_property
from itertools import islice, product

from imesys.conversion._lexicon import WordIndex
from imesys.modelfile import Part
from imesys.pinyin.syllables import SYLLABLE_IDS, SYLLABLES

KIND = "lexicon"
VERSION = 1
#: The first ids, of words and of characters alike.
CLASSES = ("<unk>", "<s>", "</s>", "<break>", "<number>", "<latin>")

# Readings of a long word are tried likeliest characters first, so a few are enough.
_MAX_TRIED_READINGS = 256


class Lexicon:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.part = Part(path, KIND, VERSION)
        self.index = WordIndex(self.part)
        #: Tells the n-gram models that use this lexicon's ids from those that use another's.
        self.fingerprint = zlib.crc32(self.part.array("characters", "H"))

    def readings(self, word: int) -> dict[tuple[str, ...], float]:
        """Each reading of the word with -ln P(reading | word), likeliest first."""
        choices = [self._character_readings.get(token, ()) for token in self.index.tokens(word)]
        found = {}
        for reading in islice(product(*choices), _MAX_TRIED_READINGS):
            homophones = dict(self.index.homophones(SYLLABLE_IDS[part] for part in reading))
            if word in homophones:
                found[reading] = homophones[word]
        return dict(sorted(found.items(), key=lambda item: item[1]))

    @cached_property
    def _character_readings(self) -> dict[int, list[str]]:
        found = sorted(
            (cost, word, syllable)
            for index, syllable in enumerate(SYLLABLES)
            for word, cost in self.index.homophones([index])
        )
        readings: dict[int, list[str]] = {}
        for _, word, syllable in found:
            for token in self.index.tokens(word):
                readings.setdefault(token, []).append(syllable)
        return readings
