"""Measures what speaks for a change, and against it. `prices.py` says what each measure counts."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from imesys.conversion._tokenizer import LexiconCutter
from imesys.correction.changes import Change
from imesys.correction.mix_ups import is_mix_up
from imesys.correction.model import CorrectionModel
from imesys.correction.sounds import Likeness, likeness
from imesys.polyphones.reader import readings
from imesys.segmentation.tagging.tagsets import Token

# Characters on each side of a change: those that the n-grams score, and its wider surroundings.
_NEAR = 8
_WIDE = 30
_LONG_WORD = 4
_RARE_WORD = 13.0  # -ln P: about twice in a million words
_GAIN_CAP = 6.0
_USUAL_FLUENCY, _USUAL_PLAINNESS = -2.0, -3.0
_OPEN_QUOTE, _CLOSE_QUOTE = re.compile("[“《「][^”》」]*$"), re.compile("[^“《「]*[”》」]")
_NAMES = ("PN", "LN", "ON")
_PARTICLES = ("的", "地", "得")


class Evidence(NamedTuple):
    """Probabilities are in log10, and a word's rarity is -ln P(word)."""

    #: How much likelier each model finds the text with the change, and their sum up to a cap.
    word_gain: float
    character_gain: float
    capped_gain: float
    #: The probability of the written characters after those before them, and how much the last
    #: of those alone adds to it.
    written_fit: float
    written_bond: float
    suggested_frequency: float
    #: The mean probability of the characters around, in context and each by itself. Where these
    #: are low the model is out of its depth, as among names, jargon or verse.
    fluency: float
    plainness: float

    second_character: float
    fuzzy_sounds: float
    near_sounds: float
    other_tones: float
    usual_mix_up: float

    #: Of the word of two or more characters that the change makes, and of the one that it breaks.
    makes_word: float
    made_length: float
    made_rarity: float
    breaks_word: float
    broken_length: float

    #: What is written again nearby, or stands in short quotes, is more likely meant.
    repeated: float
    quoted: float
    #: For 的, 地 and 得: 1 if the parts of speech around it ask for the suggestion, else -1.
    particle_fits: float
    #: How far the change's gain falls short of the best gain at the same place.
    shortfall: float = 0.0


class _Scored(NamedTuple):
    """A stretch of text as the two models see it."""

    words: list[int]
    tokens: list[int]
    word_score: float
    token_scores: list[float]


