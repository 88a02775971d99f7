from enum import IntEnum

from imesys.core._ngram import NgramTrie
from imesys.segmentation.cutting._boundaries import Patterns

class WordClass(IntEnum):
    UNKNOWN = ...
    PERSON = ...
    FOREIGNER = ...
    PLACE = ...
    FIRST_WORD = ...

class Classes:
    patterns: Patterns
    ngram: NgramTrie
    def __init__(
        self,
        patterns: Patterns,
        ngram: NgramTrie,
        spelling_models: dict[WordClass, NgramTrie],
    ) -> None: ...
