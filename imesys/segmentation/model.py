"""Opens the segmenter's parts of a model folder. Each is mapped once, when it is first needed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from imesys.core._cache import RecentWords
from imesys.core._double_array import DoubleArray
from imesys.core.ngram import PackedModel
from imesys.errors import InputError, ModelError
from imesys.modelfile import Part
from imesys.segmentation.cutting._boundaries import MAX_WORD, Patterns
from imesys.segmentation.cutting._classes import Classes, WordClass
from imesys.segmentation.cutting._search import DomainModel, GapSearch
from imesys.segmentation.cutting._text import Alphabet
from imesys.segmentation.cutting._user_words import Mode, UserWords
from imesys.segmentation.tagging._classifier import Classifier
from imesys.segmentation.tagging._tag_features import TagFeatures
from imesys.segmentation.tagging._tagger import Tagger
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG

if TYPE_CHECKING:
    from imesys.segmentation.entities.names import NameFinder

VERSION = 1
SEGMENTER = "segmenter.part"
CLASS_NGRAM = "segmenter-classes.part"
SPELLING = {
    WordClass.UNKNOWN: "segmenter-unknown.part",
    WordClass.PERSON: "segmenter-persons.part",
    WordClass.FOREIGNER: "segmenter-foreigners.part",
    WordClass.PLACE: "segmenter-places.part",
}
TAGGER = "tagger.part"
TAG_NGRAM = "tagger-tags.part"
ENTITIES = "entities.part"

# A word's count in the training text is stored in one byte, as 1 + STEPS * log2(count).
FREQUENCY_STEPS = 8
# Evidence from the user's own text can overturn gaps that the scorer alone takes for settled.
_DOUBT_WITH_EVIDENCE = 6.0
EVIDENCE_WEIGHTS = {"domain_weight": 0.4, "cache_weight": 0.3}


class SegmenterModel:
    """The parts of one folder. They never change, so all segmenters share them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.part = part = Part(folder / SEGMENTER, "segmenter", VERSION)
        with _reading(part):
            self.alphabet = Alphabet(
                part.array("folds", "H"), part.array("symbols", "H"), part.array("kinds", "B")
            )
            self.patterns = Patterns(
                DoubleArray(part.array("roots", "I"), part.array("slots", "B")),
                part.array("clusters", "B"),
                part.array("pair weights", "b"),
                part.array("shape weights", "b"),
                part.array("length weights", "b"),
            )
            self.classes = Classes(
                self.patterns,
                self._ngram(CLASS_NGRAM),
                {word_class: self._ngram(name) for word_class, name in SPELLING.items()},
            )
            if self.alphabet.size > len(part.array("clusters", "B")):
                raise ValueError("the characters do not match the patterns")
            self.total_frequency = int(part.meta["words"])

    def search(
        self,
        user_words: UserWords | None = None,
        domain: DomainModel | None = None,
        cache: RecentWords | None = None,
    ) -> GapSearch:
        with _reading(self.part):
            settings = {**self.part.meta["search"], **EVIDENCE_WEIGHTS}
            if domain is not None or cache is not None:
                settings["doubt"] = settings["margin"] = _DOUBT_WITH_EVIDENCE
            return GapSearch(self.classes, user_words, domain, cache, self._lettered, **settings)

    def frequency(self, word: str) -> int:
        """About how often the word occurs in the training text; 0 if the dictionary lacks it."""
        key = self.alphabet.key(word)
        node = self.patterns.word_node(key) if len(key) == len(word) else 0
        return round(2 ** (max(self._frequencies[node] - 1, 0) / FREQUENCY_STEPS)) if node else 0

    def domain_model(self, path: str | os.PathLike[str]) -> DomainModel:
        """A word model of the user's, packed or in ARPA."""
        from imesys.lm.model import load_scorer

        ngram = load_scorer(path)
        words = ngram.vocabulary()
        if words is None or ngram.part.meta.get("unit") == "characters":
            raise InputError(f"{path}: not a model of words; train it on segmented text")
        ids = {self.alphabet.key(word): index for index, word in reversed([*enumerate(words)][3:])}
        return DomainModel(ngram, {key: ids[key] for key in ids if 0 < len(key) <= MAX_WORD})

    @cached_property
    def tagger(self) -> Tagger:
        part = self._companion(TAGGER, "tagger")
        with _reading(part):
            names = [str(name) for name in part.meta["tags"]]
            return Tagger(
                TagFeatures(self.classes, part.array("profiles", "B")),
                Classifier(part.array("weights", "b"), len(names)),
                self._ngram(TAG_NGRAM),
                part.array("fixed tags", "B"),
                names,
                **part.meta["settings"],
            )

    @cached_property
    def tag_names(self) -> list[str]:
        """The tagger's tags as users see them."""
        return ["nr" if name == FULL_NAME_TAG else name for name in self.tagger.names]

    @cached_property
    def names(self) -> NameFinder:
        from imesys.segmentation.entities.names import NameFinder

        part = self._companion(ENTITIES, "entities")
        with _reading(part):
            return NameFinder(part)

    def _companion(self, name: str, kind: str) -> Part:
        """A part that is of use only with the segmenter that it was trained with."""
        part = Part(self.folder / name, kind, VERSION)
        self._check_build(part.path, part.meta)
        return part

    @cached_property
    def _lettered(self) -> UserWords | None:
        """The words with Latin letters, which the first models do not list."""
        entries = [(word, Mode.ADDED, None) for word in self.part.meta.get("lettered", ())]
        return UserWords(self.alphabet, entries) if entries else None

    @cached_property
    def _frequencies(self) -> memoryview:
        frequencies = self.part.array("frequencies", "B")
        if len(frequencies) != len(self.patterns.trie):
            raise self.part.damaged("the frequencies do not match the patterns")
        return frequencies

    def _ngram(self, name: str) -> PackedModel:
        ngram = PackedModel(self.folder / name)
        self._check_build(ngram.part.path, ngram.part.meta)
        return ngram

    def _check_build(self, path: Path, meta: dict[str, Any]) -> None:
        if meta.get("build") != self.part.meta.get("build"):
            raise ModelError(
                f"{path}: was not trained with {SEGMENTER}; copy all the parts of one model"
            )


def open_model(folder: Path) -> SegmenterModel:
    """The folder's model, which is opened again only if it has been trained again."""
    try:
        stamp = (folder / SEGMENTER).stat().st_mtime_ns
    except OSError:
        stamp = 0
    return _open_model(folder.absolute(), stamp)


@lru_cache(maxsize=4)
def _open_model(folder: Path, _stamp: int) -> SegmenterModel:
    return SegmenterModel(folder)


@contextmanager
def _reading(part: Part) -> Iterator[None]:
    """Reports content that a kernel refuses as damage to the part."""
    try:
        yield
    except (ValueError, KeyError, TypeError, OverflowError) as error:
        raise part.damaged(str(error)) from None
