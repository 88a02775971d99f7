import gzip
import struct
from pathlib import Path

import pytest
from hypothesis import example, given, strategies as st

from imesys.conversion.phrases import Phrase
from imesys.errors import InputError
from imesys.pinyin.syllables import SYMBOLS
from imesys.userdata.formats import entries
from imesys.userdata.formats.entries import Entry, is_text, make_entry
from imesys.userdata.formats.files import read_dictionary, write_dictionary
from imesys.userdata.formats.scel import read_scel

CLOUD = ("yun", "yuan", "sheng")
RIME_HEADER = "# mine\n---\nname: mine  # a comment\nversion: 2024-01-31\n{}...\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="words.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_dictionary(path, **options)

    return read


def counted(data):
    return struct.pack("<H", len(data)) + data


def text(value):
    return counted(value.encode("utf-16-le"))


def indexes(*numbers):
    return counted(struct.pack(f"<{len(numbers)}H", *numbers))


def scel(table, groups, phrases=(), tail=b""):
    body = struct.pack("<I", len(table))
    body += b"".join(struct.pack("<H", i) + text(syllable) for i, syllable in enumerate(table))
    for code, words in groups:
        body += struct.pack("<H", len(words)) + indexes(*code)
        body += b"".join(text(word) + counted(bytes(10)) for word in words)
    header = bytearray(0x1540)
    header[:8] = b"\x40\x15\0\0DCS\x01"
    struct.pack_into("<II", header, 0x5C, len(phrases), len(header) + len(body))
    struct.pack_into("<I", header, 0x120, len(groups))
    for code, word in phrases:
        is_pinyin = not isinstance(code, str)
        body += bytes([0, 0, is_pinyin, *[0] * 14])
        body += (indexes(*code) if is_pinyin else text(code)) + text(word)
    return bytes(header) + body + tail


NEW_SCEL = scel(
    ["sheng", "lue", "pan", "U"],
    [((0, 1), ["省略", "生略"]), ((3, 2), ["U盘"]), ((482, 2), ["井盘"])],
    [((2,), "盘"), ("dz", "某路1号")],
    tail="DELTBL".encode("utf-16-le") + b"\x01\0\x02\0" + "坏词".encode("utf-16-le"),
)


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("云原生", Entry("云原生")),
        ("  云原生 5 nz", Entry("云原生")),
        ("云原生 \t 1,200", Entry("云原生")),
        ("云原生 yun yuan sheng", Entry("云原生", CLOUD)),
        ("云原生\u3000yunyuansheng", Entry("云原生", CLOUD)),
        ("云原生\tYún yuán shēng", Entry("云原生", CLOUD)),
        ("云原生\tyun2yuan2sheng1", Entry("云原生", CLOUD)),
        ("云原生\tyun yuan sheng\t3", Entry("云原生", CLOUD, 3)),
        ("云原生;yun yuan sheng;1.200", Entry("云原生", CLOUD, 1200)),
        ("云原生\tyun yuan sheng\t1\xa0200", Entry("云原生", CLOUD, 1200)),
        ('云原生,"yun yuan\tsheng",3', Entry("云原生", CLOUD, 3)),
        ("云原生,yun yuan sheng,3", Entry("云原生", CLOUD, 3)),
        ('"云原生";"yun yuan sheng";"3"', Entry("云原生", CLOUD, 3)),
        ("yun yuan sheng \t云原生\tc=3 d=1.5 t=420", Entry("云原生", CLOUD, 3)),
        ("云原生 yun'yuan'sheng 0", Entry("云原生", CLOUD)),
        ("'yun'yuan'sheng 云原生", Entry("云原生", CLOUD)),
        ('"云 \\"原\\"生" yun\'yuan\'sheng 0', Entry('云 "原"生', CLOUD)),
        ("省略 sheng'lue", Entry("省略", ("sheng", "lve"))),
        ("句子 jv zi", Entry("句子", ("ju", "zi"))),
        ("反感 fangan", Entry("反感", ("fan", "gan"))),
        ("西安 xian", Entry("西安", ("xi", "an"))),
    ],
)
def test_a_line_of_each_format(read, line, entry):
    dictionary = read(f"# a comment\n\n{line}\n")
    assert dictionary.entries == [entry]
    assert not dictionary.notices()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk", "utf-16"])
def test_files_as_windows_saves_them(read, encoding):
    content = "词语\t拼音\r\n云原生\tyun yuan sheng\r\n\r\n天气\ttian qi\r\n"
    assert [entry.text for entry in read(content.encode(encoding)).entries] == ["云原生", "天气"]


@pytest.mark.parametrize("separator", "\t,;")
def test_what_a_spreadsheet_adds(read, separator):
    rows = ["sep=|", '"词语"|"拼音"|"备注"', '"云原生"|"yun yuan sheng"|"3"', '""|""|""', "||"]
    assert read("\n".join(rows).replace("|", separator)).entries == [Entry("云原生", CLOUD, 3)]


def test_a_title_above_the_heading_is_no_word(read):
    dictionary = read("我的词表,,\n,,\n词语,拼音,次数\n云原生,yun yuan sheng,3\n")
    assert (dictionary.entries, len(dictionary.skipped)) == ([Entry("云原生", CLOUD, 3)], 1)


