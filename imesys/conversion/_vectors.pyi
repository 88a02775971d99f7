from imesys.conversion._lexicon import WordIndex
from imesys.conversion.tuning import Tuning
from imesys.modelfile import Part

KIND: str
VERSION: int
SHAPE: tuple[int, int]

class WordVectors:
    def __init__(self, part: Part) -> None: ...

class VectorScorer:
    def __init__(self, vectors: WordVectors | None, index: WordIndex, tuning: Tuning) -> None: ...
