from collections.abc import Iterable, Sequence

from imesys.modelfile import Part

KIND: str
VERSION: int
LISTED: int

class UserIndex:
    def __init__(self, part: Part) -> None: ...
    def picks(self, text: str, reading: Sequence[str]) -> int | None: ...
    def lettered(self) -> list[tuple[str, ...]]: ...

def pack_index(rows: Iterable[tuple[str, str, int]]) -> dict[str, memoryview]: ...
