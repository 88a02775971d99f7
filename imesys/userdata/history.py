"""What the input method remembers: words, habits and custom phrases.

A word has a count of picks. A habit is a run of equal choices for the same keys; the keys are
kept only as a digest. Each change has a revision number, by which a process finds what others
have changed; `schema.py` has the tables.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import blake2b
from pathlib import Path
from sys import intern
from typing import NamedTuple, Self, TypeAlias

from imesys.conversion._user_index import LISTED
from imesys.conversion.phrases import Phrase
from imesys.errors import InputError
from imesys.userdata.database import Store
from imesys.userdata.formats.entries import FEW_WORDS, MOST_ENTRIES, Entry, is_text

#: This many equal choices in a row put a word first for its keys.
HABIT_STREAK = 3
#: A word with Latin letters that nobody picked is learned when it has been seen this often.
SIGHTINGS_TO_LEARN = 3
MOST_LEARNED_WORDS = 150_000
MOST_HABITS = 20_000

_REVISIONS_BETWEEN_TRIMS = 500
_MOST_STAMPS = 20_000
_ROW = "CAST(text AS TEXT), CAST(pinyin AS TEXT)"
_PHRASE = "CAST(keys AS TEXT), CAST(text AS TEXT), CAST(position AS INTEGER), is_template"

#: A word as it is stored: its text, its pinyin and its picks.
Row: TypeAlias = tuple[str, str, int]


class Mark(NamedTuple):
    """Names the words as they were at one revision."""

    revision: int
    stamp: str


class Offer(NamedTuple):
    """A candidate with a fixed position, from 1. A phrase has no syllables."""

    text: str
    syllables: tuple[str, ...] = ()
    position: int = 1


class Lesson(NamedTuple):
    """What one commit teaches. `choice` is the word that all of `keys` became, if any.

    `sighting` is a word with Latin letters, of which only a digest is kept until it recurs.
    """

    picks: Sequence[Entry]
    keys: str = ""
    choice: Entry | None = None
    overruled: bool = False
    sighting: Entry | None = None


class History:
    """A store's contents. Every method may raise StoreError."""

    def __init__(
        self,
        path: Path | None,
        *,
        writable: bool = True,
        repair: bool = True,
        patience: float = 30.0,
        thorough: bool = True,
    ) -> None:
        """The options are those of `Store`."""
        self._store = Store(
            path, writable=writable, repair=repair, patience=patience, thorough=thorough
        )
        self.path = path
        self.notice = self._store.notice

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    def was_replaced(self) -> bool:
        return self._store.was_replaced()

    def mark(self) -> Mark:
        revision = self._revision()
        return Mark(revision, self._stamp(revision))

    def vouches_for(self, mark: tuple[int, object]) -> bool:
        """Whether the words at that mark, with the rows after it, are the words of today."""
        return self._stamp(mark[0]) == mark[1]

    def rows(self, after: int, most: int) -> list[Row]:
        """Some of the words that changed after a revision."""
        rows = self._store.query(
            f"SELECT {_ROW}, CAST(picks AS INTEGER) FROM words WHERE revision > ? LIMIT ?",
            (after, most),
        )
        return list(filter(_is_whole, rows))

    def all_rows(self) -> Iterator[Row]:
        """A word without picks has LISTED for them if it came with a general dictionary."""
        rows = self._store.stream(
            f"SELECT {_ROW}, CASE WHEN picks <= 0 AND revision IN"
            " (SELECT revision FROM words GROUP BY revision HAVING count(*) > ?)"
            " THEN ? ELSE CAST(picks AS INTEGER) END FROM words",
            (FEW_WORDS, LISTED),
        )
        return filter(_is_whole, rows)

    def words(self) -> Iterator[Entry]:
        """The words as they are at this call."""
        rows = self._store.query(f"SELECT {_ROW}, CAST(picks AS INTEGER) FROM words")
        return (
            Entry(text, tuple(map(intern, pinyin.split())), picks)
            for text, pinyin, picks in filter(_is_whole, rows)
            if is_text(text + pinyin)
        )

    def phrases(self) -> list[Phrase]:
        rows = self._store.query(f"SELECT {_PHRASE} FROM phrases ORDER BY keys, position, rowid")
        return _phrases(rows)

    def offers(self, keys: str) -> list[Offer]:
        """The phrases for exactly these keys and the habitual word, by their positions."""
        rows = self._store.query(
            f"SELECT {_PHRASE}, NULL, rowid FROM phrases WHERE keys = ?"
            " UNION ALL SELECT '', CAST(text AS TEXT), 1, 0, CAST(pinyin AS TEXT), 0 FROM habits"
            " WHERE keys_digest = ? AND streak >= ?",
            (keys, _digest(keys), HABIT_STREAK),
        )
        # Sorting in SQL would cost more than the query, on every key.
        rows.sort(key=lambda row: (row[2] or 0, row[4] or "", row[5]))
        return [
            Offer(phrase.current_text(), tuple((row[4] or "").split()), phrase.position)
            for row in rows
            for phrase in _phrases([row[:4]])
            if is_text(row[4] or "")
        ]

    def record(self, lesson: Lesson) -> None:
        digest = _digest(lesson.keys)
        # Taking the first candidate matters only where the user has overruled it before.
        choice_matters = lesson.overruled or self._store.query(
            "SELECT 1 FROM habits WHERE keys_digest = ? AND streak < ?", (digest, HABIT_STREAK)
        )
        if not (lesson.picks or choice_matters or lesson.sighting):
            return
        with self._change() as (connection, revision):
            picks = list(lesson.picks)
            if lesson.sighting and _recurs(connection, lesson.sighting, revision):
                picks.append(lesson.sighting)
            connection.executemany(
                "INSERT INTO words (text, pinyin, picks, own, revision, since)"
                f" VALUES (?, ?, 1, 0, {revision}, {revision}) ON CONFLICT (text, pinyin)"
                " DO UPDATE SET picks = picks + 1, revision = excluded.revision",
                [(entry.text, " ".join(entry.syllables)) for entry in picks],
            )
            if lesson.choice:
                _record_choice(connection, digest, lesson.choice, lesson.overruled, revision)
            if revision % _REVISIONS_BETWEEN_TRIMS == 0:
                _trim(connection, revision)

    def add(self, entries: Iterable[Entry], phrases: Iterable[Phrase] = ()) -> None:
        """Adds the user's own words, which are never trimmed. Adding twice is adding once."""
        rows = [(entry.text, " ".join(entry.syllables), entry.picks) for entry in entries]
        # A general dictionary must not make one of the user's words count as merely listed.
        is_general = len(rows) > FEW_WORDS
        with self._change() as (connection, revision):
            connection.executemany(
                "INSERT INTO words (text, pinyin, picks, own, revision, since)"
                f" VALUES (?, ?, ?, 1, {revision}, {revision}) ON CONFLICT (text, pinyin) DO UPDATE"
                " SET picks = max(picks, excluded.picks), own = 1, revision = excluded.revision"
                + " WHERE NOT own OR picks < excluded.picks"
                * is_general,
                rows,
            )
            connection.executemany(
                "INSERT INTO phrases VALUES (?, ?, ?, ?) ON CONFLICT (keys, text) DO UPDATE"
                " SET position = excluded.position, is_template = excluded.is_template",
                phrases,
            )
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
            revision = self._revision()
            yield connection, revision
            connection.execute("REPLACE INTO stamps VALUES (?, random())", (revision,))

    def _revision(self) -> int:
        return int(self._store.query("SELECT revision FROM clock")[0][0])

    def _stamp(self, revision: int) -> str:
        """Without a stamp, as in version 1, a mark holds only until anything changes."""
        rows = self._store.query("SELECT stamp FROM stamps WHERE revision = ?", (revision,))
        return str(rows[0][0] if rows else (self._store.identity(), self._revision()))


