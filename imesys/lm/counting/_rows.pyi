import numpy as np
from numpy.typing import NDArray

def find_rows(
    starts: NDArray[np.uint32],
    words: NDArray[np.uint32],
    contexts: NDArray[np.int64],
    wanted: NDArray[np.uint32],
) -> NDArray[np.int64]: ...
def draw_numbers(counters: NDArray[np.uint32], rows: NDArray[np.uint32]) -> NDArray[np.uint32]: ...
