from typing import Any

from imesys.core._ngram import NgramTrie
from imesys.segmentation.tagging._classifier import Classifier
from imesys.segmentation.tagging._tag_features import TagFeatures

FIRST_TAG: int
ANY_TAG: int

class Tagger:
    names: list[str]
    def __init__(
        self,
        features: TagFeatures,
        classifier: Classifier,
        ngram: NgramTrie,
        fixed_tags: Any,
        names: list[str],
        *,
        full_name: int,
        noun: int,
        verb: int,
        ngram_weight: float,
        share: float,
    ) -> None: ...
