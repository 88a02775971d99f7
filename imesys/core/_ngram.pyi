from collections.abc import Iterable
from typing import Any

from imesys.core._table import MappedTable
from imesys.modelfile import Part

MAX_ORDER: int
UNKNOWN_ID: int
START_ID: int
END_ID: int

class NgramTrie:
    tables: list[MappedTable]
    def __init__(self, part: Part) -> None: ...
    @property
    def order(self) -> int: ...
    def log_probs(self, words: Iterable[int]) -> list[float]: ...
    def next_log_probs(self, context: Iterable[int], words: Any) -> list[float]: ...
