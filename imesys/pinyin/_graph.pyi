from collections.abc import Iterable
from typing import Any

from imesys.pinyin._latin import LatinLetters
from imesys.pinyin.styles import Style

CAPITAL: int
AFTER_BOUNDARY: int
TONED: int
DIGIT_BEFORE: int
DIGIT_AFTER: int

class SpellingTable:
    def __init__(self, spellings: Any, meanings: Any) -> None: ...

class SyllableGraph:
    def __init__(
        self,
        tables: Iterable[SpellingTable],
        syllable_costs: Any,
        latin: LatinLetters,
        style: Style,
    ) -> None: ...
    def list_steps(self, keys: bytes) -> list[tuple[int, int, int, int, float]]: ...
