"""The kinds of input whose first candidate takes more than the n-grams."""

from pathlib import Path

import pytest
from pypinyin import lazy_pinyin
from pypinyin_dict.pinyin_data import ktghz2013

import imesys
from imesys import Converter
from imesys.conversion.converter import model_of
from imesys.conversion.search import Search
from imesys.pinyin.syllables import NASALS, SYLLABLES
from imesys.training.conversion.numerals import numeral_shares

OFFENSIVE = Path(__file__).parents[2] / "lexicons" / "offensive-words.txt"
# No common character has these, and so they may be taken for abbreviations.
UNUSUAL = "biang cei chua den dia eng fiao kei nou nun rua tei"


def search_for(keys, converter=None):
    search = Search(model_of(converter or Converter()))
    search.update(keys)
    return search


def test_a_whole_syllable_is_no_abbreviation():
    search = search_for("")
    for syllable in sorted({*SYLLABLES} - {*NASALS, *UNUSUAL.split()}):
        search.update(syllable)
        words = search.sentences(1)[0].words
        assert "".join(part for word in words for part in word.syllables) == syllable


@pytest.mark.parametrize(("keys", "text"), [("yiqun", "一群"), ("meishuihao", "没睡好")])
def test_neither_abbreviations_nor_rare_readings_beat_the_plain_reading(keys, text):
    assert imesys.convert(keys) == text


@pytest.mark.parametrize(
    ("context", "keys", "text"),
    [("图书", "guan", "馆"), ("一杯", "jiu", "酒")],
)
def test_committed_text_may_end_inside_a_word(context, keys, text):
    assert Converter().convert(keys, context) == text


def test_the_last_syllable_may_be_unfinished_far_from_the_other_abbreviations():
    assert imesys.convert("wmmtxiawuyiqiqutushug") == "我们明天下午一起去图书馆"


def test_rare_characters_stay_off_the_first_page():
    for keys in ("men", "zhe", "shuo", "lai", "jiong", "dui", "hou"):
        for candidate in imesys.candidates(keys, 7):
            assert all(c.isascii() or ord(c) in ktghz2013.pinyin_dict for c in candidate.text)


def test_an_offensive_word_can_be_picked_but_does_not_beat_a_common_one():
    converter = Converter()
    index = model_of(converter).lexicon.index
    words = [line for line in OFFENSIVE.read_text("utf-8").splitlines() if line[0] != "#"]
    for word in words:
        reading = model_of(converter).reading_of(word)
        offered = search_for("'".join(reading), converter).first_words()
        rivals = [w.text for w in offered if w.syllables == reading]
        assert word in rivals
        if any(rival not in words and 0 < index.find(rival) < 40_000 for rival in rivals):
            assert converter.convert("".join(reading)) != word


@pytest.mark.parametrize("unit", ["块", "个人", "公里"])
def test_any_amount_can_be_spelled_out(unit):
    numerals = [numeral for numeral in numeral_shares() if len(numeral) > 4][::150]
    texts = [numeral + unit for numeral in numerals]
    assert [imesys.convert("".join(lazy_pinyin(text))) for text in texts] == texts


def test_numerals_are_written_as_people_say_them():
    shares = numeral_shares()
    assert {"十五", "一百一十", "一千零一十", "两千零五", "三百五", "二零三零"} <= shares.keys()
    assert not {"一十五", "一百十", "一千零零五", "两十"} & shares.keys()
    assert sum(shares.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("scheme", "keys", "text"),
    [
        ("pinyin", "wodeupan", "我的U盘"),
        ("pinyin", "wodeUpan", "我的U盘"),
        ("pinyin", "weishengsuc", "维生素C"),
        ("pinyin", "duolaameng", "哆啦A梦"),
        ("xiaohe", "wodeupj", "我的U盘"),
        ("microsoft", "wzugsuc", "维生素C"),
    ],
)
def test_words_with_latin_letters(scheme, keys, text):
    assert Converter(scheme=scheme).convert(keys) == text


def test_a_word_with_letters_reports_a_key_for_each():
    [word] = search_for("sdka").sentences(1)[0].words
    assert (word.text, word.syllables, word.ends) == ("SD卡", ("S", "D", "ka"), (1, 2, 4))


def test_letters_that_begin_a_word_may_also_stand_alone():
    assert imesys.convert("Upangbian") == "U旁边"


def test_leading_capitals_can_be_picked_by_themselves():
    assert ("Z", 1) in [(word.text, word.end) for word in search_for("Zxuan").first_words()]


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("anzhuangfrobnicatorshibai", "安装frobnicator失败"),
        ("diaoyongparseHeaderdeshihou", "调用parseHeader的时候"),
        ("8kshipin", "8k视频"),
        ("32gneicun", "32g内存"),
    ],
)
def test_latin_among_pinyin(keys, text):
    assert imesys.convert(keys) == text


@pytest.mark.parametrize("word", ["fac\u0327ade", "man\u0303ana", "nai\u0308ve", "ha\u0302te"])
def test_a_foreign_word_stays_whole_when_its_accent_is_a_character_of_its_own(word):
    assert imesys.convert(f"zhege {word} hen hao") == f"这个{word}很好"


def test_microsoft_shuangpin_takes_ou_as_itself():
    converter = Converter(scheme="microsoft")
    assert converter.convert("ouvb") == converter.convert("obvb") == "欧洲"
