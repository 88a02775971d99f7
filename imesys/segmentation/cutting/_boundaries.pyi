from enum import IntEnum
from typing import Any

from imesys.core._double_array import DoubleArray

GAP_LANES: int
LANES: int
WORD_LANE: int
FLAG_LANE: int
MAX_WORD: int
SHAPE_LENGTHS: int
SCALE: int

class Flag(IntEnum):
    WORD = ...
    DERIVED = ...
    SURNAME = ...
    FULL_NAME = ...
    NO_NAME = ...
    FOREIGN = ...
    PLACE_SUFFIX = ...
    VERBAL = ...

class Patterns:
    trie: DoubleArray
    def __init__(
        self,
        trie: DoubleArray,
        clusters: Any,
        pair_weights: Any,
        shape_weights: Any,
        length_weights: Any,
    ) -> None: ...
    def word_node(self, key: str) -> int: ...
