"""Symbols and emoji, by their Chinese names: ≤ for 小于等于.

The table has each name in characters, so that it follows the word in any spelling and not the
word's homophones. A long or borrowed name is also there in pinyin, since the keys may convert to
something else.
"""

from collections.abc import Iterator

from imesys.ime.sources.source import Extra, Place, Query
from imesys.ime.sources.tables import Tables


def offer(query: Query, tables: Tables) -> Iterator[Extra]:
    for name in (*query.texts, query.pinyin):
        if name and (symbols := tables.values("symbols", name)):
            # One syllable has many characters, which need the first page more.
            places = [Place.LAST] if len(query.texts[0]) == 1 else [Place.MIDDLE] * 2
            for rank, symbol in enumerate(symbols):
                yield Extra(symbol, places[rank] if rank < len(places) else Place.NEXT_PAGE)
            return
