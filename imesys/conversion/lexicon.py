"""The typing lexicon: words by text and by reading. `_lexicon.pxd` describes the file."""

from __future__ import annotations

import os
import zlib
from functools import cached_property
from itertools import islice, product

from imesys.conversion._lexicon import WordIndex
from imesys.modelfile import Part
from imesys.pinyin.syllables import SYLLABLES, SYMBOL_IDS

KIND = "lexicon"
VERSION = 2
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
        text = self.index.text(word)
        if word < len(CLASSES) or text.isascii():
            return {}
        choices = [
            [character] if character in SYMBOL_IDS else self._character_readings.get(character, ())
            for character in text
        ]
        found = {}
        for reading in islice(product(*choices), _MAX_TRIED_READINGS):
            homophones = dict(self.index.homophones(SYMBOL_IDS[part] for part in reading))
            if word in homophones:
                found[reading] = homophones[word]
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def lettered_readings(self) -> list[tuple[str, ...]]:
        """The readings of the words that have Latin letters, such as ("U", "pan")."""
        if "lettered" not in self.part:
            return []
        lines = str(self.part.array("lettered", "B"), "ascii", "ignore").splitlines()
        readings = (tuple(line.split()) for line in lines)
        return [reading for reading in readings if all(map(SYMBOL_IDS.__contains__, reading))]

    @cached_property
    def _character_readings(self) -> dict[str, list[str]]:
        found = sorted(
            (cost, word, syllable)
            for index, syllable in enumerate(SYLLABLES)
            for word, cost in self.index.homophones([index])
        )
        readings: dict[str, list[str]] = {}
        for _, word, syllable in found:
            if not self.index.first_numeral <= word < self.index.first_rare:
                readings.setdefault(self.index.text(word), []).append(syllable)
        return readings
