"""What a source of candidates is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from imesys.ime.sources.tables import Tables


class Query(NamedTuple):
    keys: str
    #: The first few candidates that take all the keys, at least one, in Simplified characters.
    texts: Sequence[str]
    #: Gives Simplified text in the characters that the user writes.
    display: Callable[[str], str]
    shuangpin: bool = False
    #: The first candidate's syllables run together, if the keys spell each of them in full.
    pinyin: str = ""
    #: Whether they do, but perhaps for the last one.
    is_pinyin: bool = False
    #: Whether the first candidate is one word of the lexicon or of the user, without a slip.
    is_word: bool = False


class Place(Enum):
    #: Only for keys that spell no Chinese.
    FIRST = auto()
    SECOND = auto()
    #: After the likeliest words, and still on the first page.
    MIDDLE = auto()
    #: The last place on the first page.
    LAST = auto()
    NEXT_PAGE = auto()


class Extra(NamedTuple):
    """A candidate for all of the keys."""

    text: str
    place: Place
    note: str = ""


#: It runs at every key, so it must turn most keys down at a glance.
Source = Callable[[Query, Tables], Iterable[Extra]]
