"""Tell which encoding some bytes are in, or that they do not say.

General detectors guess on short Chinese input, and a wrong guess garbles silently.
Here each candidate is decoded and judged by how much it looks like Chinese. There is an
answer only when one looks real, and likelier than the others by enough for how rare it is.
"""

import codecs
import re
from collections.abc import Iterable, Iterator

from imesys.text.chinese import character_points, known_pairs, pair_points
from imesys.text.rivals import rival_points

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"\x84\x31\x95\x33", "gb18030"),
)

# Files that go by these names routinely hold characters of the larger set.
_WIDENED = {
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "utf-8-sig": "utf-8",
    "utf-16": "utf-16-le",
    "utf-32": "utf-32-le",
}

# The lead in points that a reading needs over the other. Big5 is the rarer, so it needs more.
_LEAST_LEAD = {"gb18030": 0, "cp950": 6}
_LEAST_LEAD_OF_ONE_CHARACTER = 3
# Names and technical terms have rare characters, so a few GBK words may score below 0.
_LEAST_POINTS_OF_TERMS = -8
# With this many points, and as large a lead, the pairs are not worth loading.
_PLAIN_POINTS = 20

# Characters that do stand alone in UTF-8 text, though their bytes are a GBK character too.
_SYMBOLS = frozenset("¡£¥§©«®°±²³µ·»¼½¾¿×÷àáèéêìíñòóöùúüīūΣΩαβγδεηθλμπσφω")
# What may stand between ASCII characters in real UTF-8: a Latin letter or a word, with symbols.
_ONE_ALPHABET = (
    "[\xa0-\xbf×÷]*+([\xc0-\u017f\u01cd-\u01dc]?|[\u0386-\u03ce]+|[\u0400-\u045f\u0490\u0491]+"
    "|[\u0531-\u0587]{3,}|[\u05d0-\u05ea]+|[\u060c-\u06d2]+)[\xa0-\xbf×÷]*"
)

_WINDOWS_EURO = "imesys.windows-euro"


def codec_named(name: str) -> str:
    """The codec to read with when the user says `name`; LookupError if there is none."""
    "a".encode(name)  # refuses codecs such as "hex", which are not for text
    codec = codecs.lookup(name).name
    return _WIDENED.get(codec, codec)


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark at the start of a file declares."""
    return next((codec for mark, codec in _MARKS if start.startswith(mark)), None)


def decode(chunks: Iterable[bytes], codec: str) -> Iterator[str]:
    """The text of `chunks`. At a UnicodeDecodeError, all text before the fault has been given."""
    errors = _WINDOWS_EURO if codec == "gb18030" else "strict"
    decoder = codecs.getincrementaldecoder(codec)(errors)
    try:
        for chunk in chunks:
            yield decoder.decode(chunk)
        yield decoder.decode(b"", final=True)
        # After a euro sign in the last three bytes, the decoder keeps the rest back.
        while errors == _WINDOWS_EURO and decoder.getstate()[0]:
            yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(codec, errors)
        raise


def _read_euro(error: UnicodeError) -> tuple[str, int]:
    """Windows writes € in GBK as the one byte 0x80, which Python's codecs lack."""
    if isinstance(error, UnicodeDecodeError) and error.object[error.start] == 0x80:
        return "€", error.start + 1
    raise error


codecs.register_error(_WINDOWS_EURO, _read_euro)


def detect_encoding(sample: bytes) -> str | None:
    """The encoding of `sample`, which may stop inside a character; None if unsure."""
    if b"\0" in sample:
        return _detect_utf16(sample)
    as_utf8 = _reading(sample, "utf-8")
    faults = as_utf8.count("\ufffd") - sample.count("\ufffd".encode())
    if not faults and not as_utf8.isascii():
        return _utf8_or_gbk(sample, as_utf8)
    if sum(character >= "\u0800" for character in as_utf8) > 4 * faults:
        return "utf-8"  # damaged, and the reader will say on which line
    return None if sample.isascii() else _gbk_or_big5(sample)


