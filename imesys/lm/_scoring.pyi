from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from imesys.core._ngram import NgramTrie
from imesys.lm.corpus._words import WordTable

class Scorer:
    def __init__(
        self, model: NgramTrie, table: WordTable, by_character: bool, zero: float
    ) -> None: ...
    def score(self, sentence: str | Sequence[str], bos: bool, eos: bool) -> float: ...
    def score_ids(self, ids: NDArray[np.uint32]) -> NDArray[np.float64]: ...
    def score_next(self, history: NDArray[np.uint32]) -> NDArray[np.float64]: ...
