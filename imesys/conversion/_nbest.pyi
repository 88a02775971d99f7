from imesys.conversion._lexicon import WordIndex
from imesys.conversion._lone import LoneWords
from imesys.conversion._vectors import WordVectors
from imesys.conversion.tuning import Tuning

class NBest:
    def __init__(
        self, vectors: WordVectors | None, index: WordIndex, lone: LoneWords, tuning: Tuning
    ) -> None: ...
