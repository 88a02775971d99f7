"""What the input method remembers: words, habits and custom phrases.

A word has a count of picks. A habit is a run of equal choices for the same keys; the keys are
kept only as a digest. Each change has a revision number, by which a process finds what others
have changed.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import blake2b
from pathlib import Path
from sys import intern
from typing import NamedTuple, Self

from imesys.errors import InputError
from imesys.userdata.database import Store
from imesys.userdata.formats.entries import MOST_ENTRIES, Entry, Phrase, is_text

#: This many equal choices in a row put a word first for its keys.
HABIT_STREAK = 3
MOST_LEARNED_WORDS = 150_000
MOST_HABITS = 20_000

_REVISIONS_BETWEEN_TRIMS = 500


class Clock(NamedTuple):
    """The revisions of the last change, and of the last one that removed a word."""

    revision: int = 0
    last_removal: int = 0


class Lesson(NamedTuple):
    """What one commit teaches. `choice` is the word that all of `keys` became, if any."""

    picks: Sequence[Entry]
    keys: str = ""
    choice: Entry | None = None
    overruled: bool = False


class History:
    """A store's contents. Every method may raise StoreError."""

    def __init__(
        self,
        path: Path | None,
        *,
        writable: bool = True,
        repair: bool = True,
        patience: float = 30.0,
    ) -> None:
        """With `repair`, a damaged file is set aside, and `notice` says so."""
        self._store = Store(path, writable=writable, repair=repair, patience=patience)
        self.notice = self._store.notice

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    def was_replaced(self) -> bool:
        return self._store.was_replaced()

    def clock(self) -> Clock:
        return Clock(*self._store.query("SELECT revision, last_removal FROM clock")[0])

    def words(self, after: int = 0) -> Iterator[Entry]:
        """The words that changed after a revision, as they are at this call."""
        rows = self._store.query(
            "SELECT CAST(text AS TEXT), CAST(pinyin AS TEXT), CAST(picks AS INTEGER) FROM words"
            + (f" WHERE revision > {after:d}" if after else "")
        )
        return (
            Entry(text, tuple(map(intern, pinyin.split())), picks)
            for text, pinyin, picks in rows
            if is_text(text + pinyin)
        )

    def phrases(self) -> list[Phrase]:
        rows = self._store.query("SELECT keys, text FROM phrases ORDER BY keys, rowid")
        return [Phrase(keys, text) for keys, text in rows if is_text(f"{keys}{text}")]

    def offers(self, keys: str) -> list[Entry]:
        """The phrases for exactly these keys, which have no syllables; then the habitual word."""
        rows = self._store.query(
            "SELECT CAST(text AS TEXT), '' AS pinyin, rowid AS place FROM phrases WHERE keys = ?"
            " UNION ALL SELECT CAST(text AS TEXT), CAST(pinyin AS TEXT), 0 FROM habits"
            " WHERE keys_digest = ? AND streak >= ? ORDER BY pinyin, place",
            (keys, _digest(keys), HABIT_STREAK),
        )
        return [
            Entry(text, tuple(pinyin.split())) for text, pinyin, _ in rows if is_text(text + pinyin)
        ]

    def record(self, lesson: Lesson) -> None:
        digest = _digest(lesson.keys)
        # Taking the first candidate matters only where the user has overruled it before.
        choice_matters = lesson.overruled or self._store.query(
            "SELECT 1 FROM habits WHERE keys_digest = ? AND streak < ?", (digest, HABIT_STREAK)
        )
        if not (lesson.picks or choice_matters):
            return
        with self._change() as (connection, revision):
            connection.executemany(
                "INSERT INTO words VALUES (?, ?, 1, 0, ?) ON CONFLICT (text, pinyin)"
                " DO UPDATE SET picks = picks + 1, revision = excluded.revision",
                [(entry.text, " ".join(entry.syllables), revision) for entry in lesson.picks],
            )
            if lesson.choice:
                _record_choice(connection, digest, lesson.choice, lesson.overruled, revision)
            if revision % _REVISIONS_BETWEEN_TRIMS == 0:
                _trim(connection)

    def add(self, entries: Iterable[Entry], phrases: Iterable[Phrase] = ()) -> None:
        """Adds the user's own words, which are never trimmed. Adding twice is adding once."""
        with self._change() as (connection, revision):
            connection.executemany(
                "INSERT INTO words VALUES (?, ?, ?, 1, ?) ON CONFLICT (text, pinyin) DO UPDATE"
                " SET picks = max(picks, excluded.picks), own = 1, revision = excluded.revision",
                ((e.text, " ".join(e.syllables), e.picks, revision) for e in entries),
            )
            connection.executemany("INSERT OR IGNORE INTO phrases VALUES (?, ?)", phrases)
            (count,) = connection.execute(
                "SELECT (SELECT count(*) FROM words WHERE own) + (SELECT count(*) FROM phrases)"
            ).fetchone()
            if count > MOST_ENTRIES:
                raise InputError(f"that would make {count:,} words; the limit is {MOST_ENTRIES:,}")

    def remove(self, texts: Sequence[str], *, phrases: bool = True) -> list[str]:
        """Removes words, and `phrases` by their text or keys. Returns the texts that matched."""
        found = []
        with self._change() as (connection, _):
            for text in texts:
                before = connection.total_changes
                connection.execute("DELETE FROM words WHERE text = ?", (text,))
                connection.execute("DELETE FROM habits WHERE text = ?", (text,))
                if phrases:
                    connection.execute("DELETE FROM phrases WHERE ? IN (text, keys)", (text,))
                if connection.total_changes > before:
                    found.append(text)
            if found:
                connection.execute("UPDATE clock SET last_removal = revision")
        self._store.query("PRAGMA wal_checkpoint(TRUNCATE)")  # the log holds the words too
        return found

    @contextmanager
    def _change(self) -> Iterator[tuple[sqlite3.Connection, int]]:
        with self._store.transaction() as connection:
            connection.execute("UPDATE clock SET revision = revision + 1")
            yield connection, self.clock().revision


