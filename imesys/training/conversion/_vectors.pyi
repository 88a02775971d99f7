import numpy as np
from numpy.typing import NDArray

NOISE: int

_Floats = NDArray[np.float32]

class VectorTrainer:
    def __init__(
        self, contexts: _Floats, targets: _Floats, biases: _Floats, gates: _Floats, rates: _Floats
    ) -> None: ...
    def learn(self, rows: NDArray[np.uint32], cuts: NDArray[np.uint8], rate: float) -> None: ...
