from array import array
from collections.abc import Iterable
from typing import TypeVar

from imesys.segmentation.cutting._search import GapSearch
from imesys.segmentation.cutting._text import Alphabet
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging._tagger import Tagger

_Token = TypeVar("_Token", bound=tuple[str, str, int, int])

class SegmenterEngine:
    def __init__(
        self,
        alphabet: Alphabet,
        search: GapSearch,
        standard: Standard,
        tagger: Tagger | None = None,
        joint: bool = True,
    ) -> None: ...
    def words(self, texts: Iterable[str]) -> list[list[str]]: ...
    def words_of(self, text: str, /) -> list[str]: ...
    def spaced(self, texts: Iterable[str]) -> list[str]: ...
    def tokens(
        self, texts: Iterable[str], token_type: type[_Token], names: list[str]
    ) -> list[list[_Token]]: ...
    def label(self, string: str) -> tuple[array[int], array[int]]: ...
    def known_spans(self, string: str, particles: str) -> list[int]: ...
    def dictionary_spans(self, string: str, built_in: bool) -> list[tuple[int, int]]: ...