def _digest(keys: str) -> bytes:
    return blake2b(keys.encode(), digest_size=8).digest()


def _record_choice(
    connection: sqlite3.Connection, digest: bytes, choice: Entry, overruled: bool, revision: int
) -> None:
    """Lengthens the choice's streak and ends its rivals'. A habit yields only to a new habit."""
    row = connection.execute(
        "SELECT CAST(streak AS INTEGER) FROM habits WHERE keys_digest = ? AND text = ?",
        (digest, choice.text),
    ).fetchone()
    streak = min(row[0] + 1, HABIT_STREAK) if row else int(overruled)
    connection.execute(
        "DELETE FROM habits WHERE keys_digest = ? AND (streak < ? OR ?)",
        (digest, HABIT_STREAK, streak == HABIT_STREAK),
    )
    if streak:
        connection.execute(
            "INSERT INTO habits VALUES (?, ?, ?, ?, ?)",
            (digest, choice.text, " ".join(choice.syllables), streak, revision),
        )


def _trim(connection: sqlite3.Connection) -> None:
    """Drops the learned words and habits that were used longest ago."""
    connection.execute(
        "DELETE FROM habits WHERE revision <="
        " (SELECT revision FROM habits ORDER BY revision DESC LIMIT 1 OFFSET ?)",
        (MOST_HABITS,),
    )
    (count,) = connection.execute("SELECT count(*) FROM words WHERE NOT own").fetchone()
    if count > MOST_LEARNED_WORDS:
        # A tenth at once, since each removal makes every terminal compare all its words.
        connection.execute(
            "DELETE FROM words WHERE (text, pinyin) IN"
            " (SELECT text, pinyin FROM words WHERE NOT own ORDER BY revision LIMIT ?)",
            (count - MOST_LEARNED_WORDS * 9 // 10,),
        )
        connection.execute("UPDATE clock SET last_removal = revision")
