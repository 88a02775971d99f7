"""Fits pinyin, as people write it, to the word that it spells."""

import re
from collections.abc import Callable
from sys import intern

from imesys.pinyin.syllables import SYMBOL_IDS, has_letters, normalize_syllable

HAN = re.compile("[〇\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]+")
LETTERS = re.compile("[A-Za-z]+")

_RUNS = re.compile(f"({LETTERS.pattern})|{HAN.pattern}")
_BETWEEN_SYLLABLES = re.compile(r"[\s'’]+")
_LONGEST_SPELLING = len("zhuang4")


def fit_pinyin(text: str, pinyin: str) -> tuple[str, ...]:
    """The reading that `pinyin` gives `text`, or nothing if it does not fit.

    The pinyin may have tones, and may be run together. Latin letters become capitals, so for 卡拉OK
    both `ka la ok` and `kalaOK` give ("ka", "la", "O", "K").
    """
    spellings = split_spellings(pinyin)
    is_chinese, is_lettered = HAN.fullmatch(text), LETTERS.search(text)
    is_spelled = all(map(SYMBOL_IDS.__contains__, spellings))
    if is_spelled and not text.isascii() and (is_lettered or not has_letters(spellings)):
        reading = tuple(map(intern, spellings))
    else:
        reading = _fit_runs(text, "".join(spellings)) if is_lettered else ()
        reading = reading or (spellings if is_spelled and is_lettered else _as_syllables(spellings))
    if reading and (len(reading) == len(text) or not is_chinese):
        return reading
    if not is_lettered:
        count = sum(map(len, HAN.findall(text)))
        return _split_syllables(spellings[0], count) if len(spellings) == 1 else ()
    # A word with no Chinese may have any letters for its keys, as C++ has cpp.
    keys = "".join(spellings)
    return tuple(keys.upper()) if LETTERS.fullmatch(keys) and not HAN.search(text) else ()


def usual_reading(
    text: str, reading_of: Callable[[str], tuple[str, ...] | None]
) -> tuple[str, ...]:
    """As `reading_of`, but Latin letters read as themselves, and digits beside them are silent."""
    if not LETTERS.search(text):
        return reading_of(text) or ()
    if any(character.isalpha() for character in _RUNS.sub("", text)):
        return ()
    readings = [
        tuple(run[0].upper()) if run[1] else reading_of(run[0]) or ()
        for run in _RUNS.finditer(text)
    ]
    return sum(readings, ()) if all(readings) else ()


def split_spellings(pinyin: str) -> tuple[str, ...]:
    return tuple(_BETWEEN_SYLLABLES.split(pinyin.strip(" '’")))


def _as_syllables(spellings: tuple[str, ...]) -> tuple[str, ...]:
    syllables = tuple(filter(None, map(normalize_syllable, spellings)))
    return syllables if len(syllables) == len(spellings) else ()


def _fit_runs(text: str, keys: str) -> tuple[str, ...]:
    """Each run of letters in `text` must be in `keys`, and syllables must fill the gaps."""
    reading: tuple[str, ...] = ()
    n_characters = 0
    for run in _RUNS.finditer(text):
        if not run[1]:
            n_characters += len(run[0])
            continue
        for start in range(n_characters * _LONGEST_SPELLING + 1):
            if keys[start : start + len(run[1])].lower() == run[1].lower():
                syllables = _split_syllables(keys[:start], n_characters)
                if len(syllables) == n_characters:
                    break
        else:
            return ()
        reading += (*syllables, *run[1].upper())
        keys, n_characters = keys[start + len(run[1]) :], 0
    syllables = _split_syllables(keys, n_characters)
    return reading + syllables if syllables or not (keys or n_characters) else ()


def _split_syllables(letters: str, count: int) -> tuple[str, ...]:
    """`letters` as exactly `count` syllables, or nothing.

    As in written pinyin, a consonant goes with the vowel after it: `fangan` is `fan gan`.
    """
    splits: dict[int, tuple[str, ...]] = {0: ()}
    for _ in range(count):
        longer: dict[int, tuple[str, ...]] = {}
        for start, syllables in sorted(splits.items()):
            for end in range(start + 1, min(start + _LONGEST_SPELLING, len(letters)) + 1):
                if syllable := normalize_syllable(letters[start:end]):
                    longer.setdefault(end, (*syllables, syllable))
        splits = longer
    return splits.get(len(letters), ())
