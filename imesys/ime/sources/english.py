"""English words and names from their first letters, in their usual case: javasc, JavaScript.

The table's keys are in lower case. A value is the word as it is written, or empty if that is
the key.
"""

from collections.abc import Iterator

from imesys.ime.sources.source import Extra, Place, Query
from imesys.ime.sources.tables import Tables

FEWEST_LETTERS = 4

# Short pinyin begins English words all the time: chan, shit(ou), dang.
_FEWEST_LETTERS_OF_PINYIN = 6


def offer(query: Query, tables: Tables) -> Iterator[Extra]:
    keys = query.keys
    if len(keys) < (_FEWEST_LETTERS_OF_PINYIN if query.is_pinyin else FEWEST_LETTERS):
        return
    start = keys.lower()
    if not (found := tables.completions("english", start)):
        return
    words = [value or start for value in tables.values("english", start)]
    if not query.is_word or query.texts[0] != keys:  # after a whole word, digits are text: python3
        words += [value or key for key, value in found if key != start]
    places = [Place.LAST] if query.is_pinyin else [Place.SECOND, Place.MIDDLE]
    cased = (_in_case_of(keys, word) for word in words)
    yield from map(Extra, (word for word in cased if word != query.texts[0]), places)


def _in_case_of(keys: str, word: str) -> str:
    """Capitals that were typed are kept, unless the word has capitals of its own."""
    if keys.isupper():
        return word.upper()
    return keys + word[len(keys) :] if word.islower() else word


def is_english(keys: str, tables: Tables) -> bool:
    return bool(tables.values("english", keys.lower()))
