"""Builds the table by which the reader tells Chinese from garbled text.

    python -m imesys.training.encodings TEXT... imesys/text/chinese.txt.xz

It counts the start of each text and the words of jieba's dictionary, as they are and in
Traditional characters. `imesys.text.chinese` describes the format.
"""

import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path

from imesys.text.reading import read_blocks, read_lines
from imesys.text.writing import atomic_output

_CHARACTERS_FROM_EACH_TEXT = 100_000
# A dictionary word counts as if seen this often: word lists hold rarer words than running text.
_WORD_COUNT = 3
# A character of garbled text is about one among this many.
_GARBLED_CHARACTERS = 10_000
_LEAST_POINTS, _MOST_POINTS = -5, 4
_LEAST_PAIR_COUNT = 3
# A pair is listed only if its characters alone leave it fewer points or less of a lead than these.
_SAFE_POINTS, _SAFE_LEAD = 1, 7
_HAN_RUN = re.compile("[\u4e00-\u9fff]+")


def build(texts: Iterable[str], target: str) -> None:
    import opencc

    runs = Counter(run for text in texts for run in _runs(text))
    for line in read_lines(_jieba_dictionary()):
        runs.update(dict.fromkeys(_HAN_RUN.findall(line), _WORD_COUNT))
    traditional = opencc.OpenCC("s2tw").convert("\n".join(runs)).split("\n")
    counted = [_count(zip(forms, runs.values(), strict=True)) for forms in (runs, traditional)]
    total = counted[0][0].total()
    points = {
        character: max(_LEAST_POINTS, min(_MOST_POINTS, round(math.log(odds))))
        for character, count in (counted[0][0] | counted[1][0]).items()
        if (odds := count / total * _GARBLED_CHARACTERS)
    }
    pairs = {
        pair
        for (_, found), codecs in zip(counted, (("gbk", "cp950"), ("cp950", "gbk")), strict=True)
        for pair, count in found.items()
        if count >= _LEAST_PAIR_COUNT and _is_doubtful(pair, points, *codecs)
    }
    with atomic_output(target) as file:
        file.writelines(_lines((str(value), character) for character, value in points.items()))
        file.write("\n")
        file.writelines(_lines((pair[0], pair[1]) for pair in pairs))


def _jieba_dictionary() -> Path:
    spec = find_spec("jieba")
    if spec is None or spec.origin is None:
        raise SystemExit("this needs jieba: pip install 'imesys[train]'")
    return Path(spec.origin).with_name("dict.txt")


def _runs(path: str) -> Iterator[str]:
    size = 0
    for block in read_blocks(path):
        yield from _HAN_RUN.findall(block)
        if (size := size + len(block)) >= _CHARACTERS_FROM_EACH_TEXT:
            return


def _count(runs: Iterable[tuple[str, int]]) -> tuple[Counter[str], Counter[str]]:
    """The counts of characters, and of pairs of them."""
    characters: Counter[str] = Counter()
    pairs: Counter[str] = Counter()
    for run, count in runs:
        for _ in range(min(count, _WORD_COUNT)):
            characters.update(run)
            pairs.update(map(str.__add__, run, run[1:]))
    return characters, pairs


def _is_doubtful(pair: str, points: dict[str, int], codec: str, other: str) -> bool:
    data = pair.encode(codec, "ignore")
    if len(data) < 4:
        return False
    if data.decode("utf-8", "ignore").encode() == data:
        return True
    own, misread = (
        sum(points.get(character, _LEAST_POINTS) for character in text)
        for text in (pair, data.decode(other, "replace"))
    )
    return own < _SAFE_POINTS or own - misread < _SAFE_LEAD


def _lines(entries: Iterable[tuple[str, str]]) -> Iterator[str]:
    groups = defaultdict(list)
    for key, character in sorted(entries):
        groups[key].append(character)
    return (f"{key} {''.join(characters)}\n" for key, characters in groups.items())


if __name__ == "__main__":
    build(sys.argv[1:-1], sys.argv[-1])
