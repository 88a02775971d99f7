"""jieba.analyse's analyzer for the Whoosh search library."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import Any

from whoosh import analysis
from whoosh.lang.porter import stem

from imesys._exports import public_in
from imesys.compat import jieba

STOP_WORDS = frozenset(analysis.STOP_WORDS) | frozenset("的了和")


@public_in("imesys.compat.jieba.analyse")
class ChineseTokenizer(analysis.Tokenizer):  # type: ignore[misc]
    """Gives the terms of search mode, without punctuation and single letters or digits."""

    def __call__(self, text: str, **options: Any) -> Iterator[Any]:
        token = analysis.Token()
        for word, start, end in jieba.tokenize(text, mode="search"):
            if any(map(str.isalnum, word)) and (len(word) > 1 or not word.isascii()):
                token.text = token.original = word
                token.pos, token.startchar, token.endchar = start, start, end
                yield token


@public_in("imesys.compat.jieba.analyse")
def ChineseAnalyzer(
    stoplist: Collection[str] = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int = 50000,
) -> Any:
    """An analyzer for a Whoosh field. It also lowers case, drops stop words and stems English."""
    return (
        ChineseTokenizer()
        | analysis.LowercaseFilter()
        | analysis.StopFilter(stoplist, minsize)
        | analysis.StemFilter(stemfn, cachesize=cachesize)
    )
