import numpy as np
from numpy.typing import NDArray

from imesys.lm.corpus._words import WordTable

class EntryError(ValueError): ...

def parse_entries(
    text: str, start: int, order: int, table: WordTable
) -> tuple[int, NDArray[np.uint32], NDArray[np.float32]]: ...
def format_entries(
    spellings: bytes,
    starts: NDArray[np.int64],
    ids: NDArray[np.uint32],
    log_probs: NDArray[np.float32],
    backoffs: NDArray[np.float32] | None,
) -> bytearray: ...
