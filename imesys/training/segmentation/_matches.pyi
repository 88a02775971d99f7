from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.core._double_array import DoubleArray

TALLY: np.dtype[Any]

def find(
    trie: DoubleArray, symbols: NDArray[np.uint16]
) -> tuple[NDArray[np.int32], NDArray[np.uint8], NDArray[np.uint32]]: ...
def word_nodes(
    trie: DoubleArray, symbols: NDArray[np.uint16], bounds: NDArray[np.int32]
) -> NDArray[np.uint32]: ...
def tally(
    trie: DoubleArray, symbols: NDArray[np.uint16], gaps: NDArray[np.uint8]
) -> NDArray[Any]: ...
