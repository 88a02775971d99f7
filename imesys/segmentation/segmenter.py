"""The segmenter that users hold, and the functions that use a default one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from imesys.core._cache import RecentWords
from imesys.errors import InputError
from imesys.modelfile import model_folder
from imesys.segmentation._engine import SegmenterEngine
from imesys.segmentation.cutting._user_words import MAX_USER_WORD, Mode, UserWords
from imesys.segmentation.model import open_model
from imesys.segmentation.subwords import Subwords
from imesys.segmentation.tagging import tagsets
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import TAGSETS, Token

if TYPE_CHECKING:
    from imesys.segmentation.cutting._search import GapSearch
    from imesys.segmentation.entities.entities import Entity
    from imesys.text.reading import Source

STANDARDS = {"default": Standard.DEFAULT, "pku": Standard.PKU}
_CACHE_HALF_LIFE = 5000  # words
_MAX_DOMAIN_WORDS = 20_000

_Result = TypeVar("_Result")
# A word's mode, tag and frequency.
_WordRule = tuple[Mode, str | None, int | None]


class Segmenter:
    """Cuts and tags text. Threads may share one, and it pickles with its user words.

    `standard="pku"` cuts surnames and derived words as the People's Daily corpus does.
    `user_dict` is a dictionary file, or a list of them. `lm` is a word model from `imesys lm`.
    With `adapt`, the words of each text become likelier in the texts that follow.
    """

    def __init__(
        self,
        *,
        model: str | os.PathLike[str] | None = None,
        standard: str = "default",
        user_dict: Source | list[Source] | None = None,
        lm: str | os.PathLike[str] | None = None,
        adapt: bool = False,
    ) -> None:
        if standard not in STANDARDS:
            raise InputError(f"unknown standard {standard!r}; choose from {', '.join(STANDARDS)}")
        self._options = {
            "model": model and str(Path(model).absolute()),
            "standard": standard,
            "lm": lm and str(Path(lm).absolute()),
            "adapt": adapt,
        }
        self._model = open_model(model_folder(model))
        self._standard = STANDARDS[standard]
        self._domain = None if lm is None else self._model.domain_model(lm)
        self._cache = RecentWords(_CACHE_HALF_LIFE) if adapt else None
        self._words: dict[str, _WordRule] = {}
        self._built_in = True
        # Replaced, never cleared, when the words change: a call under way keeps its own.
        self._compiled: dict[Any, Any] = {}
        if user_dict is not None:
            for source in user_dict if isinstance(user_dict, list | tuple) else [user_dict]:
                self.load_user_dict(source)

    def segment(self, text: str, *, joint: bool = False, search: bool = False) -> list[str]:
        """The words, which join back to the text.

        `joint` gives exactly the words of `tag`. `search` puts before each long word the
        dictionary words inside it, for an index.
        """
        words = self._engine(self._standard, joint).words((text,))[0]
        return self._subwords().search_words(words) if search else words

    def tag(self, text: str, *, tagset: str = "pku") -> list[Token]:
        """The words with their tags: "pku", its "first-level", or "universal" (UPOS)."""
        return self._tag_batch((text,), tagset=tagset)[0]

    def entities(self, text: str) -> list[Entity]:
        """Persons, places, organisations, dates, times, money, percentages and addresses."""
        return self._entities_batch([text])[0]

    def segment_many(
        self, texts: Iterable[str], *, jobs: int = 1, joint: bool = False
    ) -> Iterator[list[str]]:
        """The words of each text, in order, on `jobs` threads. Texts are read as needed."""
        return self._map(partial(self._segment_batch, joint=joint), texts, jobs)

    def tag_many(
        self, texts: Iterable[str], *, jobs: int = 1, tagset: str = "pku"
    ) -> Iterator[list[Token]]:
        """As `segment_many`, for `tag`."""
        return self._map(partial(self._tag_batch, tagset=tagset), texts, jobs)

    def entities_many(self, texts: Iterable[str], *, jobs: int = 1) -> Iterator[list[Entity]]:
        """As `segment_many`, for `entities`."""
        return self._map(self._entities_batch, texts, jobs)

    def add_word(
        self,
        word: str,
        frequency: int | None = None,
        tag: str | None = None,
        *,
        force: bool = False,
    ) -> None:
        """Keeps `word` whole, unless a dictionary word clearly runs across one of its ends.

        With `force` it is a word wherever it occurs. As in jieba, a frequency of 0 removes it.
        """
        if not isinstance(word, str) or not isinstance(tag, str | None):
            raise TypeError("a word and its tag must be str")
        if not isinstance(frequency, int | None):
            raise TypeError(f"a frequency must be an int, not {type(frequency).__name__}")
        if not 0 < len(word) <= MAX_USER_WORD:
            raise InputError(f"a word has 1 to {MAX_USER_WORD} characters, not {len(word)}")
        mode = Mode.REMOVED if frequency == 0 else Mode.FORCED if force else Mode.ADDED
        self._words[self._model.alphabet.fold(word)] = mode, tag, frequency
        self._compiled = {}

    def remove_word(self, word: str) -> None:
        """Stops this segmenter from giving `word`, be it the user's, built in or unknown."""
        self.add_word(word, 0)

    def load_user_dict(
        self, source: Source, *, force: bool = False, encoding: str | None = None
    ) -> None:
        """Adds each `word [frequency] [tag]` of a file. A doubtful line gives a warning."""
        from imesys.segmentation.user_dictionary import read_user_words

        for entry in list(read_user_words(source, encoding)):
            self.add_word(*entry, force=force)

    def __getstate__(self) -> dict[str, Any]:
        words = {word: (int(mode), *rest) for word, (mode, *rest) in self._words.copy().items()}
        return {"options": self._options, "words": words, "built_in": self._built_in}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Segmenter.__init__(self, **state["options"])
        self._words = {
            word: (Mode(mode), tag, n) for word, (mode, tag, n) in state["words"].items()
        }
        self._built_in = state["built_in"]

    # The rest serves the other parts of the package.

    def _segment_batch(self, texts: Iterable[str], *, joint: bool = False) -> list[list[str]]:
        """Holds the GIL only to make the strings."""
        return self._engine(self._standard, joint).words(texts)

    def _spaced_batch(self, texts: Iterable[str], *, joint: bool = False) -> list[str]:
        """Each text with one space between words, made without a string for each word."""
        return self._engine(self._standard, joint).spaced(texts)

    def _tag_batch(
        self, texts: Iterable[str], *, tagset: str = "pku", joint: bool = True
    ) -> list[list[Token]]:
        """Without `joint`, the tokens are the words of `segment`, but for names under "pku"."""
        if tagset not in TAGSETS:
            raise InputError(f"unknown tagset {tagset!r}; choose from {', '.join(TAGSETS)}")
        engine = self._engine(self._standard, True, joint)
        tagged = engine.tokens(texts, Token, self._model.tag_names)
        return tagged if tagset == "pku" else [self._retag(tokens, tagset) for tokens in tagged]

    def _entities_batch(self, texts: list[str]) -> list[list[Entity]]:
        from imesys.segmentation.entities.entities import find_entities

        return [
            find_entities(text, self._model.alphabet.fold(text), tokens, self._model.names)
            for text, tokens in zip(texts, self._raw_tokens(texts), strict=True)
        ]

    def _map(
        self, function: Callable[[list[str]], list[_Result]], texts: Iterable[str], jobs: int
    ) -> Iterator[_Result]:
        from imesys.pipeline.parallel import map_texts

        if self._cache is not None and jobs != 1:
            raise InputError("a segmenter that adapts reads texts in order; leave out `jobs`")
        return map_texts(function, texts, jobs)

    def _retag(self, tokens: list[Token], tagset: str) -> list[Token]:
        return tagsets.convert(tokens, tagset, self._model.alphabet.fold)

    def _classes(self, text: str) -> list[Entity]:
        from imesys.segmentation.entities.entities import find_classes

        (tokens,) = self._raw_tokens([text])
        folded = self._model.alphabet.fold(text)
        return list(find_classes(text, folded, tokens, self._model.names, self._frequency))

    def _dictionary_spans(self, text: str) -> list[tuple[int, int]]:
        """The offsets of every dictionary word in the text, by start and then end."""
        return self._engine(self._standard, False).dictionary_spans(text, self._built_in)

    def _segment_known(self, text: str) -> list[str]:
        """As `segment`, with each unknown Chinese word cut into dictionary words and characters."""
        return self._subwords().known_only(self.segment(text))

    def _subwords(self) -> Subwords:
        compiled = self._compiled
        found: Subwords | None = compiled.get("subwords")
        if found is None:
            found = compiled["subwords"] = Subwords(self._dictionary_spans, self._frequency)
        return found

    def _frequency(self, word: str) -> int:
        """About how often a word occurs in `_total_frequency` words; 0 if it is not one."""
        mode, _, frequency = self._words.get(self._model.alphabet.fold(word), (None, None, None))
        if frequency is not None:
            return frequency
        built_in = self._model.frequency(word) if self._built_in else 0
        return built_in if mode is None else max(built_in, 1)

    @property
    def _total_frequency(self) -> int:
        return self._model.total_frequency

    def _replace_dictionary(self, source: Source) -> None:
        """Makes these the only user words, and the only words that look-ups see."""
        fresh = Segmenter(model=self._model.folder, user_dict=source)
        # A general dictionary has a word at every turn, and adding them all would spoil the cuts.
        general = len(fresh._words) > _MAX_DOMAIN_WORDS
        for word, (mode, tag, frequency) in fresh._words.items():
            if mode == Mode.ADDED and (general or self._model.frequency(word)):
                fresh._words[word] = Mode.LISTED, tag, frequency
        self._words, self._built_in, self._compiled = fresh._words, False, {}

    def _raw_tokens(self, texts: list[str]) -> list[list[Token]]:
        return self._engine(Standard.DEFAULT, True).tokens(texts, Token, self._model.tagger.names)

    def _engine(self, standard: Standard, tagged: bool, joint: bool = True) -> SegmenterEngine:
        compiled = self._compiled
        engine: SegmenterEngine | None = compiled.get((standard, tagged, joint))
        if engine is None:
            if "search" not in compiled:
                compiled["search"] = self._compile_search()
            engine = compiled[standard, tagged, joint] = SegmenterEngine(
                self._model.alphabet,
                compiled["search"],
                standard,
                self._model.tagger if tagged else None,
                # The lattice holds two n-grams, and a domain model takes the place of the tags'.
                joint and self._domain is None,
            )
        return engine

    def _compile_search(self) -> GapSearch:
        entries = [(word, mode, tag) for word, (mode, tag, _) in self._words.copy().items()]
        user_words = UserWords(self._model.alphabet, entries) if entries else None
        return self._model.search(user_words, self._domain, self._cache)


