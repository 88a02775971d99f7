from imesys.core._cache import RecentWords
from imesys.core._ngram import NgramTrie
from imesys.segmentation.cutting._classes import Classes
from imesys.segmentation.cutting._user_words import UserWords

class DomainModel:
    def __init__(self, ngram: NgramTrie, word_ids: dict[str, int]) -> None: ...

class GapSearch:
    def __init__(
        self,
        classes: Classes,
        user_words: UserWords | None = None,
        domain: DomainModel | None = None,
        cache: RecentWords | None = None,
        lettered: UserWords | None = None,
        *,
        doubt: float,
        margin: float,
        ngram_weight: float,
        word_bonus: float,
        domain_weight: float,
        cache_weight: float,
    ) -> None: ...
