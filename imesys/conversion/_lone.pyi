from imesys.conversion.tuning import Tuning
from imesys.modelfile import Part

KIND: str
VERSION: int

class LoneWords:
    def __init__(self, part: Part | None, tuning: Tuning, bonus: float) -> None: ...
