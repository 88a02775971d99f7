import bz2
import codecs
import gzip
import io
import lzma
import os
import random
import zipfile
from itertools import islice

import pytest
from hypothesis import given, strategies as st

from imesys import InputError
from imesys.text.reading import LONGEST_PIECE, read_blocks, read_lines

SIMPLIFIED = ["周末我们去山里看红叶。", "", "门票 35 元，学生半价"]
TRADITIONAL = ["週末我們去山裡看紅葉。", "", "門票 35 元，學生半價"]


class Trickle(io.BytesIO):
    """A pipe that hands over a few bytes at a time."""

    def __init__(self, data, step):
        super().__init__(data)
        self.step = step

    def read1(self, size):
        return super().read1(self.step)


def lines_of(data, encoding=None):
    return list(read_lines(io.BytesIO(data), encoding))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("lines", "codec", "mark"),
    [
        *((SIMPLIFIED, codec, "") for codec in ("utf-8", "gbk", "utf-16-le", "utf-16-be")),
        *(
            (SIMPLIFIED, codec, "\ufeff")
            for codec in ("utf-8", "gb18030", "utf-16-le", "utf-16-be", "utf-32-le")
        ),
        ([*SIMPLIFIED, "来一碗𰻝𰻝面"], "gb18030", ""),
        (TRADITIONAL, "big5", ""),
        (TRADITIONAL, "gbk", ""),
    ],
)
def test_files_as_people_save_them(tmp_path, lines, codec, mark, end, pack):
    path = tmp_path / "游记.txt"
    for last_end in ("", end):
        data = pack((mark + end.join(lines) + last_end).encode(codec))
        path.write_bytes(data)
        assert list(read_lines(path)) == lines
        if mark or "16" not in codec:
            assert list(read_lines(Trickle(data, 1))) == lines


def test_chinese_may_start_after_much_ascii():
    lines = ["plain"] * 50_000 + SIMPLIFIED
    assert lines_of("\n".join(lines).encode("gbk")) == lines


@pytest.mark.parametrize(
    "line",
    ["café 25°", "nǐ hǎo lǜ", "dī", "é", "Привет, мир", "α + β", "(´ε`)", "/ʃə/", "👍", "\ufffd"],
)
def test_utf8_need_not_be_chinese(line):
    assert lines_of(line.encode()) == [line]


def test_only_lf_and_cr_end_a_line():
    line = "甲\v乙\f丙\x1c丁\x85戊\u2028己"
    assert lines_of(line.encode()) == [line]


def test_open_files_are_read_and_left_open():
    file = io.StringIO("\ufeff一\r\n二", newline="")
    assert list(read_lines(file)) == ["一", "二"]
    assert not file.closed


@pytest.mark.parametrize("codec", ["utf-8", "gbk"])
def test_a_pipe_gives_each_line_as_it_comes(codec):
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as source, os.fdopen(writing, "wb", buffering=0) as sink:
        lines = read_lines(source)
        for line in ("a", "我们出发了", "到家了"):
            sink.write(f"{line}\n".encode(codec))
            assert next(lines) == line


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("喂", "gbk"),
        ("Привет, как дела", "cp1251"),
        ("これはテストのファイルです", "euc_jp"),
        ("Le modèle préféré", "cp1252"),
        ("Grüße aus Köln", "latin-1"),
        ("これは日本語のファイルです", "shift_jis"),
        ("오늘 날씨가 정말 좋습니다 내일도 맑겠습니다", "euc-kr"),
        ("날씨가 맑다", "euc-kr"),
    ],
)
def test_doubt_names_the_option_that_settles_it(text, codec):
    with pytest.raises(InputError, match=r"line 1: .*--encoding"):
        lines_of(text.encode(codec))
    assert lines_of(text.encode(codec), codec) == [text]


@pytest.mark.parametrize(
    ("words", "codec"),
    [
        *(
            (words, "gbk")
            for words in ["硫酸镁 胆囊炎 布洛芬", "鲈鱼 鳜鱼", "饕餮", "闫婷", "蝴蝶"]
        ),
        # These are valid UTF-8 too.
        *((words, "gbk") for words in ["小说", "目录", "学校 时", "一"]),
        ("改革 发展 城市 规划", "gbk"),  # and this is valid EUC-KR
        *((words, "big5") for words in ["蝴蝶", "醫療 鐵路", "臺灣"]),
    ],
)
def test_a_few_words_are_enough(words, codec):
    assert lines_of("\r\n".join(words.split()).encode(codec)) == words.split()