def _is_whole(row: tuple[object, ...]) -> bool:
    """Damage can leave a NULL anywhere."""
    return None not in row


def _phrases(rows: Iterable[tuple[str, str, int, object]]) -> list[Phrase]:
    return [
        Phrase(keys, text, position, bool(is_template))
        for keys, text, position, is_template in filter(_is_whole, rows)
        if is_text(keys + text.replace("\n", ""))
    ]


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


def _recurs(connection: sqlite3.Connection, word: Entry, revision: int) -> bool:
    """Counts a sighting, as a habit with no text. True for the one that makes the word learned."""
    digest = _digest(f"\0{word.text}")
    (count,) = connection.execute(
        "SELECT 1 + total(streak) FROM habits WHERE keys_digest = ?", (digest,)
    ).fetchone()
    connection.execute("DELETE FROM habits WHERE keys_digest = ?", (digest,))
    if count < SIGHTINGS_TO_LEARN:
        connection.execute("INSERT INTO habits VALUES (?, '', '', ?, ?)", (digest, count, revision))
    return bool(count >= SIGHTINGS_TO_LEARN)


def _trim(connection: sqlite3.Connection, revision: int) -> None:
    """Drops the learned words and habits that were used longest ago."""
    connection.execute("DELETE FROM stamps WHERE revision < ?", (revision - _MOST_STAMPS,))
    connection.execute(
        "DELETE FROM habits WHERE revision <="
        " (SELECT revision FROM habits ORDER BY revision DESC LIMIT 1 OFFSET ?)",
        (MOST_HABITS,),
    )
    (count,) = connection.execute("SELECT count(*) FROM words WHERE NOT own").fetchone()
    if count > MOST_LEARNED_WORDS:
        # A tenth at once, since a removal has the index built anew.
        connection.execute(
            "DELETE FROM words WHERE (text, pinyin) IN"
            " (SELECT text, pinyin FROM words WHERE NOT own ORDER BY revision LIMIT ?)",
            (count - MOST_LEARNED_WORDS * 9 // 10,),
        )
        connection.execute("UPDATE clock SET last_removal = revision")
