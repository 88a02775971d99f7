"""Brings the user's words, from a dictionary file or the history, into a converter."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from imesys.conversion._user_index import LISTED, UserIndex
from imesys.conversion.converter import Converter, model_of
from imesys.pinyin.alignment import usual_reading
from imesys.userdata.formats.entries import FEW_WORDS, Dictionary, Entry
from imesys.userdata.index import index_in_memory, index_path, take_snapshot

if TYPE_CHECKING:
    from imesys.conversion.phrases import Phrase
    from imesys.text.writing import FilePath
    from imesys.userdata.history import History, Mark, Row

# Recent words are packed again after each change. A terminal lets them grow further than a
# start does, so that the index is seldom rebuilt in the middle of typing.
_MOST_RECENT_WORDS = 3 * FEW_WORDS


class StoredWords:
    """The words of a history, as a converter holds them."""

    def __init__(self, converter: Converter) -> None:
        self._model = model_of(converter)
        self._seen: Mark | None = None
        self._file_state: tuple[int, ...] = ()
        self._older: UserIndex | None = None
        self._recent: UserIndex | None = None
        self._recent_rows: dict[tuple[str, str], Row] = {}

    def update(self, history: History) -> None:
        """Takes in what has changed, here or in another process."""
        mark, seen = history.mark(), self._seen
        if self._was_overwritten(history):
            seen = None
        if mark == seen:
            return
        rows = None
        if seen and history.vouches_for(seen) and len(self._recent_rows) <= _MOST_RECENT_WORDS:
            rows = history.rows(after=seen.revision, most=FEW_WORDS + 1)
        if rows is None or len(rows) > FEW_WORDS:
            self._replace(*take_snapshot(history))
            self._file_state = _file_state(history)
        elif rows:
            self._replace(self._older, [*self._recent_rows.values(), *rows])
        self._seen = mark

    def withdraw(self) -> None:
        """Takes the words out of the converter."""
        self._replace(None, [])
        self._seen = None

    def picks(self, text: str, reading: tuple[str, ...]) -> int | None:
        """As `UserIndex.picks`."""
        for index in (self._recent, self._older):
            if index and (picks := index.picks(text, reading)) is not None:
                return picks
        return None

    def _replace(self, older: UserIndex | None, rows: list[Row]) -> None:
        recent = index_in_memory(now.values()) if (now := {row[:2]: row for row in rows}) else None
        for old, new in ((self._older, older), (self._recent, recent)):
            if old is not new:
                self._model.vocabulary.swap_index(old, new)
        gone = self._recent_rows.keys() - now.keys()
        self._older, self._recent, self._recent_rows = older, recent, now
        for text, pinyin in gone:
            if self.picks(text, tuple(pinyin.split())) is None:
                self._model.forget(text)

    def _was_overwritten(self, history: History) -> bool:
        """Whether something has written into the very file that is mapped, as `cp` does."""
        if not (self._older and self._file_state):
            return False
        state = _file_state(history)
        return state[:1] == self._file_state[:1] and state != self._file_state


def load_dictionary(converter: Converter, path: FilePath) -> list[str]:
    """Adds the words and phrases of a dictionary of any format. Returns notices for the user."""
    from imesys.userdata.formats.files import read_dictionary

    dictionary = read_dictionary(path)
    supply_readings(dictionary, model_of(converter).reading_of)
    model_of(converter).vocabulary.swap_index(None, index_in_memory(_rows(dictionary.entries)))
    _add_phrases(converter, dictionary.phrases)
    return dictionary.notices()


def load_history(converter: Converter) -> list[str]:
    """Adds the user's words and phrases, and leaves the history as it is. Returns notices."""
    from imesys.userdata.database import StoreError
    from imesys.userdata.folders import history_path
    from imesys.userdata.history import History

    try:
        with History(history_path(), writable=False, repair=False, thorough=False) as history:
            StoredWords(converter).update(history)
            _add_phrases(converter, history.phrases())
    except StoreError as error:
        return [f"{error}; going on without your words"]
    return []


def supply_readings(
    dictionary: Dictionary, reading_of: Callable[[str], tuple[str, ...] | None]
) -> None:
    """Spells the entries that came without pinyin, and skips those with no known reading."""
    entries, dictionary.entries = dictionary.entries, []
    for entry in entries:
        if entry.syllables:
            dictionary.entries.append(entry)
        elif reading := usual_reading(entry.text, reading_of):
            dictionary.entries.append(entry._replace(syllables=reading))
        else:
            dictionary.skipped.append(f"{entry.text!r} has no known reading; give its pinyin")


def _rows(entries: list[Entry]) -> Iterable[Row]:
    unpicked = LISTED if len(entries) > FEW_WORDS else 0
    return ((text, " ".join(reading), picks or unpicked) for text, reading, picks in entries)


def _add_phrases(converter: Converter, phrases: Iterable[Phrase]) -> None:
    for phrase in phrases:
        model_of(converter).vocabulary.phrases.setdefault(phrase.keys, []).append(phrase)


def _file_state(history: History) -> tuple[int, ...]:
    try:
        found = index_path(history.path).stat() if history.path else None
    except OSError:
        return ()
    return (found.st_ino, found.st_size, found.st_mtime_ns) if found else ()
