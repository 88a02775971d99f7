"""The segmenter that users hold, and the functions that use a default one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from imesys._exports import public_in
from imesys.errors import InputError
from imesys.segmentation._engine import SegmenterEngine
from imesys.segmentation.analyzer import Analyzer
from imesys.segmentation.cutting._user_words import MAX_USER_WORD, Mode
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import Token

if TYPE_CHECKING:
    from imesys.segmentation.entities.entities import Entity
    from imesys.text.reading import Source

STANDARDS = {"default": Standard.DEFAULT, "pku": Standard.PKU}

_Result = TypeVar("_Result")


@public_in("imesys")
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
        self._analyzer = Analyzer(model, STANDARDS[standard], lm, adapt)
        if user_dict is not None:
            for source in user_dict if isinstance(user_dict, list | tuple) else [user_dict]:
                self.load_user_dict(source)

    def segment(self, text: str, *, joint: bool = False, search: bool = False) -> list[str]:
        """The words, which join back to the text.

        `joint` gives exactly the words of `tag`. `search` puts before each long word the
        dictionary words inside it, for an index.
        """
        analyzer = self._analyzer
        words = analyzer.engine(analyzer.standard, joint).words((text,))[0]
        return analyzer.subwords().search_words(words) if search else words

    def tag(self, text: str, *, tagset: str = "pku") -> list[Token]:
        """The words with their tags: "pku", its "first-level", or "universal" (UPOS)."""
        return self._analyzer.tag_batch((text,), tagset=tagset)[0]

    def entities(self, text: str) -> list[Entity]:
        """Persons, places, organisations, dates, times, money, percentages and addresses."""
        return self._analyzer.entities_batch([text])[0]

    def segment_many(
        self, texts: Iterable[str], *, jobs: int = 1, joint: bool = False
    ) -> Iterator[list[str]]:
        """The words of each text, in order, on `jobs` threads. Texts are read as needed."""
        return self._map(partial(self._analyzer.segment_batch, joint=joint), texts, jobs)

    def tag_many(
        self, texts: Iterable[str], *, jobs: int = 1, tagset: str = "pku"
    ) -> Iterator[list[Token]]:
        """As `segment_many`, for `tag`."""
        return self._map(partial(self._analyzer.tag_batch, tagset=tagset), texts, jobs)

    def entities_many(self, texts: Iterable[str], *, jobs: int = 1) -> Iterator[list[Entity]]:
        """As `segment_many`, for `entities`."""
        return self._map(self._analyzer.entities_batch, texts, jobs)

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
        self._analyzer.set_rule(word, (mode, tag, frequency))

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
        rules = self._analyzer.rules.copy()
        words = {word: (int(mode), *rest) for word, (mode, *rest) in rules.items()}
        return {"options": self._options, "words": words, "built_in": self._analyzer.built_in}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Segmenter.__init__(self, **state["options"])
        rules = {word: (Mode(mode), tag, n) for word, (mode, tag, n) in state["words"].items()}
        self._analyzer.replace_rules(rules, built_in=state["built_in"])

    def _map(
        self, function: Callable[[list[str]], list[_Result]], texts: Iterable[str], jobs: int
    ) -> Iterator[_Result]:
        from imesys.pipeline.parallel import map_texts

        if self._options["adapt"] and jobs != 1:
            raise InputError("a segmenter that adapts reads texts in order; leave out `jobs`")
        return map_texts(function, texts, jobs)


def analyzer_of(segmenter: Segmenter) -> Analyzer:
    """For the other packages. It is no attribute, since that would be public."""
    return segmenter._analyzer


@cache
def default_segmenter() -> Segmenter:
    """The one behind the module's functions. Nothing may add words to it."""
    return Segmenter()


@cache
def _default_engine() -> SegmenterEngine:
    return default_segmenter()._analyzer.engine(Standard.DEFAULT, False)


@public_in("imesys")
def segment(text: str) -> list[str]:
    """The words of a text, which join back to it."""
    return _default_engine().words((text,))[0]


@public_in("imesys")
def tag(text: str) -> list[Token]:
    """The words of a text, with their parts of speech and offsets."""
    return default_segmenter().tag(text)


@public_in("imesys")
def entities(text: str) -> list[Entity]:
    """The names, dates, times, money, percentages and addresses in a text."""
    return default_segmenter().entities(text)


@public_in("imesys")
def segment_many(
    texts: Iterable[str], *, jobs: int = 1, joint: bool = False
) -> Iterator[list[str]]:
    """The words of each text, in order, on `jobs` threads."""
    return default_segmenter().segment_many(texts, jobs=jobs, joint=joint)


@public_in("imesys")
def tag_many(texts: Iterable[str], *, jobs: int = 1, tagset: str = "pku") -> Iterator[list[Token]]:
    """The tagged words of each text, in order, on `jobs` threads."""
    return default_segmenter().tag_many(texts, jobs=jobs, tagset=tagset)


@public_in("imesys")
def entities_many(texts: Iterable[str], *, jobs: int = 1) -> Iterator[list[Entity]]:
    """The entities of each text, in order, on `jobs` threads."""
    return default_segmenter().entities_many(texts, jobs=jobs)
