"""A character by the pinyin of its components, after `u`: uhuohuo is 炎.

A value of the table is the character, and then its pinyin with the tone.
"""

from collections.abc import Iterator

from imesys.ime.sources.source import Extra, Place, Query
from imesys.ime.sources.tables import Tables

_FEWEST_KEYS = 4
# Fewer are as likely to be a word that begins with the letter.
_FEWEST_KEYS_TO_COMPLETE = 6
_MOST_COMPLETIONS = 4


def offer(query: Query, tables: Tables) -> Iterator[Extra]:
    """In shuangpin u is an initial, so it takes a capital. The components are in full pinyin."""
    if query.keys[0] != ("U" if query.shuangpin else "u") or len(query.keys) < _FEWEST_KEYS:
        return
    names = query.keys[1:].replace("'", "")
    for value in tables.values("components", names):
        yield Extra(value[0], Place.LAST if query.is_word else Place.FIRST, value[1:])
    if not query.is_word and len(query.keys) >= _FEWEST_KEYS_TO_COMPLETE:
        longer = [value for key, value in tables.completions("components", names) if key != names]
        for value in longer[:_MOST_COMPLETIONS]:
            yield Extra(value[0], Place.SECOND, value[1:])
