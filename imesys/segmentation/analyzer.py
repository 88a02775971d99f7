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
from imesys.segmentation.tagging import tagsets
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import TAGSETS, Token

if TYPE_CHECKING:
    from imesys.segmentation.cutting._search import GapSearch
    from imesys.segmentation.dropping import Dropper
    from imesys.segmentation.entities.entities import Entity, EntityFinder
    from imesys.segmentation.subwords import Subwords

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
        *,
        coarse: bool = False,
    ) -> None:
        self.model = open_model(model_folder(model))
        self.standard = standard
        #: Whether entities and terms are joined, after the kernels have cut by `standard`.
        self.coarse = coarse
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
        """Holds the GIL only to make the strings, unless the standard is coarse."""
        if self.coarse:
            return [[token.text for token in tokens] for tokens in self._coarse_batch(texts)]
        return self.engine(self.standard, joint).words(texts)

    def spaced_batch(self, texts: Iterable[str], *, joint: bool = False) -> list[str]:
        """Each text with one space between words, made without a string for each word."""
        if self.coarse:
            return [spaced(words) for words in self.segment_batch(texts)]
        return self.engine(self.standard, joint).spaced(texts)

    def tag_batch(
        self, texts: Iterable[str], *, tagset: str = "pku", joint: bool = True
    ) -> list[list[Token]]:
        """Without `joint`, the tokens are the words of `segment`, but for names under "pku"."""
        if tagset not in TAGSETS:
            raise InputError(f"unknown tagset {tagset!r}; choose from {', '.join(TAGSETS)}")
        if self.coarse:
            tagged = self._coarse_batch(texts)
        else:
            engine = self.engine(self.standard, True, joint)
            tagged = engine.tokens(texts, Token, self.model.tag_names)
        return tagged if tagset == "pku" else [self.retag(tokens, tagset) for tokens in tagged]

    def entities(self, text: str) -> list[Entity]:
        return self._entity_finder().entities(text, self._raw_tokens((text,))[0])

    def entities_batch(self, texts: list[str]) -> list[list[Entity]]:
        return [*map(self._entity_finder().entities, texts, self._raw_tokens(texts))]

    def retag(self, tokens: list[Token], tagset: str) -> list[Token]:
        return tagsets.convert(tokens, tagset, self.model.alphabet.fold)

    def classes(self, text: str) -> list[Entity]:
        return list(self._entity_finder().classes(text, self._raw_tokens([text])[0]))

    def dictionary_spans(self, text: str) -> list[tuple[int, int]]:
        """The offsets of every dictionary word in the text, by start and then end."""
        return self.engine(self.standard, False).dictionary_spans(text, self.built_in)

    def is_person(self, word: str) -> bool:
        """Whether the model takes a word alone for a person's name. `adapt` learns nothing here."""
        compiled, model = self._compiled, self.model
        if "plain" not in compiled:
            search = model.search()
            compiled["plain"] = SegmenterEngine(model.alphabet, search, Standard.PKU, model.tagger)
        (tokens,) = compiled["plain"].tokens((word,), Token, model.tag_names)
        return all(token.tag == "nr" for token in tokens)

    def is_removed(self, word: str) -> bool:
        return self._mode_of(word) == Mode.REMOVED

    def may_join(self, word: str, parts: list[Token]) -> bool:
        """Whether the user's words allow these tokens to become one."""
        if not self.rules:
            return True
        forced = any(self._mode_of(part.text) == Mode.FORCED for part in parts)
        return not forced and not self.is_removed(word)

    def dropper(
        self, drop: str | Iterable[str], stop_words: frozenset[str] | None = None
    ) -> Dropper:
        from imesys.segmentation.dropping import Dropper, kinds_in

        compiled, key = self._compiled, (kinds_in(drop), stop_words)
        found: Dropper | None = compiled.get(key)
        if found is None:
            found = compiled[key] = Dropper(key[0], self.model.alphabet.fold, stop_words)
        return found

    def subwords(self) -> Subwords:
        compiled = self._compiled
        found: Subwords | None = compiled.get("subwords")
        if found is None:
            from imesys.segmentation.subwords import Subwords

            found = compiled["subwords"] = Subwords(self)
        return found

    def frequency(self, word: str) -> int:
        """About how often a word occurs in `model.total_frequency` words; 0 if it is not one."""
        mode, _, frequency = self.rules.get(self.model.alphabet.fold(word), (None, None, None))
        if frequency is not None:
            return frequency
        built_in = self.model.frequency(word) if self.built_in else 0
        return built_in if mode is None else max(built_in, 1)

    def _mode_of(self, word: str) -> Mode | None:
        rule = self.rules.get(self.model.alphabet.fold(word))
        return rule and rule[0]

    def _coarse_batch(self, texts: Iterable[str]) -> list[list[Token]]:
        from imesys.segmentation.coarse import coarse_tokens

        held = list(texts)
        find = self._entity_finder().entities
        return [
            coarse_tokens(self, text, tokens, find(text, tokens))
            for text, tokens in zip(held, self._raw_tokens(held), strict=True)
        ]

    def _entity_finder(self) -> EntityFinder:
        compiled = self._compiled
        finder: EntityFinder | None = compiled.get("entities")
        if finder is None:
            from imesys.segmentation.entities.entities import EntityFinder

            fold = self.model.alphabet.fold
            finder = compiled["entities"] = EntityFinder(fold, self.model.names, self.frequency)
        return finder

    def _raw_tokens(self, texts: Iterable[str]) -> list[list[Token]]:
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


def spaced(words: list[str]) -> str:
    """The plain output of a line: its words but for white space."""
    return " ".join([word for word in words if not word.isspace()])
