import numpy as np
from numpy.typing import NDArray

class BoundaryTrainer:
    weights: memoryview
    shape_weights: memoryview
    length_weights: memoryview
    rate: float
    dropout: float
    gap_share: float
    inertia: float
    def __init__(
        self,
        symbols: NDArray[np.uint16],
        gaps: NDArray[np.uint8],
        starts: NDArray[np.int32],
        lengths: NDArray[np.uint8],
        patterns: NDArray[np.int32],
        held_out: NDArray[np.int32],
        attributes: NDArray[np.int32],
        alphabet: int,
    ) -> None: ...
    def learn(self, passages: NDArray[np.int32]) -> None: ...
