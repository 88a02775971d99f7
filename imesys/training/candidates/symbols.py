"""Names for symbols and emoji: CLDR's annotations, and a list of our own."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from imesys.errors import InputError
from imesys.ime.sources.tables import Row
from imesys.text.reading import read_lines
from imesys.userdata.formats.entries import is_text

_MOST_SYMBOLS = 8
# A keyword of more symbols than this names their kind, such as 动物, and none of them.
_MOST_FOR_KEYWORD = 12
# The keywords of currencies are countries, and those of marks bring other scripts' marks.
_KINDS_WITH_KEYWORDS = ("Sm", "So")
# Pinyin this long has few homophones.
_FEWEST_SYLLABLES = 3


def symbol_rows(
    annotations: Path, own_list: Path, reading_of: Callable[[str], Sequence[str] | None]
) -> Iterator[Row]:
    """A name's symbols: ours, then the one that CLDR calls so, then those with that keyword."""
    symbols: defaultdict[str, list[str]] = defaultdict(list)
    for name, listed in _own_names(own_list):
        symbols[name] += listed
    named, by_keyword = _cldr_names(annotations)
    for name, symbol in named:
        symbols[name].append(symbol)
    for name, found in by_keyword.items():
        if len(name) > 1 and len(found) <= _MOST_FOR_KEYWORD:
            symbols[name] += found
    for name in list(symbols):
        if len(reading := reading_of(name) or ()) >= _FEWEST_SYLLABLES:
            symbols["".join(reading)] += symbols[name]
    for name, found in symbols.items():
        for rank, symbol in enumerate(list(dict.fromkeys(found))[:_MOST_SYMBOLS]):
            yield Row(name, rank, symbol)


def _own_names(path: Path) -> Iterator[tuple[str, list[str]]]:
    for number, line in enumerate(read_lines(path), 1):
        if line.strip() and not line.startswith("#"):
            names, _, symbols = line.partition("\t")
            if not (symbols.split() and is_text(symbols.replace("\t", " "))):
                raise InputError(f"{path}:{number}: expected names, a tab, and symbols")
            yield from ((name, symbols.split()) for name in names.split())


def _cldr_names(path: Path) -> tuple[list[tuple[str, str]], dict[str, list[str]]]:
    try:
        annotations = list(ElementTree.parse(path).iter("annotation"))
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: is not CLDR's XML: {error}") from None
    named, by_keyword = [], defaultdict(list)
    # Emoji go before the many arrows and operators that share their keywords.
    for annotation in sorted(annotations, key=lambda found: found.get("cp", "") < "\U0001f000"):
        if not _draws_safely(symbol := annotation.get("cp", "")):
            continue
        for name in filter(_is_chinese, map(str.strip, (annotation.text or "").split("|"))):
            if annotation.get("type") == "tts":
                named.append((name, symbol))
            elif unicodedata.category(symbol) in _KINDS_WITH_KEYWORDS:
                by_keyword[name].append(symbol)
    if not named:
        raise InputError(f"{path}: has no Chinese annotations; use CLDR's annotations/zh.xml")
    return named, by_keyword


def _draws_safely(symbol: str) -> bool:
    """Terminals disagree on the width of joined emoji, and a lone mark or skin tone is no text."""
    if len(symbol) != 1 or symbol.isascii() or unicodedata.bidirectional(symbol) in ("R", "AL"):
        return False
    return unicodedata.category(symbol)[0] in "LNPS" and not "\U0001f3fb" <= symbol <= "\U0001f3ff"


def _is_chinese(name: str) -> bool:
    return bool(name) and all("一" <= character <= "鿿" for character in name)