def _reading(sample: bytes, codec: str) -> str:
    if codec == "gb18030":
        try:
            return sample.decode(codec, _WINDOWS_EURO)
        except UnicodeDecodeError as error:
            valid, sample = sample[: error.start], sample[error.start :]
            start = valid.decode(codec, _WINDOWS_EURO)
    else:
        start = ""
    return start + codecs.getincrementaldecoder(codec)("replace").decode(sample)


def _gbk_or_big5(sample: bytes) -> str | None:
    readings = {codec: _reading(sample, codec) for codec in _LEAST_LEAD}
    points = {codec: character_points(text) for codec, text in readings.items()}
    rival = rival_points(sample)
    if max(points.values()) < max(min(points.values()), rival, 0) + _PLAIN_POINTS:
        for codec, text in readings.items():
            points[codec] += pair_points(text)
    (second, _), (best, codec) = sorted((value, codec) for codec, value in points.items())
    letters = re.sub("[\0-\x7f]+", "", readings[codec])
    least_lead = max(_LEAST_LEAD[codec], _LEAST_LEAD_OF_ONE_CHARACTER if len(letters) == 1 else 0)
    least_points = _LEAST_POINTS_OF_TERMS if codec == "gb18030" and _may_be_terms(letters) else 0
    return codec if best >= max(least_points, second + least_lead, rival + 1) else None


def _may_be_terms(letters: str) -> bool:
    """Whether they are several Han characters, at least half of them from GB 2312."""
    standard = len(letters.encode("gb2312", "ignore")) // 2
    return bool(re.fullmatch("[\u3000-\u9fff\uff00-\uffef]{2,}", letters)) and (
        2 * standard >= len(letters)
    )


def _utf8_or_gbk(sample: bytes, as_utf8: str) -> str | None:
    """Some GBK is valid UTF-8 too, as a jumble of letters: the bytes of 小说 are also "С˵"."""
    if max(as_utf8) >= "\u0800":
        return "utf-8"
    runs = re.findall("[^\0-\x7f]+", as_utf8)
    letters = "".join(runs)
    in_a_word = re.search("[A-Za-z][\xc0-\u036f]|[\xc0-\u036f][A-Za-z]", as_utf8)
    if in_a_word or set(letters) <= _SYMBOLS:
        return "utf-8"
    is_jumble = not all(re.fullmatch(_ONE_ALPHABET, run) for run in runs)
    is_everyday_gbk = not re.search(rb"[\x80-\xa0]", sample)
    if not (is_jumble or is_everyday_gbk):
        return "utf-8"
    as_gbk = _reading(sample, "gb18030")
    is_known = 3 * len(known_pairs(as_gbk)) >= len(letters)
    # A face such as (´ε`) is a jumble too, so among other ASCII it takes known words.
    is_bare = not re.search("[!-/:-~]", as_utf8)
    is_chinese = character_points(as_gbk) + pair_points(as_gbk) >= 0
    is_latin = max(letters) < "\u0180"
    if (is_jumble and is_chinese and (is_known or is_bare)) or (is_latin and is_known and is_bare):
        return _gbk_or_big5(sample) or (None if is_everyday_gbk else "utf-8")
    stray = re.search("(?<![A-Za-z])[\u0100-\u0390\u03ca-\u07ff](?![A-Za-z])", as_utf8)
    is_doubtful = stray or is_known or (is_bare and len(letters) == 1)
    return None if is_everyday_gbk and is_doubtful else "utf-8"


def _detect_utf16(sample: bytes) -> str | None:
    """Without a mark, UTF-16 shows by its ASCII characters, each of which has a NUL."""
    texts = {codec: _reading(sample, codec) for codec in ("utf-16-le", "utf-16-be")}
    points = {
        codec: character_points(text)
        for codec, text in texts.items()
        if "\0" not in text and min(text, default="\x80") < "\x80"
    }
    best = max(points, key=points.__getitem__, default=None)
    return best if best and points[best] >= 0 else None
