from collections.abc import Sequence

from imesys.segmentation.tagging._classifier import Classifier

MAX_WORDS: int
OWN_FEATURES: int

class Spans:
    def __init__(self, heads: Sequence[str], listed: Sequence[int]) -> None: ...
    def candidates(self, words: list[str], tags: list[str]) -> list[tuple[int, int]]: ...
    def features(self, words: list[str], tags: list[str], start: int, end: int) -> list[int]: ...
    def likely(
        self, words: list[str], tags: list[str], classifier: Classifier, bias: float
    ) -> list[tuple[int, int, int, float]]: ...
