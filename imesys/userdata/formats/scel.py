"""Sogou's binary `.scel` cell dictionaries, and QQ's `.qcel`, which have the same layout.

After a fixed header come a table of syllables and groups of homophones. Newer files add
phrases, and a list of words to suppress, which is never read. Integers are little-endian,
text is UTF-16, and each text or list follows its length in bytes.
"""

import string
import struct
from collections.abc import Iterator

from imesys.errors import InputError
from imesys.pinyin.syllables import NASALS, SYLLABLES
from imesys.userdata.formats.entries import (
    LONGEST_WORD,
    MOST_ENTRIES,
    Dictionary,
    make_entry,
    make_phrase,
)

SUFFIXES = (".scel", ".qcel")
SIGNATURE = b"\x40\x15\0\0"

_PHRASE_SECTION = 0x5C
_GROUP_COUNT = 0x120
_SYLLABLE_TABLE = 0x1540
_PHRASE_FLAGS = 17

# A file may leave its table out: it is then Sogou's 413 syllables, the letters and the digits.
_STANDARD_TABLE = (
    *sorted(
        syllable.replace("ve", "ue")
        for syllable in SYLLABLES
        if syllable not in (*NASALS, "biang", "cei")
    ),
    *string.ascii_uppercase,
    *string.digits,
)


def read_scel(name: str, data: bytes) -> Dictionary:
    if not data.startswith(SIGNATURE):
        raise InputError(f"{name}: is not a Sogou dictionary; its download may have failed")
    dictionary = Dictionary()
    for offset, text, code, is_pinyin in _Reader(name, data).records():
        try:
            dictionary.add(make_entry(text, code) if is_pinyin else make_phrase(code, text))
        except InputError as error:  # nobody can mend a binary file, so take the rest
            dictionary.skipped.append(f"{name}, byte {offset}: {error}")
        dictionary.check_size(name)
    return dictionary


class _Reader:
    def __init__(self, name: str, data: bytes) -> None:
        self._name = name
        self._data = data
        self._offset = 0
        self._syllables: dict[int, str] = {}

    def records(self) -> Iterator[tuple[int, str, str, bool]]:
        """Each entry's offset, text and code, and whether the code is pinyin or plain keys."""
        self._offset = _PHRASE_SECTION
        phrase_count, phrase_offset = self._count(), self._number(4)
        self._offset = _GROUP_COUNT
        group_count = self._count()

        self._offset = _SYLLABLE_TABLE
        table = {self._number(2): self._text() for _ in range(self._count())}
        self._syllables = table or dict(enumerate(_STANDARD_TABLE))

        for _ in range(group_count):
            word_count, pinyin = self._number(2), self._pinyin()
            for _ in range(word_count):
                yield self._offset, self._text(), pinyin, True
                self._take(self._number(2))  # a rank within the file, not a count

        self._offset = phrase_offset
        for _ in range(phrase_count):
            offset, is_pinyin = self._offset, self._take(_PHRASE_FLAGS)[2] == 1
            code = self._pinyin() if is_pinyin else self._text()
            yield offset, self._text(), code, is_pinyin

    def _take(self, size: int) -> bytes:
        start, self._offset = self._offset, self._offset + size
        if self._offset > len(self._data):
            raise InputError(
                f"{self._name}, byte {min(start, len(self._data))}: the file is cut short or "
                "damaged; download it again"
            )
        return self._data[start : self._offset]

    def _number(self, size: int) -> int:
        return int.from_bytes(self._take(size), "little")

    def _count(self) -> int:
        if (count := self._number(4)) > MOST_ENTRIES:
            raise InputError(
                f"{self._name}, byte {self._offset - 4}: claims {count:,} entries; "
                f"it is damaged, or over the limit of {MOST_ENTRIES:,}"
            )
        return count

    def _text(self) -> str:
        return self._take(self._number(2)).decode("utf-16-le", "replace")

    def _pinyin(self) -> str:
        packed = self._take(self._number(2))
        indexes = struct.unpack_from(f"<{len(packed) // 2}H", packed)
        # Digits and unknown indexes make the word one that pinyin does not spell.
        spellings = (self._syllables.get(index, "?") for index in indexes[: LONGEST_WORD + 1])
        return " ".join(s if s.isalpha() and len(s) < 8 else "?" for s in spellings)
