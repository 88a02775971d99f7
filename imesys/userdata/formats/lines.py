"""The formats that have an entry a line and no header, told apart line by line.

云原生                                 a plain list, as `word_lists` describes it
云原生 TAB yun yuan sheng TAB 3        Rime's export, and ours; 3 counts picks
yun yuan sheng TAB 云原生 TAB c=3 ...  Rime's snapshot
云原生 yun'yuan'sheng 0                libime; 0 is a log10 adjustment
'yun'yuan'sheng 云原生                 Sogou's export
dz,1=某市某路1号                       a custom phrase, as `phrases` describes it
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from imesys.conversion.phrases import Phrase
from imesys.pinyin.alignment import HAN
from imesys.pinyin.word_lists import is_filler, split_columns, split_words, to_number
from imesys.userdata.formats.entries import Entry, UntypableError, make_entry, make_phrase
from imesys.userdata.formats.phrases import parse_phrase, phrase_line

_MOST_PICKS = 1_000_000
_EXPORT_HEADERS = ("# imesys dictionary", "# Rime user dictionary", "#@/db_")
_SNAPSHOT_COUNT = re.compile(r"\tc=(-?\d+)(?: [^\t]*)?$")
_SPACED_WORDS = re.compile(f"{HAN.pattern}(?:[ \u3000]+{HAN.pattern})+")
# Some Rime schemes add a shape code to each syllable: wàng;wd shū;uy
_SHAPE_CODE = re.compile(r";\S*")


class LineParser:
    """Reads one file's lines in order. `warning` is set by the first that deserves one."""

    def __init__(self) -> None:
        self.warning = ""
        #: Whether a program wrote the file. Its counts, if it has any, are then the user's picks.
        self.is_known_format = False
        self._comments = True

    def is_entry(self, line: str) -> bool:
        if line == "# no comment":  # Rime's way to let words start with #
            self._comments = False
            return False
        if self._comments and line.startswith(("#", ";")):
            self.is_known_format |= line.startswith(_EXPORT_HEADERS)
            return False
        return not is_filler(line)

    def parse(self, line: str) -> Sequence[Entry | Phrase]:
        if phrase := parse_phrase(line):
            return [phrase]
        if words := split_words(line) or (_SPACED_WORDS.fullmatch(line) and line.split()):
            return [make_entry(word) for word in words]
        line, is_snapshot = _SNAPSHOT_COUNT.subn(r"\t\1", line)
        self.is_known_format |= bool(is_snapshot)
        if is_snapshot:
            pinyin, word, count = [*line.split("\t"), ""][:3]
            line = f"{word}\t{pinyin}\t{count}"
        text, pinyin, number, _, separator = split_columns(line, has_tags=not self.is_known_format)
        pinyin = without_shape_codes(pinyin)
        # A number without pinyin is a frequency in some corpus, not the user's own count.
        if not (pinyin and number):
            return [make_entry(text, pinyin)]
        if separator != " " and "'" not in pinyin:
            return [make_entry(text, pinyin, _count_picks(text, number))]
        if to_number(number) and not self.warning:
            self.warning = (
                f"the value {number[:20]} and those after it are ignored: "
                "libime's third column is a log10 adjustment, not a count"
            )
        return [make_entry(text, pinyin)]


class PhraseParser(LineParser):
    """Rime's custom_phrase.txt, where the second column is the keys themselves."""

    def parse(self, line: str) -> Sequence[Entry | Phrase]:
        if "\t" not in line or "\n" in line:
            return super().parse(line)
        text, keys, *_ = line.split("\t")
        return [make_phrase(keys.replace(" ", ""), text)]


def without_shape_codes(pinyin: str) -> str:
    return _SHAPE_CODE.sub("", pinyin) if ";" in pinyin else pinyin


def text_lines(entries: Iterable[Entry], phrases: Iterable[Phrase]) -> Iterator[str]:
    """Our own export, which keeps everything. Rime imports its words."""
    yield "# imesys dictionary: word, pinyin, picks; then keys=phrase"
    yield "# no comment"
    yield from entry_lines(entries, phrases)


def entry_lines(entries: Iterable[Entry], phrases: Iterable[Phrase]) -> Iterator[str]:
    for entry in entries:
        yield f"{entry.text}\t{' '.join(entry.syllables)}\t{entry.picks}"
    yield from map(phrase_line, phrases)


def libime_lines(entries: Iterable[Entry]) -> Iterator[str]:
    for entry in entries:
        word = re.sub(r'["\\]', r"\\\g<0>", entry.text)
        if re.search(r"[\s\\,;#=，；、]", word):
            word = f'"{word}"'
        yield " ".join((word, "'".join(entry.syllables), "0"))


def _count_picks(text: str, field: str) -> int:
    count = to_number(field)
    if count < 0:
        raise UntypableError(f"{text!r} is marked as deleted")
    return int(min(count, _MOST_PICKS))
