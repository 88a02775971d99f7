"""The SQLite file under the history: private, versioned, shared, and safe against a kill.

In write-ahead mode readers never wait for a writer, and a commit that has returned survives
the end of its process without a wait for the disk. A power cut can lose the latest commits,
but does not damage the file.
"""

import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from imesys.errors import ImesysError
from imesys.userdata.schema import MIGRATIONS, VERSION, VIEWS_OF_VERSION_1

_BUSY = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED}
# SQLITE_ERROR is a missing table or column; Python gives text that is not UTF-8 no code.
_DAMAGED = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR, 0}
_SECONDS_TO_OPEN = 10.0
_ROWS_A_FETCH = 500
_LOG_BYTES = 4 << 20
# A file of up to this size is checked in a few milliseconds.
_SMALL_BYTES = 1 << 20


class StoreError(ImesysError):
    """The store cannot be read or written."""


class BusyError(StoreError):
    """Another process is writing."""


class DamagedError(StoreError):
    """The file is not a whole store."""


class Store:
    """One connection. With no path, or no file to read, it is empty and lives in memory."""

    def __init__(
        self, path: Path | None, *, writable: bool, repair: bool, patience: float, thorough: bool
    ) -> None:
        """With `repair`, a damaged file is set aside, and `notice` says so.

        `patience` is how many seconds a write waits for another process's. Unless `thorough`, a
        large file is not checked now, and its damage shows only when a query meets it.
        """
        self.path = path
        self.notice = ""
        self._thorough = thorough
        try:
            self._open(writable)
        except DamagedError as error:
            # Another process may have set the file aside first, or written under our reading.
            if not self.was_replaced():
                if not (path and repair):
                    raise
                kept = _set_aside(path).name
                self.notice = f"{error}; it is kept as {kept}, and learning starts anew"
            self._open(writable)
        self.query(f"PRAGMA busy_timeout = {int(patience * 1000)}")

    def close(self) -> None:
        self._connection.close()

    def was_replaced(self) -> bool:
        """Whether the path names another file, or none, or a writer has come to an idle one."""
        if self._is_idle and _has_log(self.path):
            return True
        return _identify(self.path, with_time=self._is_idle) != self._identity

    def query(self, sql: str, values: Sequence[object] = ()) -> list[Any]:
        try:  # not `_translating`, which would cost as much as the query on each key
            return self._connection.execute(sql, values).fetchall()
        except sqlite3.Error as error:
            raise self._translate(error) from None

    def stream(self, sql: str, values: Sequence[object] = ()) -> Iterator[Any]:
        """As `query`, for more rows than should be in memory at once."""
        with self._translating():
            cursor = self._connection.execute(sql, values)
            while rows := cursor.fetchmany(_ROWS_A_FETCH):
                yield from rows

    def identity(self) -> tuple[int, ...] | None:
        """Changes whenever the main file does."""
        return _identify(self.path, with_time=True)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of the block's changes, or none."""
        with self._translating(), self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield self._connection

    def _open(self, writable: bool) -> None:
        with self._translating():
            if self.path and writable:
                _create_privately(self.path)
            # With no log there is no writer. Read-only mode would make side files, or fail to,
            # so the file is read as immutable: without locks, and blind to later changes.
            self._is_idle = not (writable or _has_log(self.path))
            self._identity = _identify(self.path, with_time=self._is_idle)
            mode = "immutable=1&mode=ro" if self._is_idle else "mode=rw" if writable else "mode=ro"
            self._connection = _connect(self.path if self._identity else None, mode)
            try:
                self._prepare(writable)
            except BaseException:
                self.close()
                raise

    def _prepare(self, writable: bool) -> None:
        version = self.query("PRAGMA user_version")[0][0]
        size = self.query("PRAGMA page_count")[0][0] * self.query("PRAGMA page_size")[0][0]
        is_due = self._thorough or size <= _SMALL_BYTES or (writable and version < VERSION)
        if version < 0 or (is_due and self.query("PRAGMA quick_check(1)") != [("ok",)]):
            raise DamagedError(f"{self.path} is damaged")
        if version > VERSION:
            raise StoreError(f"{self.path} was written by a newer imesys; upgrade to use it")
        if writable:
            self._use_write_ahead_log()
            self.query("PRAGMA synchronous = NORMAL")
            self.query("PRAGMA secure_delete = ON")  # a forgotten word leaves the file
            self.query(f"PRAGMA journal_size_limit = {_LOG_BYTES}")  # an import swells the log
        elif version == 0:  # its creator has not finished, or was killed
            self.close()
            self._connection = _connect(None)
        if version == 1 and not writable:
            for statement in VIEWS_OF_VERSION_1:
                self.query(statement)
        elif version < VERSION:
            self._migrate()
        self.query("SELECT position FROM words, phrases, habits, stamps LIMIT 0")
        if [tuple(map(type, row)) for row in self.query("SELECT * FROM clock")] != [(int, int)]:
            raise DamagedError(f"{self.path} is damaged")

    def _migrate(self) -> None:
        with self.transaction() as connection:
            ((version,),) = self.query("PRAGMA user_version")  # another process may have been first
            for number, statements in enumerate(MIGRATIONS[version:], version + 1):
                for statement in (*statements, f"PRAGMA user_version = {number}"):
                    connection.execute(statement)

    def _use_write_ahead_log(self) -> None:
        # When two processes switch a new file at once, SQLite fails one without waiting.
        deadline = time.monotonic() + _SECONDS_TO_OPEN
        while time.monotonic() < deadline:
            with suppress(BusyError):
                self.query("PRAGMA journal_mode = WAL")
                return
            time.sleep(0.01)

    @contextmanager
    def _translating(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise self._translate(error) from None
        except UnicodeDecodeError:  # SQLite's own message quoted a damaged schema
            raise DamagedError(f"{self.path} is damaged") from None
        except OSError as error:
            raise StoreError(f"{self.path}: {error.strerror}") from None

    def _translate(self, error: sqlite3.Error) -> StoreError:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in _BUSY:
            return BusyError(f"{self.path} is in use by another process; try again")
        if code in _DAMAGED:
            return DamagedError(f"{self.path} is damaged")
        if code == sqlite3.SQLITE_READONLY:
            return StoreError(f"{self.path} or its folder is read-only")
        return StoreError(f"{self.path}: {error}")


def _set_aside(path: Path) -> Path:
    """Renames a damaged store, with its log, and returns its new name."""
    name = f"{path.name}.damaged-{time.strftime('%Y%m%d')}-{os.urandom(3).hex()}"
    try:
        for suffix in ("-wal", "-shm", ""):
            with suppress(FileNotFoundError):
                path.with_name(path.name + suffix).rename(path.with_name(name + suffix))
    except OSError as error:
        raise StoreError(f"{path} is damaged, and cannot be moved: {error.strerror}") from None
    return path.with_name(name)


def _identify(path: Path | None, *, with_time: bool) -> tuple[int, ...] | None:
    try:
        found = path.stat() if path else None
    except OSError:
        return None
    return found and ((found.st_ino, found.st_mtime_ns) if with_time else (found.st_ino,))


def _has_log(path: Path | None) -> bool:
    return path is not None and os.access(f"{path}-wal", os.F_OK)


def _create_privately(path: Path) -> None:
    """SQLite gives its side files the mode of the main one."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Never open a file that exists: closing it would drop this process's locks on it.
    with suppress(FileExistsError):
        path.touch(mode=0o600, exist_ok=False)
    if path.is_file() and path.stat().st_mode & 0o077:
        with suppress(OSError):
            path.chmod(path.stat().st_mode & 0o700)


def _connect(path: Path | None, mode: str = "") -> sqlite3.Connection:
    address = f"{path.absolute().as_uri()}?{mode}" if path else ":memory:"
    return sqlite3.connect(
        address, timeout=_SECONDS_TO_OPEN, isolation_level=None, check_same_thread=False, uri=True
    )
