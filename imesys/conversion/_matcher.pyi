from imesys.conversion._vectors import Reranker
from imesys.conversion._vocabulary import Vocabulary
from imesys.conversion.model import Tuning
from imesys.core._lattice import Lattice
from imesys.pinyin._graph import SyllableGraph

Spelled = tuple[str | None, int, list[tuple[int, int]]]

class Matcher:
    def __init__(
        self,
        vocabulary: Vocabulary,
        graph: SyllableGraph,
        lattice: Lattice,
        reranker: Reranker,
        tuning: Tuning,
    ) -> None: ...
    def spell(self, keys: bytes, rough_start: int, rough_end: int) -> float: ...
    def read(self, context: tuple[int, ...], ending: tuple[int, float]) -> float: ...
