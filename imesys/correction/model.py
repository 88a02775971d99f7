"""The parts of the typing model that the checker reads."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

from imesys.conversion.lexicon import Lexicon
from imesys.conversion.model import CHARACTERS_FILE, LEXICON_FILE, WORDS_FILE
from imesys.core.ngram import PackedModel
from imesys.correction.mix_ups import mix_ups_of
from imesys.correction.sounds import Sound, sounds_like
from imesys.modelfile import SHIPPED
from imesys.segmentation.model import SEGMENTER
from imesys.segmentation.segmenter import Segmenter

# Nobody types a character by a reading that costs more than this, in nats.
_RAREST_READING = 7.0


class CorrectionModel:
    """It never changes, so all checkers share it."""

    def __init__(self, folder: Path) -> None:
        self._lexicon = Lexicon(folder / LEXICON_FILE)
        self.index = self._lexicon.index
        self.words = PackedModel(folder / WORDS_FILE)
        self.characters = PackedModel(folder / CHARACTERS_FILE)
        for part in (self.words.part, self.characters.part):
            if part.meta.get("lexicon") != self._lexicon.fingerprint:
                raise part.damaged(f"it was not built with {LEXICON_FILE}")
        # `imesys train typing` makes a folder without a segmenter.
        self.segmenter = Segmenter(model=folder if (folder / SEGMENTER).exists() else SHIPPED)
        self._syllables: dict[str, dict[str, float]] = {}
        self._options: dict[str, tuple[list[Sound], str]] = {}

    def syllables(self, character: str) -> dict[str, float]:
        """The ways to type a character, each with -ln P(syllable | character)."""
        if character not in self._syllables:
            readings = self._lexicon.readings(self.index.find(character))
            self._syllables[character] = {
                reading[0]: cost for reading, cost in readings.items() if cost < _RAREST_READING
            }
        return self._syllables[character]

    def options(self, character: str) -> tuple[list[Sound], str]:
        """The sounds that may have been meant by a character, and its usual mix-ups."""
        if character not in self._options:
            self._options[character] = sounds_like(self.syllables(character)), mix_ups_of(character)
        return self._options[character]


@lru_cache(maxsize=4)
def load_model(folder: Path) -> CorrectionModel:
    return CorrectionModel(folder)
