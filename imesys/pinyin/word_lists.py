"""The lines of a plain word list, as the input method and the segmenter both take them.

云原生 5 nz                    a frequency and a tag, each of them optional
云原生 yun yuan sheng 3        pinyin, before or after the word, and a count
栖云阁、望舒楼、云原生           several words

Spaces, tabs, commas or semicolons part the columns, and the last two may be Chinese ones.
"""

import csv
import re
from typing import NamedTuple

from imesys.errors import InputError
from imesys.pinyin.alignment import HAN, fit_pinyin
from imesys.pinyin.syllables import NASALS, normalize_syllable

# A count is whole, so 1.200 and 1 200 are thousands.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[.\s]\d{3})+")
_NUMBER = re.compile(rf"[-+]?(?:\d[\d,]*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?%?|{_GROUPED.pattern}")
_QUOTED_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?:\s+(.*))?')
_SEPARATOR = re.compile(r"\t|(?<!\d)[,;]|[,;](?!\d)")
_BETWEEN_WORDS = re.compile(r"[、，；;]|(?<!\d),|,(?!\d)")
_LISTED_WORD = re.compile(r"[^\s。！？“”\"]{1,16}|[ !#-~]+")
_TITLES = (
    "words?|terms?|text|pinyin|code|count|picks|weight|freq(?:uency)?|tag|pos"
    "|词[语条汇组频性]?|单词|拼音|编码|权重|次数|频率"
)
_GAP = r'[\s,;，；"]'
_HEADING = re.compile(rf"(?i){_GAP}*(?:{_TITLES}){_GAP}+(?:{_TITLES})\b.*")
# Empty rows, Excel's hint at the separator, and the fence around a list copied from Markdown.
_NO_ENTRY = re.compile(f"{_GAP}*|sep=.?|```[a-z]*")
_USUAL_TAG = re.compile("[a-z]{1,2}|eng|nrt|nrfg")
_TAG_OF_LATIN_WORD = re.compile("[a-z]|[nv][a-z]|eng|nrt|nrfg")
_OWN_TAG = re.compile("[A-Za-z_]{1,8}")
_READ_AS_NASALS = "嗯唔呣呒"


class Columns(NamedTuple):
    """What a line holds. `separator` is a space, a tab, a comma or a semicolon."""

    word: str
    pinyin: str = ""
    number: str = ""
    tag: str = ""
    separator: str = " "


def is_filler(line: str) -> bool:
    """Whether the line is empty, or was added by a spreadsheet or the like."""
    return bool(_NO_ENTRY.fullmatch(line)) or is_heading(line)


def is_heading(line: str) -> bool:
    """Whether the line names the columns."""
    return bool(_HEADING.fullmatch(line))


def split_words(line: str) -> list[str]:
    """The words of a line that lists several, or else nothing."""
    if "\t" in line or not _BETWEEN_WORDS.search(line):
        return []
    words = [word for item in _BETWEEN_WORDS.split(line) if (word := item.strip())]
    if len(words) < 2 or not all(map(_LISTED_WORD.fullmatch, words)):
        return []
    first, second = words[:2]
    if any(map(is_number, words)) or (HAN.search(first) and fit_pinyin(first, second)):
        return []
    if "、" not in line and any(map(is_number, words[-1].split())):  # R,G,B 5 nz
        return []
    if "、" in line or all(HAN.search(word) or word != word.lower() for word in words):
        return words
    # Lower-case letters are pinyin or a tag, unless the words around them show otherwise.
    if line.isascii():
        is_keys = second.replace(" ", "").lower() == re.sub("[^a-z]", "", first.lower())
        return [] if is_keys or _TAG_OF_LATIN_WORD.fullmatch(second) else words
    is_between = HAN.search(first) and HAN.search(words[-1])
    return words if is_between and not _USUAL_TAG.fullmatch(second) else []


