"""Tells the syllable graph where the letters of words such as U盘 and 卡拉OK may be typed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

from imesys.pinyin._latin import LatinLetters
from imesys.pinyin.runs import encode_letters
from imesys.pinyin.schemes import keys_for


def add_readings(latin: LatinLetters, readings: Iterable[tuple[str, ...]], scheme: str) -> None:
    """A letter is typed with its own key in every scheme, and the syllables as the scheme says."""
    for reading in readings:
        parts = [tuple(symbols) for _, symbols in groupby(reading, str.isupper)]
        for place, part in enumerate(parts):
            if not part[0].isupper():
                continue
            run = encode_letters("".join(part).lower())
            if place + 1 < len(parts):
                for keys in keys_for(parts[place + 1][0], scheme):
                    latin.add_run(b"", run, encode_letters(keys))
            else:
                for keys in keys_for(parts[place - 1][-1], scheme) if place else [""]:
                    latin.add_run(encode_letters(keys), run, b"")