def test_a_libime_value_is_not_a_count(read):
    dictionary = read("天气 tian'qi 0\n云原生 yun'yuan'sheng 5000\n云 yun -0.5\n")
    assert [entry.picks for entry in dictionary.entries] == [0, 0, 0]
    (warning,) = dictionary.warnings
    assert "line 2" in warning
    assert "log10" in warning


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("云原生\tyun yuan shenq", "'shenq' in '云原生' is not a pinyin syllable"),
        ("云原生 yun'yuan", "'云原生' has 3 characters but 2 syllables"),
        ("云原生\tyun yuan sheng\tmany", "the count 'many' is not a number"),
        ("云原生 yun'yuan'sheng many", "'many' in '云原生' is not a pinyin syllable"),
        ("云\x1b[2J\tyun", "holds a control character"),
        ("3,yun yuan sheng,云原生", "the columns are word, pinyin, count"),
        ('云原生,"yun yuan sheng', "a quoted field does not end"),
        ("dz=a\x07b", "holds a control character"),
    ],
)
def test_a_bad_line_is_named(read, line, cause):
    with pytest.raises(InputError, match=r"words\.txt, line 2: ") as error:
        read(f"天气\n{line}\n")
    assert cause in str(error.value)
    dictionary = read(f"天气\n{line}\n", skip_bad=True)
    assert (dictionary.entries, len(dictionary.skipped)) == ([Entry("天气")], 1)


def test_what_pinyin_cannot_type_is_skipped(read):
    dictionary = read(f"ㄅ\tb\n2048\ntian qi \t天气\tc=-2 d=0 t=9\n{'长' * 33}\n好\n")
    assert (dictionary.entries, len(dictionary.skipped)) == ([Entry("好")], 4)


def test_odd_entries_are_skipped_unless_most_are_bad(read):
    table = RIME_HEADER.format("") + "云\tyun\n厓\tyai\n"
    snapshot = "yun \t云\tc=1 d=1 t=2\nyou xiang \t某某的信箱\tc=2 d=1 t=3\n"
    for content in (table, snapshot, "云\n好\n厓 yai 0\n"):
        dictionary = read(content)
        assert (dictionary.entries[0].text, len(dictionary.skipped)) == ("云", 1)
    with pytest.raises(InputError, match=r"line 7: 'yai'.* 2 of 3 lines are bad.*--skip-bad"):
        read(table + "工\taaaa\n")


def test_shape_codes_are_dropped(read):
    table = RIME_HEADER.format("") + "云原生\tyún;er yuán;ix shēng;pl\t9\n"
    assert read(table).entries == [Entry("云原生", CLOUD)]


def test_counts_in_a_large_list_are_picks_only_if_it_is_an_export(read):
    lines = "云\tyun\t5000\n" * (entries.FEW_WORDS + 1)
    general = read(lines)
    assert (general.entries[0].picks, len(general.warnings)) == (0, 1)
    assert read(f"# Rime user dictionary export\n{lines}").entries[0].picks == 5000


def test_an_export_with_letters_and_positions_is_read():
    dictionary = read_dictionary(Path(__file__).with_name("export-v2.txt"))
    assert dictionary.entries == [Entry("U盘", ("U", "pan"), 2), Entry("嗯", ("n",), 1)]
    assert dictionary.phrases == [
        Phrase("ma", "玛", 3),
        Phrase("nf", "$year年", is_template=True),
        Phrase("qm", "顺颂\n时祺"),
    ]


def test_custom_phrases(read):
    assert read("dz,1=某路 1 号\nyx=a=b\nno,-1=关\n").phrases == [
        Phrase("dz", "某路 1 号"),
        Phrase("yx", "a=b"),
    ]
    assert read("某路1号\tdz\t1\n", "custom_phrase.txt").phrases == [Phrase("dz", "某路1号")]


