"""A segmenter's working half: the model, the user's words, and the kernels compiled from them."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from imesys.core._cache import RecentWords
from imesys.errors import InputError
from imesys.modelfile import model_folder
from imesys.segmentation._engine import SegmenterEngine
from imesys.segmentation.cutting._user_words import Mode, UserWords
from imesys.segmentation.model import open_model
from imesys.segmentation.subwords import Subwords
from imesys.segmentation.tagging import tagsets
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import TAGSETS, Token

if TYPE_CHECKING:
    from imesys.segmentation.cutting._search import GapSearch
    from imesys.segmentation.entities.entities import Entity

_CACHE_HALF_LIFE = 5000  # words

#: What the user said of a word: its mode, tag and frequency.
WordRule = tuple[Mode, str | None, int | None]


class Analyzer:
    """Works on batches of texts. `Segmenter` is its public face; other packages use it directly."""

    def __init__(
        self,
        model: str | os.PathLike[str] | None,
        standard: Standard,
        lm: str | os.PathLike[str] | None,
        adapt: bool,
    ) -> None:
        self.model = open_model(model_folder(model))
        self.standard = standard
        #: By the word's folded form. Change them through `set_rule` and `replace_rules`.
        self.rules: dict[str, WordRule] = {}
        #: Whether look-ups see the model's dictionary, or the user's words alone.
        self.built_in = True
        self._domain = None if lm is None else self.model.domain_model(lm)
        self._cache = RecentWords(_CACHE_HALF_LIFE) if adapt else None
        # Replaced, never cleared, when the words change: a call under way keeps its own.
        self._compiled: dict[Any, Any] = {}

    def set_rule(self, word: str, rule: WordRule) -> None:
        self.rules[self.model.alphabet.fold(word)] = rule
        self._compiled = {}

    def replace_rules(self, rules: dict[str, WordRule], *, built_in: bool) -> None:
        self.rules, self.built_in, self._compiled = rules, built_in, {}

    def segment_batch(self, texts: Iterable[str], *, joint: bool = False) -> list[list[str]]:
        """Holds the GIL only to make the strings."""
        return self.engine(self.standard, joint).words(texts)

    def spaced_batch(self, texts: Iterable[str], *, joint: bool = False) -> list[str]:
        """Each text with one space between words, made without a string for each word."""
        return self.engine(self.standard, joint).spaced(texts)

    def tag_batch(
        self, texts: Iterable[str], *, tagset: str = "pku", joint: bool = True
    ) -> list[list[Token]]:
        """Without `joint`, the tokens are the words of `segment`, but for names under "pku"."""
        if tagset not in TAGSETS:
            raise InputError(f"unknown tagset {tagset!r}; choose from {', '.join(TAGSETS)}")
        engine = self.engine(self.standard, True, joint)
        tagged = engine.tokens(texts, Token, self.model.tag_names)
        return tagged if tagset == "pku" else [self.retag(tokens, tagset) for tokens in tagged]

    def entities_batch(self, texts: list[str]) -> list[list[Entity]]:
        from imesys.segmentation.entities.entities import find_entities

        return [
            find_entities(text, self.model.alphabet.fold(text), tokens, self.model.names)
            for text, tokens in zip(texts, self._raw_tokens(texts), strict=True)
        ]

    def retag(self, tokens: list[Token], tagset: str) -> list[Token]:
        return tagsets.convert(tokens, tagset, self.model.alphabet.fold)

    def classes(self, text: str) -> list[Entity]:
        from imesys.segmentation.entities.entities import find_classes

        (tokens,) = self._raw_tokens([text])
        folded = self.model.alphabet.fold(text)
        return list(find_classes(text, folded, tokens, self.model.names, self.frequency))

    def dictionary_spans(self, text: str) -> list[tuple[int, int]]:
        """The offsets of every dictionary word in the text, by start and then end."""
        return self.engine(self.standard, False).dictionary_spans(text, self.built_in)

    def subwords(self) -> Subwords:
        compiled = self._compiled
        found: Subwords | None = compiled.get("subwords")
        if found is None:
            found = compiled["subwords"] = Subwords(self.dictionary_spans, self.frequency)
        return found

    def frequency(self, word: str) -> int:
        """About how often a word occurs in `model.total_frequency` words; 0 if it is not one."""
        mode, _, frequency = self.rules.get(self.model.alphabet.fold(word), (None, None, None))
        if frequency is not None:
            return frequency
        built_in = self.model.frequency(word) if self.built_in else 0
        return built_in if mode is None else max(built_in, 1)

    def _raw_tokens(self, texts: list[str]) -> list[list[Token]]:
        return self.engine(Standard.DEFAULT, True).tokens(texts, Token, self.model.tagger.names)

    def engine(self, standard: Standard, tagged: bool, joint: bool = True) -> SegmenterEngine:
        compiled = self._compiled
        engine: SegmenterEngine | None = compiled.get((standard, tagged, joint))
        if engine is None:
            if "search" not in compiled:
                compiled["search"] = self._compile_search()
            engine = compiled[standard, tagged, joint] = SegmenterEngine(
                self.model.alphabet,
                compiled["search"],
                standard,
                self.model.tagger if tagged else None,
                # The lattice holds two n-grams, and a domain model takes the place of the tags'.
                joint and self._domain is None,
            )
        return engine

    def _compile_search(self) -> GapSearch:
        entries = [(word, mode, tag) for word, (mode, tag, _) in self.rules.copy().items()]
        user_words = UserWords(self.model.alphabet, entries) if entries else None
        return self.model.search(user_words, self._domain, self._cache)