@pytest.mark.parametrize("encoding", [None, "gbk", "cp936"])
@pytest.mark.parametrize("price", ["€", "€5", "€5\n", "5€€", "€元", "€120，个€"])
def test_windows_writes_the_euro_sign_in_one_byte(price, encoding):
    text = f"门票的价格是{price}"
    data = b"\x80".join(part.encode("gbk") for part in text.split("€"))
    assert lines_of(data, encoding) == [text.strip()]
    assert list(read_lines(Trickle(data, 1), encoding)) == [text.strip()]


@pytest.mark.parametrize(("codec", "most_refused"), [("gbk", 0.01), ("big5", 0.06)])
def test_one_technical_term_is_nearly_always_enough(shared, codec, most_refused):
    convert = pytest.importorskip("opencc").OpenCC("s2tw").convert if codec == "big5" else str
    outcomes = []
    for path in sorted(shared.glob("wordlists/thuocl-*")):
        for line in islice(filter(str.strip, read_lines(path)), 0, 1500, 10):
            data = convert(line.split()[0]).encode(codec, "ignore") + b"\r\n"
            try:
                outcomes.append(lines_of(data) == lines_of(data, codec))
            except InputError:
                outcomes.append(None)
    assert outcomes.count(None) < most_refused * len(outcomes)
    assert outcomes.count(False) < 0.01 * len(outcomes)


def zipped(*names):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "<xml/>")
    return data.getvalue()


@pytest.mark.parametrize("encoding", [None, "gbk"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped("[Content_Types].xml", "xl/workbook.xml"), "an Excel workbook; save .* CSV"),
        (zipped("[Content_Types].xml", "word/document.xml"), "a Word document; save .* text"),
        (zipped("words.txt"), "a ZIP archive; unpack"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504), "an Excel workbook or a Word document"),
        (b"{\\rtf1\\ansi hello}", "a Word document"),
        (b"biptbdsw\1\0\0\0" + bytes(900), "a Baidu dictionary .* convert"),
        (bz2.compress(b"text"), "compressed with bzip2"),
    ],
)
def test_another_kind_of_file_is_named(content, cause, encoding):
    with pytest.raises(InputError, match=f"^input: is {cause}") as error:
        lines_of(content, encoding)
    assert "--encoding" not in str(error.value)


def test_a_byte_order_mark_overrules_the_option():
    assert lines_of(codecs.BOM_UTF8 + "你好".encode(), "gbk") == ["你好"]


@pytest.mark.parametrize("codec", ["utf-8", "gbk"])
def test_damage_is_reported_after_the_lines_before_it(codec):
    good = f"{SIMPLIFIED[0]}\n".encode(codec)
    lines = read_lines(io.BytesIO(good * 2 + b"\xff\n" + good))
    assert [next(lines), next(lines)] == [SIMPLIFIED[0]] * 2
    with pytest.raises(InputError, match="line 3: byte 0xFF"):
        next(lines)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0", "binary"),
        (random.Random(0).randbytes(5000), "binary"),
        (gzip.compress(b"text\n" * 99)[:-9], "gzip data is damaged"),
        (lzma.compress(b"text\n" * 99)[:-20], "xz data is damaged"),
    ],
    ids=["program", "noise", "gzip", "xz"],
)
def test_what_is_not_text_is_refused(tmp_path, content, cause):
    (tmp_path / "odd").write_bytes(content)
    with pytest.raises(InputError, match=f"odd.*{cause}"):
        list(read_lines(tmp_path / "odd"))


def test_missing_files_folders_and_unknown_encodings_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: No such file"):
        list(read_lines(tmp_path / "absent"))
    with pytest.raises(InputError, match="is a folder"):
        list(read_lines(tmp_path))
    with pytest.raises(InputError, match="unknown encoding 'hex'"):
        lines_of(b"00", "hex")


@pytest.mark.parametrize("unit", ["雨停了。", "的"])
def test_an_overlong_line_comes_in_the_same_bounded_pieces(unit):
    text = unit * (300_000 // len(unit))
    blocks = list(read_blocks(io.BytesIO(text.encode())))
    assert "".join(blocks) == text + "\n"
    assert all(len(block) <= LONGEST_PIECE and block.endswith(unit) for block in blocks[:-1])
    assert list(read_blocks(Trickle(text.encode("gbk"), 999), "gbk")) == blocks


@given(st.text("好a\r\n"), st.integers(1, 9))
def test_lines_do_not_depend_on_how_the_bytes_arrive(text, step):
    assert list(read_lines(Trickle(text.encode(), step))) == text.splitlines()


@given(st.sampled_from([b"", b"\x1f\x8b", b"\xfd7zXZ\0", b"\xff\xfe"]), st.binary())
def test_any_bytes_give_lines_or_an_input_error(start, data):
    try:
        lines = lines_of(start + data)
    except InputError as error:
        assert str(error).startswith("input")
    else:
        assert not any("\n" in line or "\r" in line for line in lines)
