from collections.abc import Sequence

from imesys.conversion._lexicon import WordIndex
from imesys.core._lattice import Lattice

LONGEST_CLAUSE: int

class RivalFinder:
    def __init__(
        self, index: WordIndex, lattice: Lattice, typo_cost: float, mix_up_cost: float
    ) -> None: ...
    def rivals(
        self,
        clause: str,
        options: list[tuple[Sequence[tuple[int, float, bool, bool]], str]],
        before: int,
        after: int,
        n: int,
    ) -> list[str]: ...
