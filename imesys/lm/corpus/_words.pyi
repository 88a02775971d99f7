from collections.abc import Iterable

from imesys.errors import InputError

class MarkerError(InputError):
    line: int
    def __init__(self, marker: str, line: int = 0) -> None: ...

class WordTable:
    words: list[str]
    def __init__(self, words: Iterable[str]) -> None: ...
    def find(self, word: str) -> int: ...
    def encode(
        self, text: str, by_character: bool, grow: bool, keep_blank: bool, is_open: bool
    ) -> bytearray: ...
