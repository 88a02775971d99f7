"""Leaves punctuation and stop words out of segmented text."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

from imesys.errors import InputError
from imesys.segmentation.tagging.tagsets import Token

KINDS = ("punctuation", "stopwords")

# Function words, listed by a model. Negations and words of degree are not among them, since a
# review turns on them, and neither are words that are as often nouns or verbs (会, 用, 过, 地).
_STOP_WORDS = """
    的 得 之 了 着 所 等 等等 似的 的话 而已 罢了 来说 而言 们
    啊 呀 吧 吗 呢 嘛 啦 哦 噢 喔 嗯 呃 哎 唉 哇 呗 咯 喽 哟 么 也罢 也好 矣 乎 哉 焉
    我 你 您 他 她 它 咱 俺 我们 你们 他们 她们 它们 咱们 自己 大家 人家 别人 彼此
    这 那 此 其 该 某 各 每 这个 那个 这些 那些 这里 那里 这儿 那儿 这边 那边 这样 那样
    这么 那么 这种 那种 如此 其中 其他 其它 其余 各种 各个 某些 有些 有的 一些 一个 一种
    一下 一切 任何 个 些 什么 怎么 怎样 怎么样 为什么 如何 哪 哪个 哪些 哪里 哪儿 谁 啥
    在 于 从 自 自从 向 往 朝 对 对于 关于 至于 把 被 将 给 让 跟 为 为了 以 由 由于 按 按照
    依照 随着 除了 以便 以免 之中 之间 之后 之前 以来 以及
    和 与 及 或 或者 或是 还是 而 而且 并 并且 且 但 但是 可是 不过 然而 却 则 因 因为 所以
    因此 因而 于是 从而 然后 如果 若 假如 要是 虽 虽然 尽管 即使 即便 哪怕 只要 只有 无论 不论 不管
    既 既然 不但 不仅 而是 就是 只是 否则 此外 另外 总之 例如 比如 以至 以致 甚至
    何况 况且 即 乃 是 有 也 都 就 还 又 再 才 便 已 已经 曾 曾经 正在 其实
    a an and are as at be been but by for from had has have he her his i if in is it its of on or
    our she so than that the their then there they this to was we were which who with you your
"""
# Mathematical and currency signs count as punctuation, but emoji do not.
_MARKS = frozenset("Pc Pd Ps Pe Pi Pf Po Sm Sc Sk Zs Zl Zp Cc Cf".split())  # noqa: SIM905
_REMEMBERED = 1 << 15
_MAX_REMEMBERED_LENGTH = 32


class Dropper:
    """Leaves out white space, and the tokens of these kinds. `fold` is the segmenter's."""

    def __init__(
        self,
        kinds: Iterable[str],
        fold: Callable[[str], str],
        stop_words: Iterable[str] | None = None,
    ) -> None:
        self._punctuation, self._fold = "punctuation" in kinds, fold
        listed = _STOP_WORDS.split() if stop_words is None else stop_words
        self._stop_words = frozenset(map(fold, listed) if "stopwords" in kinds else ())
        self._recent = lru_cache(_REMEMBERED)(self._is_kept)

    def words(self, words: list[str]) -> list[str]:
        return [word for word in words if self._keeps(word)]

    def tokens(self, tokens: list[Token]) -> list[Token]:
        return [token for token in tokens if self._keeps(token.text)]

    def _keeps(self, word: str) -> bool:
        return self._recent(word) if len(word) <= _MAX_REMEMBERED_LENGTH else self._is_kept(word)

    def _is_kept(self, word: str) -> bool:
        if word.isspace() or self._fold(word) in self._stop_words:
            return False
        return not (self._punctuation and _MARKS.issuperset(map(unicodedata.category, word)))


def kinds_in(drop: str | Iterable[str]) -> frozenset[str]:
    """Takes a list of kinds, or one string with commas between them."""
    if not isinstance(drop, Iterable):
        raise TypeError(f"drop takes 'punctuation', 'stopwords' or a list of them, not {drop!r}")
    kinds = [kind.strip() for kind in drop.split(",")] if isinstance(drop, str) else list(drop)
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"cannot drop {kind!r}; choose from {', '.join(KINDS)}")
    return frozenset(kinds)