def split_columns(line: str, *, has_tags: bool = True) -> Columns:
    """Without `has_tags`, whatever letters follow the word are its pinyin."""
    fields, separator = _split_fields(line)
    is_reversed = len(fields) > 1 and fields[0].isascii() and not fields[1].isascii()
    if is_reversed and (separator != " " or fields[0] == fields[0].lower()):  # not iPhone 手机
        fields[:2] = fields[1], fields[0]
    word, *rest = fields
    end = next((place for place, field in enumerate(rest) if is_number(field)), len(rest))
    letters, number, tag = rest[:end], "".join(rest[end : end + 1]), "".join(rest[end + 1 :][:1])
    if separator != " " and len(letters) > 1:
        if not (has_tags and len(letters) == 2 and _USUAL_TAG.fullmatch(letters[1])):
            raise InputError(
                f"the count {rest[1][:40]!r} is not a number; the columns are word, pinyin, count"
            )
        return Columns(word, letters[0], number, letters[1], separator)
    if separator == " " and _is_one_name(word, letters, number):
        if letters and _TAG_OF_LATIN_WORD.fullmatch(letters[-1]):
            tag = letters.pop()
        return Columns(" ".join([word, *letters]), "", number, tag)
    if has_tags and len(letters) == 1 and _is_tag(word, letters[0], number):
        return Columns(word, "", number, letters[0], separator)
    return Columns(word, " ".join(letters), number, tag, separator)


def is_number(field: str) -> bool:
    return bool(_NUMBER.fullmatch(field))


def to_number(field: str) -> float:
    if _GROUPED.fullmatch(field):
        return float(re.sub(r"\D", "", field))
    return float(field.replace(",", "").removesuffix("%"))


def _is_one_name(word: str, letters: list[str], number: str) -> bool:
    """Whether spaces lie inside the word, as in Visual Studio Code and 红米 Note."""
    rest = " ".join(letters)
    if word.isascii():
        return not (number == "0" and len(letters) == 1)  # libime's lines end in 0
    return rest != rest.lower() and not fit_pinyin(word, rest)


def _is_tag(word: str, letters: str, number: str) -> bool:
    """Some tags are syllables too: the n of `茶 n` is a tag, and the e of `阿 e 3` is pinyin."""
    if word.isascii():
        return bool(_TAG_OF_LATIN_WORD.fullmatch(letters)) and letters != word.lower()
    if letters in NASALS:
        return word not in _READ_AS_NASALS
    if letters in ("a", "an", "e", "eng", "o"):
        return len(word) > 1 or not number
    pattern = _USUAL_TAG if number else _OWN_TAG
    return bool(pattern.fullmatch(letters)) and not (
        normalize_syllable(letters) or fit_pinyin(word, letters)
    )


def _split_fields(line: str) -> tuple[list[str], str]:
    """A line's fields, and what parts them."""
    separator = "\t"
    if "\t" in (re.sub('"[^"]*"', "", line) if '"' in line else line):
        fields = line.split("\t")
        if line.startswith('"') and all(re.fullmatch('".*"', field) for field in fields):
            fields = [field[1:-1] for field in fields]
    elif quoted := _QUOTED_WORD.fullmatch(line):
        return [re.sub(r"\\(.)", r"\1", quoted[1]), *(quoted[2] or "").split()], " "
    elif found := _SEPARATOR.search(line := _with_ascii_separators(line)):
        separator = found[0]
        try:
            reader = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
            fields = next(reader)
        except csv.Error:
            raise InputError("a quoted field does not end at a separator on this line") from None
    else:
        return line.split() or [""], " "
    return [field.strip() for field in fields if field.strip()] or [""], separator


def _with_ascii_separators(line: str) -> str:
    """A Chinese comma before the last Chinese character is part of the word, as in a proverb."""
    if not re.search("[，；、]", line):
        return line
    end = max((run.end() for run in HAN.finditer(line)), default=0)
    return line[:end] + re.sub("[，；、]", ", ", line[end:])
