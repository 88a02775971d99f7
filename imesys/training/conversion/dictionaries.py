"""Words and readings from the outside dictionaries and from our own lists."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from imesys.errors import InputError
from imesys.pinyin.syllables import SYMBOL_IDS, normalize_syllable
from imesys.text.reading import read_lines
from imesys.training.dictionaries import cedict_entries, large_phrase_list

Reading = tuple[str, ...]

# What a source's word for a reading is worth. Its later readings of a character count less.
_OLD_READING = 1e-4
_LATER_READING = 0.02
_LETTERED = re.compile("(?=.*[A-Z])(?=.*[一-鿿])[A-Z一-鿿]+")


def character_readings() -> tuple[dict[str, dict[str, float]], dict[str, list[str]]]:
    """Each character's readings of today, weighted by rank; and all of them, old ones too."""
    from pypinyin.pinyin_dict import pinyin_dict
    from pypinyin_dict.pinyin_data import ktghz2013, kxhc1983

    current: dict[str, dict[str, float]] = {}
    every = {}
    for code_point, listed in pinyin_dict.items():
        if not (readings := _syllables(listed)):
            continue
        weights = dict.fromkeys(_syllables(kxhc1983.pinyin_dict.get(code_point, "")), _OLD_READING)
        standard = _syllables(ktghz2013.pinyin_dict.get(code_point, ""))
        weights |= dict.fromkeys(standard or readings, _LATER_READING)
        weights[readings[0] if readings[0] in weights else standard[0]] = 1.0
        current[chr(code_point)] = weights
        every[chr(code_point)] = list(dict.fromkeys([*weights, *readings]))
    return current, every


def phrase_readings() -> tuple[dict[str, dict[Reading, float]], set[str]]:
    """Each phrase's readings with their votes; and the phrases of the edited dictionaries."""
    from pypinyin.phrases_dict import phrases_dict

    votes: dict[str, dict[Reading, float]] = defaultdict(lambda: defaultdict(float))

    def vote(word: str, spellings: list[str], weight: float) -> None:
        reading = tuple(normalize_syllable(spelling) or "" for spelling in spellings)
        if len(word) == len(reading) > 1 and all(reading):
            votes[word][reading] += weight

    for entry in cedict_entries():
        spellings = ["er" if part == "r5" else part for part in entry.spellings]
        vote(entry.simplified, spellings, 1.0)
    for word, choices in phrases_dict.items():
        vote(word, [choice[0] for choice in choices], 1.0)
    edited = set(votes)
    for word, spellings in large_phrase_list():
        vote(word, spellings, 0.5)
    return {word: dict(readings) for word, readings in votes.items()}, edited


def lettered_words() -> dict[str, dict[Reading, float]]:
    """CC-CEDICT's words of capitals and characters, in which each letter is read as itself."""
    words = {}
    for word, _, spellings in cedict_entries():
        if _LETTERED.fullmatch(word) and len(word) == len(spellings):
            pairs = list(zip(word, spellings, strict=True))
            reading = tuple(c if c.isascii() else normalize_syllable(s) or "" for c, s in pairs)
            if all(reading) and all(c == s for c, s in pairs if c.isascii()):
                words[word] = {reading: 1.0}
    return words


def own_character_readings(path: Path) -> tuple[dict[str, dict[str, float]], dict[str, set[str]]]:
    """Weights by character; and the starred readings, which people type inside words too."""
    weights: dict[str, dict[str, float]] = defaultdict(dict)
    starred = defaultdict(set)
    for place, (character, *rest) in _rows(path):
        for item in " ".join(rest).split():
            spelling, _, weight = item.rstrip("*").partition(":")
            syllable = _syllable(spelling, place)
            try:
                weights[character][syllable] = float(weight)
            except ValueError:
                raise InputError(f"{place}: expected reading:weight, not {item!r}") from None
            if item.endswith("*"):
                starred[character].add(syllable)
    return dict(weights), dict(starred)


def own_word_readings(path: Path) -> dict[str, dict[Reading, float]]:
    words: dict[str, dict[Reading, float]] = {}
    for place, (word, *readings) in _rows(path):
        words[word] = {
            tuple(_symbol(spelling, place) for spelling in reading.split()): 0.3**rank
            for rank, reading in enumerate(readings)
        }
        if {len(reading) for reading in words[word]} != {len(word)}:
            raise InputError(f"{place}: expected a word and readings of one syllable a character")
    return words


def _rows(path: Path) -> Iterator[tuple[str, list[str]]]:
    for number, line in enumerate(read_lines(path), 1):
        if line.strip() and not line.startswith("#"):
            yield f"{path}, line {number}", line.strip().split("\t")


def _symbol(spelling: str, place: str) -> str:
    return spelling if spelling in SYMBOL_IDS else _syllable(spelling, place)


def _syllable(spelling: str, place: str) -> str:
    syllable = normalize_syllable(spelling)
    if syllable is None:
        raise InputError(f"{place}: {spelling!r} is not a pinyin syllable")
    return syllable


def _syllables(listed: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(normalize_syllable, listed.split(",")))))
