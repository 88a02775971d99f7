"""What a dictionary file holds, and the checks that every format shares."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from imesys.errors import InputError
from imesys.pinyin.syllables import normalize_syllable

LONGEST_WORD = 32
LONGEST_PHRASE = 1000
LONGEST_SHORTCUT = 32
MOST_ENTRIES = 500_000

_HAN = re.compile("[〇\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]+")
# Control characters, line separators, direction overrides, surrogates and decoding faults.
_NOT_TEXT = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffd]")
_SHORTCUT = re.compile(f"[a-z]{{1,{LONGEST_SHORTCUT}}}")
_BETWEEN_SYLLABLES = re.compile(r"[\s'’]+")
_LONGEST_SPELLING = len("zhuang4")
_REASONS_SHOWN = 5


class Entry(NamedTuple):
    """A word. It has no syllables if its file gave none; `picks` counts its uses."""

    text: str
    syllables: tuple[str, ...] = ()
    picks: int = 0


class Phrase(NamedTuple):
    """Any text, offered when exactly these keys are typed."""

    keys: str
    text: str


class UntypableError(InputError):
    """An entry that its format allows but that pinyin cannot type, such as `U盘 U pan`."""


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
        if not _HAN.search(text):
            raise UntypableError(f"{text!r} has no Chinese characters and no pinyin")
        return Entry(text, (), picks)
    all_han = _HAN.fullmatch(text)
    spellings = _BETWEEN_SYLLABLES.split(pinyin.strip(" '’"))
    syllables = tuple(filter(None, map(normalize_syllable, spellings)))
    if len(syllables) == len(spellings) <= LONGEST_WORD:
        if len(syllables) == len(text) or not all_han:
            return Entry(text, syllables, picks)
    elif not all_han:
        raise UntypableError(f"{text!r} is not spelled in pinyin")
    if len(spellings) == 1 and (syllables := _split(spellings[0], len(text))):
        return Entry(text, syllables, picks)
    for spelling in spellings:
        if not normalize_syllable(spelling):
            raise InputError(f"{spelling[:40]!r} in {text!r} is not a pinyin syllable")
    raise InputError(f"{text!r} has {len(text)} characters but {len(spellings)} syllables")


def make_phrase(keys: str, text: str) -> Phrase:
    """A checked custom phrase."""
    _check_text(text, LONGEST_PHRASE)
    if not _SHORTCUT.fullmatch(keys):
        raise InputError(
            f"a phrase's keys are 1 to {LONGEST_SHORTCUT} lower-case letters, not {keys[:40]!r}"
        )
    return Phrase(keys, text)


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


def _split(letters: str, count: int) -> tuple[str, ...]:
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
