from imesys.conversion._vectors import WordVectors
from imesys.conversion.tuning import Tuning

class NBest:
    def __init__(self, vectors: WordVectors | None, tuning: Tuning) -> None: ...