@cache
def default_segmenter() -> Segmenter:
    """The one behind the module's functions. Nothing may add words to it."""
    return Segmenter()


@cache
def _default_engine() -> SegmenterEngine:
    return default_segmenter()._engine(Standard.DEFAULT, False)


def segment(text: str) -> list[str]:
    """The words of a text, which join back to it."""
    return _default_engine().words((text,))[0]


def tag(text: str) -> list[Token]:
    """The words of a text, with their parts of speech and offsets."""
    return default_segmenter().tag(text)


def entities(text: str) -> list[Entity]:
    """The names, dates, times, money, percentages and addresses in a text."""
    return default_segmenter().entities(text)


def segment_many(
    texts: Iterable[str], *, jobs: int = 1, joint: bool = False
) -> Iterator[list[str]]:
    """The words of each text, in order, on `jobs` threads."""
    return default_segmenter().segment_many(texts, jobs=jobs, joint=joint)


def tag_many(texts: Iterable[str], *, jobs: int = 1, tagset: str = "pku") -> Iterator[list[Token]]:
    """The tagged words of each text, in order, on `jobs` threads."""
    return default_segmenter().tag_many(texts, jobs=jobs, tagset=tagset)


def entities_many(texts: Iterable[str], *, jobs: int = 1) -> Iterator[list[Entity]]:
    """The entities of each text, in order, on `jobs` threads."""
    return default_segmenter().entities_many(texts, jobs=jobs)
