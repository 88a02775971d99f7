from typing import TypeVar

from imesys.segmentation.entities._spans import Spans
from imesys.segmentation.tagging._classifier import Classifier
from imesys.segmentation.tagging.tagsets import Token

_Entity = TypeVar("_Entity", bound=tuple[str, str, int, int, str | None])

SPAN_LABELS: tuple[str, ...]

class NameSearch:
    def __init__(
        self,
        spans: Spans,
        classifier: Classifier,
        bias: float,
        known: dict[str, str],
        abbreviations: dict[str, str],
    ) -> None: ...
    def find(
        self, text: str, folded: str, tokens: list[Token], entity_type: type[_Entity]
    ) -> list[_Entity]: ...
