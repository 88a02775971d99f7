"""Brings the user's words, from a dictionary file or the history, into a converter."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from imesys.conversion.converter import Converter, model_of
from imesys.errors import InputError
from imesys.userdata.formats.entries import Dictionary, Entry

if TYPE_CHECKING:
    from imesys.text.writing import FilePath

# A boost holds in every sentence, so it stays small, above all for a single character: it is
# a habit, not a boost, that puts a word first.
_NATS_PER_DOUBLING_OF_PICKS = 1.0
_MOST_NATS_FOR_WORD = 4.0
_MOST_NATS_FOR_CHARACTER = 1.0


def load_dictionary(converter: Converter, path: FilePath) -> list[str]:
    """Adds the words of a dictionary file of any format. Returns notices for the user."""
    from imesys.userdata.formats.files import read_dictionary

    dictionary = read_dictionary(path)
    supply_readings(dictionary, model_of(converter).reading_of)
    add_words(converter, dictionary.entries)
    return dictionary.notices()


def load_history(converter: Converter) -> list[str]:
    """Adds the user's learned and own words, and writes nothing. Returns notices for the user."""
    from imesys.userdata.database import StoreError
    from imesys.userdata.folders import history_path
    from imesys.userdata.history import History

    try:
        with History(history_path(), writable=False, repair=False) as history:
            add_words(converter, history.words())
    except StoreError as error:
        return [f"{error}; going on without your words"]
    return []


def supply_readings(
    dictionary: Dictionary, reading_of: Callable[[str], tuple[str, ...] | None]
) -> None:
    """Spells the entries that came without pinyin, and skips those with no known reading."""
    entries, dictionary.entries = dictionary.entries, []
    for entry in entries:
        if syllables := entry.syllables or reading_of(entry.text):
            dictionary.entries.append(Entry(entry.text, syllables, entry.picks))
        else:
            dictionary.skipped.append(f"{entry.text!r} has no known reading; give its pinyin")


def add_words(converter: Converter, entries: Iterable[Entry]) -> None:
    for text, syllables, picks in entries:
        try:
            converter.add_word(text, syllables, _boost(text, picks))
        except InputError:  # a store that something else has edited
            continue


def _boost(text: str, picks: int) -> float:
    most = _MOST_NATS_FOR_WORD if len(text) > 1 else _MOST_NATS_FOR_CHARACTER
    return min(_NATS_PER_DOUBLING_OF_PICKS * math.log2(1 + max(picks, 0)), most)
