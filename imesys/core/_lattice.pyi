from collections.abc import Iterable, Sequence

from imesys.core._cache import RecentWords
from imesys.core._ngram import NgramTrie

class Lattice:
    cache: RecentWords | None
    beam: int
    threshold: float
    optimism: float
    context_gain: float
    def __init__(
        self,
        word_model: NgramTrie | None = ...,
        word_weight: float = ...,
        token_model: NgramTrie | None = ...,
        token_weight: float = ...,
        beam: int = ...,
        threshold: float = ...,
        optimism: float = ...,
        cache: RecentWords | None = ...,
        context_gain: float = ...,
    ) -> None: ...
    def decode(
        self,
        columns: Iterable[Iterable[tuple[int, int, Sequence[int], float, int]]],
        n: int = ...,
        context: Iterable[tuple[int, Sequence[int]]] = ...,
        ending: tuple[int, int] | None = ...,
        by_tokens: bool = ...,
    ) -> list[tuple[float, list[int]]]: ...
