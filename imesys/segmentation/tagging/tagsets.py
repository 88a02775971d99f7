"""Tokens, and the three forms of their tags: PKU's in full, its first level, and Universal POS."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from imesys._exports import public_in

TAGSETS = ("pku", "first-level", "universal")
FULL_NAME_TAG = "nr+"  # inside the model only: a surname and a given name as one word

_UNIVERSAL = {
    tag: universal
    for universal, tags in {
        "NOUN": "n t s q vn an",
        "PROPN": "nr ns nt nz j",
        "VERB": "v i l",
        "ADJ": "a b z",
        "ADV": "d vd ad",
        "NUM": "m",
        "PRON": "r",
        "ADP": "p f",
        "CCONJ": "c",
        "PART": "u y h k",
        "INTJ": "e o",
        "PUNCT": "w",
        "X": "nx x g",
    }.items()
    for tag in tags.split()
}
# Where the word itself decides.
_BY_WORD = {
    (word, tag): universal
    for universal, tag, words in [
        ("AUX", "v", "是 为 能 能够 会 可 可以 可能 应 应该 应当 要 必须 愿意 肯 敢 该 想"),
        ("AUX", "u", "了 着 过"),
        ("AUX", "p", "被"),
        ("SCONJ", "c", "因为 由于 如果 虽然 尽管 即使 只要 只有 无论 不论 不管 既然 若 除非"),
        ("SCONJ", "c", "但 但是 所以 因此 然而 不过 于是 而"),
    ]
    for word in words.split()
}
_DETERMINERS = (*"这那每各该此某本哪", "其他", "其它", "任何")


@public_in("imesys")
class Token(NamedTuple):
    """A word and its part of speech. `text` is the input from `start` to `end`."""

    text: str
    tag: str
    start: int
    end: int


def convert(tokens: list[Token], tagset: str, fold: Callable[[str], str]) -> list[Token]:
    """PKU-tagged tokens in another form. The tags of other corpora pass as they are."""
    if tagset == "pku":
        return tokens
    if tagset == "first-level":
        tags = [token.tag[0].lower() if _is_pku(token.tag) else token.tag for token in tokens]
    else:
        around = ["w", *(token.tag for token in tokens), "w"]
        tags = [
            _universal(fold(token.text), token.tag, before, after)
            for token, before, after in zip(tokens, around, around[2:], strict=False)
        ]
    return [token._replace(tag=tag) for token, tag in zip(tokens, tags, strict=True)]


def _is_pku(tag: str) -> bool:
    return tag in _UNIVERSAL or (len(tag) == 2 and tag[1] == "g")


def _universal(word: str, tag: str, before: str, after: str) -> str:
    if tag == "w" and unicodedata.category(word[0])[0] == "S":
        return "SYM"
    if tag == "f" and before in ("w", "p", "u", "c"):
        return "NOUN"
    if tag == "r" and word.startswith(_DETERMINERS) and after[0] in "nNqmab":
        return "DET"
    if not _is_pku(tag):
        return tag if tag.isupper() else _UNIVERSAL.get(tag[0], "X")
    return _BY_WORD.get((word, tag)) or _UNIVERSAL.get(tag) or _UNIVERSAL.get(tag[0].lower(), "X")
