"""The formats that have an entry a line and no header, told apart line by line.

云原生                                 a plain list; jieba's `云原生 5 nz` too
云原生 TAB yun yuan sheng TAB 3        Rime's export, and ours; 3 counts picks
yun yuan sheng TAB 云原生 TAB c=3 ...  Rime's snapshot
云原生 yun'yuan'sheng 0                libime; 0 is a log10 adjustment
'yun'yuan'sheng 云原生                 Sogou's export
dz,1=某市某路1号                       a custom phrase, as fcitx5 and Sogou write it
"""

import csv
import re
from collections.abc import Iterable, Iterator

from imesys.errors import InputError
from imesys.userdata.formats.entries import Entry, Phrase, UntypableError, make_entry, make_phrase

_MOST_PICKS = 1_000_000
_PHRASE = re.compile(r"([a-z]+)(?:,(-?)\d+)?=([^\t]*)")
# A count is whole, so 1.200 and 1 200 are thousands.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[.\s]\d{3})+")
_NUMBER = re.compile(rf"[-+]?(?:\d[\d,]*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?%?|{_GROUPED.pattern}")
_SNAPSHOT_COUNT = re.compile(r"c=(-?\d+)(?: .*)?")
_QUOTED_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"\s+(.*)')
_SEPARATOR = re.compile(r"\t|(?<!\d)[,;]|[,;](?!\d)")
_TITLES = "words?|text|pinyin|code|count|picks|weight|frequency|词[语条汇组频]?|拼音|编码|权重|次数"
# What a spreadsheet adds: empty rows, a row of titles, and Excel's hint at the separator.
_NO_ENTRY = re.compile(rf'(?i)[\s,;"]*(?:(?:{_TITLES})[\s,;"]+(?:{_TITLES})\b.*)?|sep=.?')


class LineParser:
    """Reads one file's lines in order. `warning` is set by the first that deserves one."""

    def __init__(self) -> None:
        self.warning = ""
        self._comments = True

    def is_entry(self, line: str) -> bool:
        if line == "# no comment":  # Rime's way to let words start with #
            self._comments = False
            return False
        if self._comments and line.startswith(("#", ";")):
            return False
        return not _NO_ENTRY.fullmatch(line)

    def parse(self, line: str) -> Entry | Phrase:
        if phrase := _PHRASE.fullmatch(line):
            if phrase[2]:
                raise UntypableError(f"the phrase for {phrase[1]!r} is switched off")
            return make_phrase(phrase[1], phrase[3])
        fields, in_columns = _split_fields(line)
        if len(fields) > 1 and fields[0].isascii() and not fields[1].isascii():
            fields[:2] = fields[1], fields[0]
        text, *rest = fields
        if rest and (snapshot := _SNAPSHOT_COUNT.fullmatch(rest[-1])):
            rest[-1] = snapshot[1]
        end = next((i for i, field in enumerate(rest) if _NUMBER.fullmatch(field)), len(rest))
        if in_columns and end > 1:
            raise InputError(
                f"the count {rest[1][:40]!r} is not a number; the columns are word, pinyin, count"
            )
        pinyin = " ".join(rest[:end])
        # A number without pinyin is a frequency in some corpus, not the user's own count.
        if not pinyin or end == len(rest):
            return make_entry(text, pinyin)
        if in_columns and "'" not in pinyin:
            return make_entry(text, pinyin, _count_picks(text, rest[end]))
        if _to_number(rest[end]) and not self.warning:
            self.warning = (
                f"the value {rest[end][:20]} and those after it are ignored: "
                "libime's third column is a log10 adjustment, not a count"
            )
        return make_entry(text, pinyin)


class PhraseParser(LineParser):
    """Rime's custom_phrase.txt, where the second column is the keys themselves."""

    def parse(self, line: str) -> Entry | Phrase:
        if "\t" not in line:
            return super().parse(line)
        text, keys, *_ = line.split("\t")
        return make_phrase(keys.replace(" ", ""), text)


def text_lines(entries: Iterable[Entry], phrases: Iterable[Phrase]) -> Iterator[str]:
    """Our own export, which keeps everything. Rime imports its words."""
    yield "# imesys dictionary: word, pinyin, picks; then keys=phrase"
    yield "# no comment"
    yield from entry_lines(entries, phrases)


def entry_lines(entries: Iterable[Entry], phrases: Iterable[Phrase]) -> Iterator[str]:
    for entry in entries:
        yield f"{entry.text}\t{' '.join(entry.syllables)}\t{entry.picks}"
    for phrase in phrases:
        yield f"{phrase.keys}={phrase.text}"


def libime_lines(entries: Iterable[Entry]) -> Iterator[str]:
    for entry in entries:
        word = re.sub(r'["\\]', r"\\\g<0>", entry.text)
        if re.search(r"[\s\\,;#=]", word):
            word = f'"{word}"'
        yield " ".join((word, "'".join(entry.syllables), "0"))


def is_number(field: str) -> bool:
    return bool(_NUMBER.fullmatch(field))


def _split_fields(line: str) -> tuple[list[str], bool]:
    """A line's fields, and whether something other than spaces parts them."""
    if "\t" in re.sub('"[^"]*"', "", line):
        fields = line.split("\t")
        if all(re.fullmatch('".*"', field) for field in fields):
            fields = [field[1:-1] for field in fields]
    elif quoted := _QUOTED_WORD.fullmatch(line):
        return [re.sub(r"\\(.)", r"\1", quoted[1]), *quoted[2].split()], False
    elif separator := _SEPARATOR.search(line):
        try:
            reader = csv.reader([line], delimiter=separator[0], skipinitialspace=True, strict=True)
            fields = next(reader)
        except csv.Error:
            raise InputError("a quoted field does not end at a separator on this line") from None
    else:
        return line.split(), False
    return [field.strip() for field in fields if field.strip()] or [""], True


def _count_picks(text: str, field: str) -> int:
    count = _to_number(field)
    if count < 0:
        raise UntypableError(f"{text!r} is marked as deleted")
    return int(min(count, _MOST_PICKS))


def _to_number(field: str) -> float:
    if _GROUPED.fullmatch(field):
        return float(re.sub(r"\D", "", field))
    return float(field.replace(",", "").removesuffix("%"))
