"""jieba.analyse: keywords by TF-IDF and by TextRank."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from imesys.compat import jieba
from imesys.compat.jieba import posseg
from imesys.compat.jieba._arguments import opened
from imesys.errors import InputError
from imesys.segmentation.keywords import keywords, ranking
from imesys.text.reading import Source, read_lines, source_name

__all__ = [
    "TFIDF",
    "TextRank",
    "default_textrank",
    "default_tfidf",
    "extract_tags",
    "set_idf_path",
    "set_stop_words",
    "textrank",
    "tfidf",
]

_ENGLISH_STOP_WORDS = (
    "about all an and are as at be been but by can for from had has have he her his how if in is "
    "it its no not of on one or our she so than that the their then there they this to was we "
    "were what which who will with you your"
)

_Word = str | posseg.pair


class _Extractor:
    def __init__(self) -> None:
        self.tokenizer = jieba.dt
        self.postokenizer = posseg.dt
        self.stop_words = set(_ENGLISH_STOP_WORDS.split())

    def set_stop_words(self, stop_words_path: Source) -> None:
        """Adds a file's words, one a line, to the stop words."""
        with opened(stop_words_path) as file:
            self.stop_words.update([line.strip().lower() for line in read_lines(file)])

    def _kept(self, words: Iterable[str]) -> list[str]:
        # jieba cuts …… and emoji into single characters, and so never has them as keywords.
        return [
            word
            for word in words
            if len(word) > 1
            and (word.isalnum() or any(map(str.isalnum, word)))
            and word.lower() not in self.stop_words
        ]

    def _tagged(
        self, sentence: str | bytes, flags: Collection[str], with_flag: bool
    ) -> Iterator[_Word | None]:
        """None stands for each token that is no candidate."""
        allowed = frozenset(flags)
        for token in self.postokenizer.cut(sentence):
            if token.flag in allowed and self._kept([token.word]):
                yield token if with_flag else token.word
            else:
                yield None


class TFIDF(_Extractor):
    """Weighs words by the model's document frequencies, or by a file's."""

    def __init__(self, idf_path: Source | None = None) -> None:
        super().__init__()
        self._own_idf: dict[str, float] = {}
        self._own_median = 0.0
        if idf_path is not None:
            self.set_idf_path(idf_path)

    def set_idf_path(self, idf_path: Source) -> None:
        """Takes the values from a file of `word idf` lines. Other words get their median."""
        with opened(idf_path) as file:
            values = dict(_read_idf(file))
        if not values:
            raise InputError(f"{source_name(idf_path)}: holds no line of `word idf`")
        self._own_idf, self._own_median = values, sorted(values.values())[len(values) // 2]

    def extract_tags(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Collection[str] = (),
        withFlag: bool = False,
    ) -> list[Any]:
        """The `topK` best words, or all for 0 or None."""
        idf = self._idf_from_file if self._own_idf else keywords.idf_of(jieba.dt._ready())
        if not allowPOS:
            words = self._kept(self.tokenizer.lcut(sentence))
            return _best(ranking.tfidf(words, idf), topK, withWeight)
        tokens = filter(None, self._tagged(sentence, allowPOS, withFlag))
        weights = ranking.tfidf(tokens, lambda one: idf(one if isinstance(one, str) else one.word))
        return _best(weights, topK, withWeight)

    def _idf_from_file(self, word: str) -> float:
        return self._own_idf.get(word, self._own_median)


class TextRank(_Extractor):
    """Weighs words by the others within a `span` of tokens."""

    def __init__(self) -> None:
        super().__init__()
        self.span = ranking.WINDOW + 1

    def textrank(
        self,
        sentence: str | bytes,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Collection[str] = ("ns", "n", "vn", "v"),
        withFlag: bool = False,
    ) -> list[Any]:
        """The `topK` best words, or all for 0 or None."""
        words = self._tagged(sentence, allowPOS, withFlag)
        return _best(ranking.textrank(words, self.span - 1), topK, withWeight)

    extract_tags = textrank


default_tfidf = TFIDF()
default_textrank = TextRank()

extract_tags = tfidf = default_tfidf.extract_tags
set_idf_path = default_tfidf.set_idf_path
textrank = default_textrank.textrank


def set_stop_words(stop_words_path: Source) -> None:
    """Adds a file's words, one a line, to the stop words of `extract_tags` and `textrank`."""
    default_tfidf.set_stop_words(stop_words_path)
    default_textrank.stop_words |= default_tfidf.stop_words


def _best(weights: dict[Any, float], count: int | None, with_weight: bool) -> list[Any]:
    best = ranking.best_first(weights, count or None)
    return best if with_weight else [word for word, _ in best]


def _read_idf(source: Source) -> Iterator[tuple[str, float]]:
    for number, line in enumerate(read_lines(source), 1):
        if not line.strip():
            continue
        try:
            word, value = line.strip().rsplit(maxsplit=1)
            if not math.isfinite(idf := float(value)):
                raise ValueError
        except ValueError:
            raise InputError(
                f"{source_name(source)}, line {number}: expected a word and a number"
            ) from None
        yield word, idf


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Whoosh is imported only for those who use it."""
        if name in ("ChineseAnalyzer", "ChineseTokenizer", "STOP_WORDS"):
            from imesys.compat.jieba import _whoosh

            return getattr(_whoosh, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
