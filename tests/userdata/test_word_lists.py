"""The segmenter and the input method take the same plain lists."""

import io

import pytest
from hypothesis import given, strategies as st

from imesys.errors import InputError
from imesys.pinyin.alignment import fit_pinyin
from imesys.pinyin.syllables import SYMBOLS
from imesys.segmentation.user_dictionary import read_user_words
from imesys.userdata.formats.lines import LineParser

pytestmark = pytest.mark.filterwarnings("ignore:.*the line has")


@pytest.mark.parametrize(
    ("line", "words", "pinyin"),
    [
        ("听雨轩 12 nz", "听雨轩", ""),
        ("听雨轩 nz", "听雨轩", ""),
        ("听雨轩 an", "听雨轩", ""),
        ("听雨轩\tns\t12", "听雨轩", ""),
        ("听雨轩 place", "听雨轩", ""),
        ("听雨轩，120", "听雨轩", ""),
        ("听雨轩，12，nz", "听雨轩", ""),
        ('"听雨轩","12","nz"', "听雨轩", ""),
        ("听雨轩；ting yu xuan；3", "听雨轩", "ting yu xuan"),
        ("听雨轩\tting yu xuan\t0", "听雨轩", "ting yu xuan"),
        ("听雨轩 ting'yu'xuan 0", "听雨轩", "ting yu xuan"),
        ("'ting'yu'xuan 听雨轩", "听雨轩", "ting yu xuan"),
        ("酒 n", "酒", ""),
        ("快 a", "快", ""),
        ("阿\te\t3", "阿", "e"),
        ("听雨轩、U盘、vim", "听雨轩|U盘|vim", ""),
        ("听雨轩，kubernetes，枕流亭，", "听雨轩|kubernetes|枕流亭", ""),
        ("helm,Kafka", "helm|Kafka", ""),
        ("人无远虑，必有近忧 3 i", "人无远虑，必有近忧", ""),
        ("T恤 3 n", "T恤", ""),
        ("T恤,txu", "T恤", "T xu"),
        ("Kafka\tK A F K A\t0", "Kafka", "K A F K A"),
        ("Sublime Text 3 nz", "Sublime Text", ""),
        ("荣耀 Magic", "荣耀 Magic", ""),
        ("iPad 支架", "iPad 支架", ""),
        ("2,000米", "2,000米", ""),
    ],
)
def test_both_read_the_same_words(line, words, pinyin):
    for_typing = LineParser().parse(line)
    assert [entry.text for entry in for_typing] == words.split("|")
    assert for_typing[0].syllables == tuple(pinyin.split())
    for_cutting = list(read_user_words(io.StringIO(line)))
    assert [entry.word for entry in for_cutting] == words.split("|")
    assert all(entry.frequency != 0 for entry in for_cutting)


def test_the_segmenter_keeps_words_that_resemble_a_list_or_a_heading():
    words = read_user_words(io.StringIO("R,G,B 5 nz\nterm frequency\n"))
    assert [entry.word for entry in words] == ["R,G,B", "term frequency"]


def test_a_chinese_comma_is_read_as_an_ascii_one():
    assert [*read_user_words(io.StringIO("词语，词频\n听雨轩，8，ns"))] == [("听雨轩", 8, "ns")]


@pytest.mark.parametrize(
    ("text", "pinyin", "reading"),
    [
        ("U盘", "u pan2", "U pan"),
        ("卡拉OK", "kalaok", "ka la O K"),
        ("3D打印", "d da yin", "D da yin"),
        ("阿Q", "aQ", "a Q"),
        ("T恤", "ti xu", "ti xu"),
        ("long", "long", "L O N G"),
        ("C++", "cpp", "C P P"),
        ("啊", "A", "a"),
        ("U盘", "x pan", ""),
        ("U盘", "u", ""),
    ],
)
def test_pinyin_is_fitted_to_latin_letters(text, pinyin, reading):
    assert fit_pinyin(text, pinyin) == tuple(reading.split())


PIECES = [*"云好Ua\t ,;，；、\"'\\.=1٣²", "yun", "nz", "1e999", "c=1", "\tc=2", "9" * 30, "İ", "ſ"]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join).map(str.strip))
def test_any_line_is_read_or_refused(line):
    assert all(entry.word.strip() for entry in read_user_words(io.StringIO(line)))
    try:
        entries = LineParser().parse(line)
    except InputError:
        return
    assert all(set(getattr(entry, "syllables", ())) <= set(SYMBOLS) for entry in entries)
