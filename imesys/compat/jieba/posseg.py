"""jieba.posseg: the words of `cut`, each with a tag as jieba spells it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from imesys.compat import jieba
from imesys.compat.jieba._tokenizer import analyzer_of, has_space_run, known_words, single_spaces

if TYPE_CHECKING:
    from imesys.segmentation.segmenter import Segmenter

__all__ = ["POSTokenizer", "cut", "dt", "initialize", "lcut", "pair"]

_PARTICLES = {
    "的": "uj",
    "了": "ul",
    "着": "uz",
    "著": "uz",
    "过": "ug",
    "過": "ug",
    "地": "uv",
    "得": "ud",
}
_MORPHEMES = ("Ag", "Bg", "Dg", "Mg", "Ng", "Rg", "Tg", "Vg", "Yg")
_SPELLINGS = {"w": "x", "nx": "eng"} | {tag: tag.lower() for tag in _MORPHEMES}


class pair:
    """A word and its tag. It unpacks as two values, and prints as word/flag."""

    __slots__ = ("flag", "word")

    def __init__(self, word: str, flag: str) -> None:
        self.word = word
        self.flag = flag

    def __iter__(self) -> Iterator[str]:
        return iter((self.word, self.flag))

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    def __repr__(self) -> str:
        return f"pair({self.word!r}, {self.flag!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, pair) and (self.word, self.flag) == (other.word, other.flag)

    def __lt__(self, other: pair) -> bool:
        return self.word < other.word

    def __hash__(self) -> int:
        return hash(self.word)

    def __reduce__(self) -> tuple[Any, ...]:
        return pair, (self.word, self.flag)

    def encode(self, arg: str) -> bytes:
        return str(self).encode(arg)


class POSTokenizer:
    """Tags the words of a Tokenizer, or of a new one."""

    def __init__(self, tokenizer: jieba.Tokenizer | None = None) -> None:
        self.tokenizer = tokenizer or jieba.Tokenizer()

    def __repr__(self) -> str:
        return f"<POSTokenizer tokenizer={self.tokenizer!r}>"

    def __getattr__(self, name: str) -> Any:
        """Words are added, as all else is done, through the tokenizer."""
        if name.startswith("_") or name == "tokenizer":
            raise AttributeError(name)
        return getattr(self.tokenizer, name)

    def cut(self, sentence: str | bytes, HMM: bool = True) -> Iterator[pair]:
        yield from self.lcut(sentence, HMM)

    def lcut(self, sentence: str | bytes, HMM: bool = True) -> list[pair]:
        tag = partial(_tagged if HMM else _tagged_known, self.tokenizer._ready())
        return self.tokenizer._spread(tag, sentence)


dt = POSTokenizer(jieba.dt)
initialize = jieba.dt.initialize


def cut(sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
    """The words of `jieba.cut`, as pairs of word and flag."""
    yield from dt.lcut(sentence, HMM)


def lcut(sentence: str | bytes, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
    return dt.lcut(sentence, HMM)


def _tagged(segmenter: Segmenter, text: str) -> list[pair]:
    (tokens,) = analyzer_of(segmenter).tag_batch((text,), joint=False)
    pairs = [
        pair(word, _PARTICLES.get(word, tag) if tag == "u" else _SPELLINGS.get(tag, tag))
        for word, tag, _, _ in tokens
    ]
    if has_space_run(text):
        return [pair(part, flag) for word, flag in pairs for part in single_spaces(word)]
    return pairs


def _tagged_known(segmenter: Segmenter, text: str) -> list[pair]:
    """The parts of an unknown word have no context of their own, so each is tagged alone."""
    parts = chain.from_iterable(map(single_spaces, known_words(segmenter, text)))
    pairs = []
    for whole in _tagged(segmenter, text):
        left = len(whole.word)
        while left > 0:
            part = next(parts)
            flag = whole.flag if part == whole.word else _tagged(segmenter, part)[-1].flag
            pairs.append(pair(part, flag))
            left -= len(part)
    return pairs
