"""Spells each character by its components, from the cjk-decomp data."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, product
from pathlib import Path

from imesys.conversion.lexicon import Lexicon
from imesys.errors import InputError
from imesys.ime.sources.tables import LAST_RANK, Row
from imesys.text.reading import read_lines
from imesys.training.dictionaries import require_packages

# 的:a(白,勺) is two parts side by side, and 森:r3tr(木) is one part three times.
_RECORD = re.compile(r"([^:]+):([a-z0-9/]+)\((.*)\)")
_REPEATS = re.compile(r"r([345])|r[ad]|rref")
_MOST_PARTS = 5
# A part that people can name is split further only while the whole stays this short.
_MOST_SMALLER_PARTS = 3
_MOST_FOR_KEY = 12
_MOST_READING_COST = 2.5

#: What people call the radicals that are not characters: mostly the character that each stands
#: for, and sometimes the start of its nickname. Model-labelled.
_RADICAL_NAMES = """
    shui 氵氺, sandianshui 氵, bing 冫疒, ren 亻𠂉彳, shou 扌龵, xin 忄⺗, yan 讠訁, jin 钅釒,
    shi 饣飠礻, si 纟糹糸罒, yi 衤㇐, quan 犭, dao 刂⺈, huo 灬, cao 卄艹, zhu ⺮𥫗, zu ⻊𧾷,
    yue ⺼, zou 辶, zhi 辶, jian 廴, er 阝卩, bao 宀冖, wen 攵夂, kou 囗, zhao 爫⺤, niu 牜,
    wang 𤣩⺩, yang ⺶𦍌⺷, xi 覀, yu ⻗, hu 虍, lao 耂, xiao ⺌, san 彡, ba 丷, dian 丶㇔,
    pie 丿㇒, shu 丨㇑
"""


def component_rows(decompositions: Path, lexicon: Lexicon) -> Iterator[Row]:
    """Rows for the main block of characters and for the standard ones, the commonest first."""
    require_packages("pypinyin")
    from pypinyin import Style, pinyin

    parts_of = _read_parts(decompositions)
    index = lexicon.index
    radicals: dict[str, list[str]] = {}
    for name, shapes in map(str.split, _RADICAL_NAMES.split(",")):
        for shape in shapes:
            radicals.setdefault(shape, []).append(name)

    def is_standard(character: str) -> bool:
        return 0 < index.find(character) < index.first_rare

    @cache
    def names(part: str) -> list[str]:
        if part in radicals:
            return radicals[part]
        if len(part) > 1 or not ("一" <= part <= "鿿" and (word := index.find(part))):
            return []
        readings = lexicon.readings(word).items()
        return ["".join(name) for name, cost in readings if cost <= _MOST_READING_COST]

    @cache
    def splits(whole: str) -> set[tuple[str, ...]]:
        """懿 is 壹恣, and also 壹次心."""
        choices = []
        for part in parts_of.get(whole, ()):
            is_familiar = part in radicals or is_standard(part)
            smaller = set() if part in radicals else splits(part)
            own = [((part,), False)] if names(part) else []
            choices.append(own + [(split, is_familiar) for split in smaller])
        found = set()
        for choice in product(*choices) if choices else ():
            split = tuple(chain.from_iterable(parts for parts, _ in choice))
            is_optional = any(is_familiar for _, is_familiar in choice)
            if len(split) <= (_MOST_SMALLER_PARTS if is_optional else _MOST_PARTS):
                found.add(split)
        return found

    ranked: dict[str, dict[str, int]] = {}
    for character in parts_of:
        is_wanted = len(character) == 1 and ("一" <= character <= "鿿" or is_standard(character))
        if not (is_wanted and (word := index.find(character))):
            continue
        rank = min(round(2 * index.cost(word)) + 30 * (not is_standard(character)), LAST_RANK)
        value = character + pinyin(character, style=Style.TONE, errors=lambda _: "")[0][0]
        for split in splits(character):
            for spelled in product(*map(names, split)) if len(split) > 1 else ():
                ranked.setdefault("".join(spelled), {})[value] = rank
    for key, ranks in ranked.items():
        for value in sorted(ranks, key=ranks.__getitem__)[:_MOST_FOR_KEY]:
            yield Row(key, ranks[value], value)


def _read_parts(path: Path) -> dict[str, list[str]]:
    parts_of = {}
    for found in filter(None, map(_RECORD.fullmatch, read_lines(path))):
        whole, layout, parts = found[1], found[2], found[3].split(",")
        if repeats := _REPEATS.match(layout):
            parts *= int(repeats[1] or 2)
        elif len(parts) == 1 and not layout.startswith("m"):
            continue  # a stroke, or a part turned over
        parts_of[whole] = parts
    if not parts_of:
        raise InputError(f"{path}: has no lines such as 的:a(白,勺); use cjk-decomp.txt")
    return parts_of
