"""What a dictionary file holds, and the checks that every format shares."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from imesys.conversion.phrases import Phrase
from imesys.errors import InputError
from imesys.pinyin.alignment import HAN, LETTERS, fit_pinyin, split_spellings
from imesys.pinyin.syllables import normalize_syllable

LONGEST_WORD = 32
LONGEST_PHRASE = 1000
LONGEST_SHORTCUT = 32
LAST_POSITION = 99
MOST_ENTRIES = 2_000_000
#: More words than this at once are a general dictionary, not a list of the user's own.
FEW_WORDS = 1000

# Control characters, line separators, direction overrides, surrogates and decoding faults.
_NOT_TEXT = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffd]")
_SHORTCUT = re.compile(f"[A-Za-z]{{1,{LONGEST_SHORTCUT}}}")
_LONGEST_PINYIN = 16 * LONGEST_WORD
_REASONS_SHOWN = 5


class Entry(NamedTuple):
    """A word. It has no syllables if its file gave none; `picks` counts its uses."""

    text: str
    syllables: tuple[str, ...] = ()
    picks: int = 0


class UntypableError(InputError):
    """An entry that its format allows but that we cannot offer, such as a sign with no pinyin."""


@dataclass
class Dictionary:
    """A file's contents. `skipped` and `warnings` hold one-line messages."""

    entries: list[Entry] = field(default_factory=list)
    phrases: list[Phrase] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, item: Entry | Phrase) -> None:
        if isinstance(item, Entry):
            self.entries.append(item)
        else:
            self.phrases.append(item)

    def notices(self) -> list[str]:
        """The warnings, and the first few reasons for skipping."""
        notices = [*self.warnings, *(f"skipped {why}" for why in self.skipped[:_REASONS_SHOWN])]
        if len(self.skipped) > _REASONS_SHOWN:
            notices.append(f"skipped {len(self.skipped) - _REASONS_SHOWN:,} more")
        return notices

    def check_size(self, name: str) -> None:
        if len(self.entries) + len(self.phrases) + len(self.skipped) > MOST_ENTRIES:
            raise InputError(f"{name}: has more than {MOST_ENTRIES:,} entries, which is the limit")


def make_entry(text: str, pinyin: str = "", picks: int = 0) -> Entry:
    """A checked word. The pinyin may have tones, and its syllables may be run together."""
    _check_text(text, LONGEST_WORD)
    if not pinyin:
        if not (HAN.search(text) or LETTERS.search(text)):
            raise UntypableError(f"{text!r} has no Chinese characters, no letters and no pinyin")
        return Entry(text, (), picks)
    if (
        len(pinyin) <= _LONGEST_PINYIN
        and 0 < len(reading := fit_pinyin(text, pinyin)) <= LONGEST_WORD
    ):
        return Entry(text, reading, picks)
    if not HAN.fullmatch(text):
        raise UntypableError(f"{text!r} is not spelled in pinyin")
    spellings = split_spellings(pinyin)
    for spelling in spellings:
        if not normalize_syllable(spelling):
            raise InputError(f"{spelling[:40]!r} in {text!r} is not a pinyin syllable")
    raise InputError(f"{text!r} has {len(text)} characters but {len(spellings)} syllables")


def make_phrase(keys: str, text: str, position: int = 1) -> Phrase:
    """A checked custom phrase, which may have several lines."""
    _check_text(text.replace("\n", " "), LONGEST_PHRASE)
    if not _SHORTCUT.fullmatch(keys):
        raise InputError(f"a phrase's keys are 1 to {LONGEST_SHORTCUT} letters, not {keys[:40]!r}")
    return Phrase(keys, text, min(position, LAST_POSITION))


def is_text(text: str) -> bool:
    """Whether `text` is free of what could steer a terminal or end a line."""
    return not _NOT_TEXT.search(text)


def _check_text(text: str, longest: int) -> None:
    if not text.strip():
        raise InputError("the word is empty")
    if len(text) > longest:
        raise UntypableError(f"{text[:10]!r}... is longer than {longest} characters")
    if not is_text(text):
        raise InputError(f"{text[:40]!r} holds a control character or a damaged one")
