"""Prices Latin words among pinyin: known ones by their frequency, and others by their letters."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.pinyin._latin import CODES
from imesys.pinyin.runs import encode_letters
from imesys.pinyin.spellings import Kind, Spelling
from imesys.pinyin.syllables import NASALS, SYLLABLE_IDS

# Latin words that are also pinyin (women, change, he) mostly mean the pinyin.
_PINYIN_LOOKALIKE = 1.0
# About the weight of the character model in a score.
_CHARACTER_SHARE = 0.45
# Shorter words are mostly initials, whose letters are no guide to a word that we have not seen.
_SHORTEST_EXAMPLE = 4
# A context seen this often counts as much as the shorter one.
_HALF_TRUSTED = 8


def latin_spellings(lexicon: Lexicon) -> Iterator[Spelling]:
    """To the character model all Latin words are one, so each pays here for being that word."""
    words = _latin_words(lexicon)
    least = min(map(lexicon.index.cost, words.values()), default=0)
    for text, word in words.items():
        cost = _CHARACTER_SHARE * (lexicon.index.cost(word) - least)
        yield Spelling(text, Kind.ENGLISH, word, cost + _PINYIN_LOOKALIKE * _is_pinyin(text))


def letter_costs(lexicon: Lexicon) -> NDArray[np.uint8]:
    """A trigram of letters for `LatinLetters`, in which each Latin word counts once."""
    counts = np.zeros((CODES, CODES, CODES))
    for text in _latin_words(lexicon):
        if len(text) >= _SHORTEST_EXAMPLE and not _is_pinyin(text):
            codes = [0, 0, *encode_letters(text), 0]
            np.add.at(counts, (codes[:-2], codes[1:-1], codes[2:]), 1)
    shares = np.full(CODES, 1 / CODES)
    for seen in (counts.sum(axis=(0, 1)), counts.sum(axis=0), counts):
        shares = (seen + _HALF_TRUSTED * shares) / (
            seen.sum(axis=-1, keepdims=True) + _HALF_TRUSTED
        )
    return np.asarray(np.minimum(np.rint(-8 * np.log(shares)), 255), np.uint8).ravel()


def _latin_words(lexicon: Lexicon) -> dict[str, int]:
    words = range(len(CLASSES), lexicon.index.first_numeral)
    return {text: word for word in words if (text := lexicon.index.text(word)).isascii()}


def _is_pinyin(letters: str) -> bool:
    return not letters or any(
        letters[:length] in SYLLABLE_IDS
        and letters[:length] not in NASALS
        and _is_pinyin(letters[length:])
        for length in range(1, len(letters) + 1)
    )