class Witness:
    """Gives the evidence on changes to one line."""

    def __init__(self, model: CorrectionModel, cutter: LexiconCutter, text: str) -> None:
        self._model, self._cutter, self._text = model, cutter, text

    def is_in_name(self, change: Change) -> bool:
        return not self._name_places.isdisjoint(range(change.start, change.end))

    def is_in_rare_word(self, change: Change) -> bool:
        """The model prefers common words, which is no reason to doubt a rare one.

        But the lexicon comes from real text, so its rare words include the usual mix-ups.
        """
        token = self._token_at(change.start)
        if len(token.text) == 1 or token.end < change.end:
            return False
        word = self._model.index.find(token.text)
        is_rare = word != 0 and self._model.index.cost(word) > _RARE_WORD
        return is_rare and not is_mix_up(self._text[change.start : change.end], change.text)

    def evidence(self, changes: list[Change]) -> list[Evidence]:
        """For each of the changes in a clause."""
        found = [*map(self._evidence, changes)]
        gains = [*map(_rough_gain, found)]
        best = [
            max(gain for other, gain in zip(changes, gains, strict=True) if change.touches(other))
            for change in changes
        ]
        return [
            evidence._replace(shortfall=top - gain)
            for evidence, gain, top in zip(found, gains, best, strict=True)
        ]

    def _evidence(self, change: Change) -> Evidence:
        written, suggested = self._text[change.start : change.end], change.text
        before, after = self._around(change, _NEAR)
        old, new = self._score(before + written + after), self._score(before + suggested + after)
        pairs = enumerate(zip(old.tokens, new.tokens, strict=False))
        first = next((place for place, (one, other) in pairs if one != other), 1)
        changed = slice(first, first + len(written))
        made_length, made_rarity = self._word_at(new, first)
        broken_length, _ = self._word_at(old, first)
        spoken = slice(len(before), len(before) + len(written))
        said = readings(before + written + after, tones="digits")[spoken]
        meant = readings(before + suggested + after, tones="digits")[spoken]
        sounds = [
            likeness(self._model.syllables(character), reading[:-1])
            for character, reading in zip(written, meant, strict=True)
        ]
        tones = [{one[-1], other[-1]} for one, other in zip(said, meant, strict=True)]
        wide_before, wide_after = self._around(change, _WIDE)
        wide = self._score(wide_before + suggested + wide_after)
        word_gain = new.word_score - old.word_score
        character_gain = sum(new.token_scores) - sum(old.token_scores)
        pair = old.tokens[first - 1 : first + 1]
        return Evidence(
            word_gain=word_gain,
            character_gain=character_gain,
            capped_gain=min(word_gain + character_gain, _GAIN_CAP),
            written_fit=sum(old.token_scores[changed]),
            written_bond=self._model.characters.log_probs(pair)[1] - self._frequency(pair[1]),
            suggested_frequency=sum(map(self._frequency, new.tokens[changed])) / len(written),
            fluency=_steady_mean(wide.token_scores[1:], _USUAL_FLUENCY),
            plainness=_steady_mean([*map(self._frequency, wide.tokens)], _USUAL_PLAINNESS),
            second_character=len(written) - 1,
            fuzzy_sounds=sounds.count(Likeness.FUZZY),
            near_sounds=sum(sound >= Likeness.NEAR for sound in sounds),
            other_tones=sum(len(both) == 2 and "5" not in both for both in tones),
            usual_mix_up=is_mix_up(written, suggested),
            makes_word=made_length > 0,
            made_length=made_length,
            made_rarity=made_rarity,
            breaks_word=broken_length > 0,
            broken_length=broken_length,
            repeated=written in wide_before or written in wide_after,
            quoted=bool(_OPEN_QUOTE.search(before) and _CLOSE_QUOTE.match(after)),
            particle_fits=self._particle_fits(change) if written in _PARTICLES else 0,
        )

    def _around(self, change: Change, reach: int) -> tuple[str, str]:
        """The text on each side. An end of the line is a line feed, which ends a clause."""
        before = self._text[max(0, change.start - reach) : change.start]
        after = self._text[change.end : change.end + reach]
        return f"\n{before}"[-reach:], f"{after}\n"[:reach]

    def _score(self, text: str) -> _Scored:
        words = self._cutter.words(text)
        tokens = self._cutter.characters(words).tolist()
        word_score = sum(self._model.words.log_probs(words))
        return _Scored(words.tolist(), tokens, word_score, self._model.characters.log_probs(tokens))

    def _frequency(self, token: int) -> float:
        return self._model.characters.log_probs([token])[0]

    def _word_at(self, scored: _Scored, place: int) -> tuple[int, float]:
        """The length and rarity of the word that holds a token. Zeros for a lone character."""
        for word in scored.words:
            length = len(self._model.index.tokens(word))
            if place < length:
                rarity = self._model.index.cost(word)
                return (min(length, _LONG_WORD), rarity) if length > 1 else (0, 0.0)
            place -= length
        return 0, 0.0

    def _particle_fits(self, change: Change) -> int:
        if change.text not in _PARTICLES:
            return 0
        before = self._token_at(change.start - 1).tag if change.start else "w"
        after = self._token_at(change.end).tag if change.end < len(self._text) else "w"
        fits = {
            "的": after[0] in "nwy",  # before a noun, or at the end of a clause
            "地": after in ("v", "p", "d"),  # before a verb, or what leads up to one
            "得": before == "v" and after in ("a", "d"),  # between a verb and its degree
        }
        return 1 if fits[change.text] else -1

    def _token_at(self, place: int) -> Token:
        return self._tokens[bisect_right(self._tokens, place, key=lambda token: token.start) - 1]

    @cached_property
    def _tokens(self) -> list[Token]:
        return self._model.segmenter.tag(self._text)

    @cached_property
    def _name_places(self) -> set[int]:
        entities = self._model.segmenter.entities(self._text)
        return {
            place
            for entity in entities
            if entity.label in _NAMES
            for place in range(entity.start, entity.end)
        }


def _steady_mean(scores: list[float], usual: float) -> float:
    """The mean, with four usual scores added, since a short text says little."""
    return (sum(scores) + 4 * usual) / (len(scores) + 4)


def _rough_gain(evidence: Evidence) -> float:
    """Enough to compare changes at one place, before the prices are known."""
    doubts = 3 * (evidence.near_sounds + evidence.second_character) + evidence.fuzzy_sounds
    return evidence.word_gain + evidence.character_gain + 2 * evidence.usual_mix_up - doubts
