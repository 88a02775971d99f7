"""How much a text looks like Chinese, in points: log odds of real text against garbled text.

The table beside this file comes from `imesys.training.encodings`. Each line is a key, a space
and some characters. Above the blank line the key is their points. Below it, the key is a
character that they often follow. UTF-8 text hardly ever needs the table, so it loads on demand.
"""

import re
from collections import Counter
from functools import cache
from itertools import pairwise, takewhile
from pathlib import Path

_TABLE = Path(__file__).with_name("chinese.txt.xz")

_INVALID_POINTS = -12
_UNLISTED_POINTS = -6
_PAIR_POINTS = 6
_MARK_POINTS = {
    **dict.fromkeys("，。、；：？！“”‘’（）《》「」『』【】…—·\u3000０１２３４５６７８９％", 3),
    **dict.fromkeys("€￥～－＋／．〇℃°×①②③④⑤", 0),
    "\ufffd": _INVALID_POINTS,
}


def character_points(text: str) -> int:
    """The points that the characters of `text` earn, each by itself."""
    return sum(_points_of(character) * count for character, count in Counter(text).items())


def known_pairs(text: str) -> list[str]:
    """The neighbours in `text` that often stand together, of those whose points leave a doubt."""
    followers = _followers()
    return [
        first + second for first, second in pairwise(text) if second in followers.get(first, "")
    ]


def pair_points(text: str) -> int:
    """What known pairs add. Rare characters that make a word, as in 蝴蝶, gain the most."""
    return sum(_PAIR_POINTS - min(0, character_points(pair) - 2) for pair in known_pairs(text))


def _points_of(character: str) -> int:
    if character.isascii():
        return 0 if character >= " " or character.isspace() else _INVALID_POINTS
    return _points().get(character, _UNLISTED_POINTS)


@cache
def _points() -> dict[str, int]:
    import lzma

    points = dict(_MARK_POINTS)
    with lzma.open(_TABLE, "rt", encoding="utf-8") as file:
        for key, characters in takewhile(bool, map(str.split, file)):
            points.update(dict.fromkeys(characters, int(key)))
    return points


@cache
def _followers() -> dict[str, str]:
    import lzma

    pairs = lzma.decompress(_TABLE.read_bytes()).decode().partition("\n\n")[2]
    return dict(re.findall("(.) (.+)", pairs))
