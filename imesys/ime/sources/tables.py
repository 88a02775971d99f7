"""The sources' tables: one model part that holds a marisa-trie for each, mapped in place.

A trie's entries are `key<TAB>rank<TAB>value`, where the rank is one character. So the prefix
"huohuo<TAB>" finds a key's values, and "huohuo" also those of the keys that go on from it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from marisa_trie import Trie

from imesys import modelfile
from imesys.modelfile import Part, write_part

FILE = "candidates.part"
KIND = "candidates"
VERSION = 1
#: Ranks go from 0, the best, up to this.
LAST_RANK = 90

_SHIPPED = Path(modelfile.__file__).with_name("model")
_TABLES = ("symbols", "english", "components")
_FIRST_RANK_CODE = ord("!")
# A trie gives the branches with the most weight first, so the best completions come early.
_COMPLETIONS_READ = 12


class Row(NamedTuple):
    key: str
    rank: int
    value: str


class Tables:
    """A model folder without the part uses the built-in one, which fits any lexicon."""

    def __init__(self, folder: Path) -> None:
        path = folder / FILE
        part = Part(path if path.exists() else _SHIPPED / FILE, KIND, VERSION)
        # The tries point into these, and do not keep them alive.
        self._arrays = {name: part.array(name, "B") for name in _TABLES}
        try:
            self._tries = {name: Trie().map(array) for name, array in self._arrays.items()}
        except (RuntimeError, ValueError):
            raise part.damaged("a table cannot be read") from None

    def values(self, table: str, key: str) -> list[str]:
        """The values of `key`, best first."""
        entries = self._tries[table].keys(f"{key}\t")
        return [entry[len(key) + 3 :] for entry in sorted(entries)] if entries else []

    def completions(self, table: str, start: str) -> list[tuple[str, str]]:
        """A few of the best keys that begin with `start`, each with a value, best first."""
        entries = islice(self._tries[table].iterkeys(start), _COMPLETIONS_READ)
        rows = sorted((entry.split("\t", 2) for entry in entries), key=lambda row: row[1])
        return [(key, value) for key, _, value in rows]


def write_tables(folder: Path, tables: Mapping[str, Iterable[Row]]) -> None:
    arrays = {}
    for name in _TABLES:
        rows = sorted(tables[name])
        entries = [f"{key}\t{chr(_FIRST_RANK_CODE + rank)}\t{value}" for key, rank, value in rows]
        weights = [2 ** (-row.rank / 4) for row in rows]
        arrays[name] = Trie(entries, weights=weights).tobytes()
    write_part(folder / FILE, KIND, VERSION, {}, arrays)
