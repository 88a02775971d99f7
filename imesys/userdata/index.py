"""The index beside the history, which lets any number of words cost nothing at the start.

The history is the truth. The index is a copy of its words at one revision, and counts only while
the history vouches for that revision's stamp. What has changed since then is read from the
history. An index that is missing, damaged, stale or far behind is built anew. It is replaced whole,
so other terminals go on with the one that they have mapped.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from imesys.conversion._user_index import KIND, VERSION, UserIndex, pack_index
from imesys.errors import ImesysError
from imesys.modelfile import MemoryPart, Part, write_part
from imesys.userdata.formats.entries import FEW_WORDS

if TYPE_CHECKING:
    from imesys.userdata.history import History, Mark, Row


class Snapshot(NamedTuple):
    """All of a history's words: an index, if there are many, and the rows that changed since."""

    older: UserIndex | None
    recent: list[Row]


def index_path(history_path: Path) -> Path:
    return history_path.with_name(f"{history_path.name}.index")


def index_in_memory(rows: Iterable[Row]) -> UserIndex:
    return UserIndex(MemoryPart({}, pack_index(rows)))


def take_snapshot(history: History) -> Snapshot:
    """Brings the index up to date if need be. Where it cannot be written, it stays in memory."""
    path = index_path(history.path) if history.path else None
    index, revision = (path and _open(path, history)) or (None, -1)
    recent = history.rows(after=revision, most=FEW_WORDS + 1)
    if len(recent) <= FEW_WORDS:
        if path and not index:
            _delete(path)  # it may hold words that were removed
        return Snapshot(index, recent)
    mark = history.mark()
    arrays = pack_index(history.all_rows())
    if path and _write(path, mark, arrays):
        if not history.vouches_for(mark):  # a word was removed meanwhile
            _delete(path)
        elif (written := _open(path, history)) and written[1] == mark.revision:
            return Snapshot(written[0], [])
    return Snapshot(UserIndex(MemoryPart({}, arrays)), [])


def _open(path: Path, history: History) -> tuple[UserIndex, int] | None:
    """The index in the file and its revision, if it is whole and the history vouches for it."""
    if not path.is_file():
        return None
    try:
        part = Part(path, KIND, VERSION)
        index = UserIndex(part)
    except ImesysError:
        return None
    revision, stamp = part.meta.get("revision"), part.meta.get("stamp")
    if part.version != VERSION or type(revision) is not int or not 0 <= revision < 1 << 62:
        return None
    return (index, revision) if history.vouches_for((revision, stamp)) else None


def _write(path: Path, mark: Mark, arrays: dict[str, memoryview]) -> bool:
    _delete(path)
    try:
        path.touch(mode=0o600)  # the new file takes the mode of the one that it replaces
        write_part(path, KIND, VERSION, mark._asdict(), arrays)
        path.chmod(0o600)
    except (OSError, ImesysError):
        return False
    return True


def _delete(path: Path) -> None:
    """Unfinished indexes go too. If one is still being written, its writer does without it."""
    with suppress(OSError):
        if any(file.name.startswith(path.name) for file in path.parent.iterdir()):
            from imesys.text.writing import remove_drafts

            path.unlink(missing_ok=True)
            remove_drafts([path])
