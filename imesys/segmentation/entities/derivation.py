"""Derived words: the rules that make them from a base word, and that find the base again."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

_DIRECTIONS = "出来 出去 进来 进去 起来 上来 上去 下来 下去 回来 回去 过来 过去"
_RESULTS = "出 到 起 动 完 懂 见 住 上 下 开 清 掉 透 惯 通 过 了 清楚 明白"
_INFIXES = "了个 个 了 过 完 着"
_SUFFIXES = "性化者员"
_ASPECTS = ("了", "着", "过")
_TITLE_ENDS = "长理席记任授统裁事官手"
# These take a clause or another verb after them, not a result or a direction.
_NO_COMPLEMENT = "是有要能会让使请令该肯敢愿应可需须无没像如似姓属为称成到去来觉值获取显"


class Derivation(NamedTuple):
    """`kind` is red (reduplication), aff (affix), pot (potential), dir (direction) or spl."""

    kind: str
    base: str


def _any_of(words: str) -> str:
    return "|".join(words.split())


# Each rule with the template of the base word.
_RULES = [
    ("red", re.compile(r"(.)\1(.)\2"), r"\1\2"),
    ("red", re.compile(r"(..)\1"), r"\1"),
    ("red", re.compile(r"(.)[一了]\1"), r"\1"),
    (
        "pot",
        re.compile(rf"([^{_NO_COMPLEMENT}])[得不](?:{_any_of(f'{_DIRECTIONS} {_RESULTS}')})"),
        r"\1",
    ),
    ("dir", re.compile(rf"([^{_NO_COMPLEMENT}])(?:{_any_of(_DIRECTIONS)})"), r"\1"),
    ("spl", re.compile(rf"(.)(?:{_any_of(_INFIXES)})(.)"), r"\1\2"),
    ("aff", re.compile(rf"副(.+[{_TITLE_ENDS}])"), r"\1"),
    ("aff", re.compile(r"非(..+)"), r"\1"),
    ("aff", re.compile(rf"(..+)[{_SUFFIXES}]"), r"\1"),
]

DERIVATIONS = {kind for kind, _, _ in _RULES}


def analyse(word: str, is_word: Callable[[str], object]) -> Derivation | None:
    """How a folded word comes from a word of the dictionary, if it does."""
    for kind, rule, template in _RULES:
        found = rule.fullmatch(word)
        if found and is_word(base := found.expand(template)):
            return Derivation(kind, base)
    return None


def with_aspect(word: str, tag: str, following: str, following_tag: str) -> Derivation | None:
    """How a verb and the folded word after it make one form, as 克服 and 了 do, if they do."""
    if tag == "v" and following_tag == "u" and following in _ASPECTS:
        return Derivation("aff", word)
    return None


def verb_forms(verbs: Iterable[str], separable_verbs: Iterable[str]) -> Iterator[str]:
    for verb in verbs:
        if len(verb) == 2:
            yield verb * 2
        elif len(verb) == 1 and verb not in _NO_COMPLEMENT:
            yield from (verb + middle + verb for middle in "一了")
            yield from (verb + direction for direction in _DIRECTIONS.split())
            for result in f"{_DIRECTIONS} {_RESULTS}".split():
                yield verb + "不" + result
                if result not in "了过":  # as in 赢得了 and 获得过, these mark the aspect
                    yield verb + "得" + result
    for verb in separable_verbs:
        yield from (verb[0] + infix + verb[1:] for infix in _INFIXES.split())


def noun_forms(stems: Iterable[str], nouns: list[str]) -> Iterator[str]:
    """`stems` are the adjectives and verbs that take a suffix."""
    yield from (stem + suffix for stem in stems if len(stem) == 2 for suffix in _SUFFIXES)
    yield from ("副" + noun for noun in nouns if len(noun) > 1 and noun[-1] in _TITLE_ENDS)
    yield from ("非" + noun for noun in nouns if len(noun) > 1)


def doubled_forms(adjectives: Iterable[str]) -> Iterator[str]:
    return (word[0] * 2 + word[1] * 2 for word in adjectives if len(word) == 2)
