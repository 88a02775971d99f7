from typing import Any

CODES: int

class LatinLetters:
    def __init__(self, costs: Any) -> None: ...
    def add_run(self, before: bytes, run: bytes, after: bytes) -> None: ...
