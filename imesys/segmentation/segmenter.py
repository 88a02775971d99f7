"""The segmenter that users hold, and the functions that use a default one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from imesys._exports import public_in
from imesys.errors import InputError
from imesys.segmentation.analyzer import Analyzer
from imesys.segmentation.cutting._user_words import MAX_USER_WORD, Mode
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import Token

if TYPE_CHECKING:
    from imesys.segmentation.entities.entities import Entity
    from imesys.text.reading import Source

STANDARDS = {"default": Standard.DEFAULT, "pku": Standard.PKU, "coarse": Standard.DEFAULT}

#: Kinds of token to leave out: a list of them, or one string with commas between them.
Drop = str | Iterable[str]

_Result = TypeVar("_Result")


@public_in("imesys")
class Segmenter:
    """Cuts and tags text. Threads may share one, and it pickles with its user words.

    `standard="pku"` cuts surnames and derived words as the People's Daily corpus does, and
    `standard="coarse"` keeps entities and the dictionary's terms whole.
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
        self._analyzer = Analyzer(
            model, STANDARDS[standard], lm, adapt, coarse=standard == "coarse"
        )
        if user_dict is not None:
            for source in user_dict if isinstance(user_dict, list | tuple) else [user_dict]:
                self.load_user_dict(source)

    def segment(
        self, text: str, *, joint: bool = False, search: bool = False, drop: Drop = ()
    ) -> list[str]:
        """The words of a text. Without `search` and `drop`, they join back to it.

        `joint` gives exactly the words of `tag`. `search` adds the parts of each word, and the
        longer dictionary words that neighbours make, for an index. `drop` leaves out white space
        and "punctuation", "stopwords", or both if it lists both.
        """
        analyzer = self._analyzer
        if search or drop or analyzer.coarse:
            return self._segment_batch([text], joint=joint, search=search, drop=drop)[0]
        return analyzer.engine(analyzer.standard, joint).words_of(text)

    def tag(self, text: str, *, tagset: str = "pku", drop: Drop = ()) -> list[Token]:
        """The words with their tags: "pku", its "first-level", or "universal" (UPOS).

        `drop` is as for `segment`. The offsets stay those of the text.
        """
        tokens = self._analyzer.tag_batch((text,), tagset=tagset)[0]
        return self._analyzer.dropper(drop).tokens(tokens) if drop else tokens

    def entities(self, text: str) -> list[Entity]:
        """Persons, places, organisations, dates, times, money, percentages and addresses."""
        return self._analyzer.entities(text)

    def segment_many(
        self,
        texts: Iterable[str],
        *,
        jobs: int = 1,
        joint: bool = False,
        search: bool = False,
        drop: Drop = (),
    ) -> Iterator[list[str]]:
        """The words of each text, in order, on `jobs` threads. Texts are read as needed."""
        cut = partial(self._segment_batch, joint=joint, search=search, drop=_checked(drop))
        return self._map(cut, texts, jobs)

    def tag_many(
        self, texts: Iterable[str], *, jobs: int = 1, tagset: str = "pku", drop: Drop = ()
    ) -> Iterator[list[Token]]:
        """As `segment_many`, for `tag`."""
        return self._map(partial(self._tag_batch, tagset=tagset, drop=_checked(drop)), texts, jobs)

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

    def _segment_batch(
        self, texts: list[str], *, joint: bool, search: bool, drop: Drop
    ) -> list[list[str]]:
        rows = self._analyzer.segment_batch(texts, joint=joint)
        if search:
            rows = [*map(self._analyzer.subwords().search_words, rows)]
        return [*map(self._analyzer.dropper(drop).words, rows)] if drop else rows

    def _tag_batch(self, texts: list[str], *, tagset: str, drop: Drop) -> list[list[Token]]:
        rows = self._analyzer.tag_batch(texts, tagset=tagset)
        return [*map(self._analyzer.dropper(drop).tokens, rows)] if drop else rows

    def _map(
        self, function: Callable[[list[str]], list[_Result]], texts: Iterable[str], jobs: int
    ) -> Iterator[_Result]:
        from imesys.pipeline.parallel import map_texts

        if self._options["adapt"] and jobs != 1:
            raise InputError("a segmenter that adapts reads texts in order; leave out `jobs`")
        return map_texts(function, texts, jobs)


def _checked(drop: Drop) -> Drop:
    """Refuses an unknown kind at the call, and not when the first text is read."""
    from imesys.segmentation.dropping import kinds_in

    return kinds_in(drop) if drop else ()


def analyzer_of(segmenter: Segmenter) -> Analyzer:
    """For the other packages. It is no attribute, since that would be public."""
    return segmenter._analyzer


@cache
def default_segmenter() -> Segmenter:
    """The one behind the module's functions. Nothing may add words to it."""
    return Segmenter()


def _cut_first(text: str) -> list[str]:
    """Loads the model, and has later calls go straight to the kernel."""
    global _cut
    _cut = default_segmenter()._analyzer.engine(Standard.DEFAULT, False).words_of
    return _cut(text)


_cut: Callable[[str], list[str]] = _cut_first


# The options are not keyword-only, since that alone would add a tenth to the time of a clause.
@public_in("imesys")
def segment(text: str, joint: bool = False, search: bool = False, drop: Drop = ()) -> list[str]:
    """The words of a text, which join back to it. See `Segmenter.segment` for the options."""
    if joint or search or drop:
        return default_segmenter().segment(text, joint=joint, search=search, drop=drop)
    return _cut(text)


@public_in("imesys")
def tag(text: str, *, tagset: str = "pku", drop: Drop = ()) -> list[Token]:
    """The words of a text, with their parts of speech and offsets. See `Segmenter.tag`."""
    return default_segmenter().tag(text, tagset=tagset, drop=drop)


@public_in("imesys")
def entities(text: str) -> list[Entity]:
    """The names, dates, times, money, percentages and addresses in a text."""
    return default_segmenter().entities(text)


@public_in("imesys")
def segment_many(
    texts: Iterable[str],
    *,
    jobs: int = 1,
    joint: bool = False,
    search: bool = False,
    drop: Drop = (),
) -> Iterator[list[str]]:
    """The words of each text, in order, on `jobs` threads."""
    return default_segmenter().segment_many(texts, jobs=jobs, joint=joint, search=search, drop=drop)


@public_in("imesys")
def tag_many(
    texts: Iterable[str], *, jobs: int = 1, tagset: str = "pku", drop: Drop = ()
) -> Iterator[list[Token]]:
    """The tagged words of each text, in order, on `jobs` threads."""
    return default_segmenter().tag_many(texts, jobs=jobs, tagset=tagset, drop=drop)


@public_in("imesys")
def entities_many(texts: Iterable[str], *, jobs: int = 1) -> Iterator[list[Entity]]:
    """The entities of each text, in order, on `jobs` threads."""
    return default_segmenter().entities_many(texts, jobs=jobs)