def test_a_rime_table_with_columns_and_imports(read, tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "b.dict.yaml").write_text(
        RIME_HEADER.format("columns: [text, weight]\nimport_tables: [absent]\n") + "天气\t5%\n"
    )
    header = RIME_HEADER.format("import_tables:\n  - more/b\n")
    body = "云原生\tyun yuan sheng\t120\n好\t\t3\n#井\tjing\n# no comment\n#号\tjing hao\n"
    assert read(header + body, "a.dict.yaml").entries == [
        Entry("云原生", CLOUD),
        Entry("好"),
        Entry("#号", ("jing", "hao")),
        Entry("天气"),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("---\nname: a\n好\thao\n", "line 1: the header never ends"),
        ("---\nname: a\ncolumns: [text\n...\n", "not valid YAML"),
        ("---\n" + "[" * 5000 + "\n...\n", "not valid YAML"),
        (RIME_HEADER.format("encoder:\n  rules: []\n"), "shape-based"),
        (RIME_HEADER.format("import_tables: [absent]\n"), "absent.dict.yaml: No such file"),
        (RIME_HEADER.format("") + "好\thao\tmuch\n", "line 6: the weight 'much'"),
        (b"\x00\x0f\xc6\x13\0\0\0\x01", "libime_pinyindict"),
        (gzip.compress(b"\n" + b"a" * 1_000_000), "line 2: is over 65,536 characters"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_named(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, "a.dict.yaml")


def test_too_many_entries_are_refused(read, monkeypatch):
    monkeypatch.setattr(entries, "MOST_ENTRIES", 3)
    with pytest.raises(InputError, match="more than 3 entries"):
        read("好\n" * 4)


def test_a_new_scel_with_letters_phrases_and_a_block_list(read):
    dictionary = read(NEW_SCEL, "download.bin")
    assert dictionary.entries == [
        Entry("省略", ("sheng", "lve")),
        Entry("生略", ("sheng", "lve")),
        Entry("U盘", ("U", "pan")),
        Entry("盘", ("pan",)),
    ]
    assert dictionary.phrases == [Phrase("dz", "某路1号")]
    assert len(dictionary.skipped) == 1


def test_a_scel_without_a_table_uses_the_standard_one(read):
    dictionary = read(scel([], [((1, 412), ["爱做"]), ((413,), ["A"])]), "a.scel")
    assert dictionary.entries == [Entry("爱做", ("ai", "zuo")), Entry("A", ("A",))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<html>", "not a Sogou"),
        (NEW_SCEL[:0x1580], "cut short"),
        (NEW_SCEL[:0x120] + b"\xff" * 4 + NEW_SCEL[0x124:], "claims 4,294,967,295 entries"),
    ],
    ids=["empty", "web page", "cut", "endless"],
)
def test_a_failed_scel_download(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, "a.scel")


def test_real_files(shared):
    poems = read_dictionary(shared / "samples" / "tangshi300.scel")
    assert (len(poems.entries), poems.skipped) == (3563, [])
    assert poems.entries[0] == Entry("哀江头", ("ai", "jiang", "tou"))
    assert len(read_dictionary(shared / "samples" / "others.dict.yaml").entries) == 905


def test_an_export_of_the_first_release_is_read():
    dictionary = read_dictionary(Path(__file__).with_name("export-v1.txt"))
    assert dictionary.entries == [Entry("#号", ("jing", "hao")), Entry("云原生", CLOUD, 3)]
    assert dictionary.phrases == [Phrase("dz", "某路 1 号")]


def assert_sound(dictionary):
    for entry in dictionary.entries:
        assert is_text(entry.text)
        assert set(entry.syllables) <= set(SYMBOLS)
        assert 0 <= entry.picks < 1 << 31
    for phrase in dictionary.phrases:
        assert is_text(phrase.text.replace("\n", ""))
        assert phrase.keys.isalpha()


@given(
    st.dictionaries(
        st.integers(0x5C, 0x63)
        | st.integers(0x120, 0x123)
        | st.integers(0x1540, len(NEW_SCEL) - 1),
        st.integers(0, 255),
        max_size=4,
    ),
    st.integers(0, 60),
)
def test_a_damaged_scel_is_read_or_refused(changes, cut):
    data = bytearray(NEW_SCEL)
    for offset, byte in changes.items():
        data[offset] = byte
    try:
        dictionary = read_scel("a.scel", bytes(data[: len(data) - cut]))
    except InputError as error:
        assert str(error).startswith("a.scel, byte ")
    else:
        assert_sound(dictionary)


PIECES = [*"云好#'\"\\\t\t  ,;=\n\n-%.:[*&\0\x1b", "yun", "hao", "1", "1e999", "c=", "...\n", "٣"]
PIECES += [*"U，、$", "a,1=", "\tc=1"]


@given(
    st.sampled_from(["", "---\n", RIME_HEADER.format(""), "name: a\nimport_tables: "]),
    st.lists(st.sampled_from(PIECES), max_size=20),
)
def test_any_text_is_read_or_refused(tmp_path_factory, start, pieces):
    path = tmp_path_factory.getbasetemp() / "fuzzed.txt"
    path.write_text(start + "".join(pieces), encoding="utf-8")
    try:
        dictionary = read_dictionary(path, encoding="utf-8", skip_bad=True)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert_sound(dictionary)


@given(
    st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b\x08", b"\x40\x15\0\0", "好\t".encode("gbk")]),
    st.binary(max_size=30),
)
def test_any_bytes_are_read_or_refused(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "fuzzed.bin"
    path.write_bytes(start + rest)
    try:
        dictionary = read_dictionary(path, skip_bad=True)
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert_sound(dictionary)


@given(
    st.sampled_from(["text", "rime", "libime"]),
    st.text("云a1 #;,，、=\"\\'·", min_size=1, max_size=4).map(str.strip).filter(bool),
)
@example("text", "a=")
def test_an_export_is_read_back(tmp_path_factory, format_name, word):
    path = tmp_path_factory.getbasetemp() / "exported.txt"
    entry = make_entry(word, " ".join(["yun"] * len(word)))
    write_dictionary(path, [entry], [Phrase("dz", word)], format_name)
    dictionary = read_dictionary(path)
    assert dictionary.entries == [entry]
    assert dictionary.phrases == [Phrase("dz", word)] * (format_name == "text")
