from imesys.conversion._nbest import NBest
from imesys.conversion._vocabulary import TypableWords
from imesys.conversion.tuning import Tuning
from imesys.core._lattice import Lattice
from imesys.pinyin._graph import SyllableGraph

Match = tuple[str | None, int, list[tuple[int, int]]]

class Matcher:
    def __init__(
        self,
        vocabulary: TypableWords,
        graph: SyllableGraph,
        lattice: Lattice,
        n_best: NBest,
        tuning: Tuning,
    ) -> None: ...
    def build_graph(self, keys: bytes, rough_start: int, rough_end: int, digits: int) -> float: ...
    def decode(
        self, context: tuple[int, ...], ending: tuple[int, float], is_open: bool
    ) -> float: ...
