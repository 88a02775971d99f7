import numpy as np
from numpy.typing import NDArray

def fit(
    features: NDArray[np.uint32],
    allowed: NDArray[np.uint64],
    dropouts: NDArray[np.float32],
    dropped_columns: int,
    *,
    size: int,
    epochs: int,
    rate: float,
    inertia: float,
) -> NDArray[np.int8]: ...
