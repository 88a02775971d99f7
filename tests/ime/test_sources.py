import shutil
import time

import pytest
from hypothesis import given, strategies as st

import imesys
from imesys.errors import ModelError
from imesys.ime.sources import SOURCE_NAMES
from imesys.ime.sources.numerals import spell_number
from imesys.ime.sources.tables import FILE
from imesys.modelfile import model_folder

EXAMPLES = [
    ("symbols", "dayudengyu", "≥"),
    ("symbols", "weixiao", "😊"),
    ("symbols", "sheshidu", "℃"),
    ("symbols", "oumiga", "Ω"),
    ("symbols", "dianzan", "👍"),
    ("symbols", "xiongmao", "🐼"),
    ("dates", "riqi", "2026年3月5日"),
    ("dates", "rq", "2026-03-05"),
    ("dates", "shijian", "09:07"),
    ("dates", "xingqi", "星期四"),
    ("numerals", "v408", "四百零八"),
    ("english", "javasc", "JavaScript"),
    ("english", "Necess", "Necessary"),
    ("components", "uhuohuo", "炎"),
    ("components", "ushuiqing", "清"),
]


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    now = time.strptime("2026-03-05 09:07:30", "%Y-%m-%d %H:%M:%S")
    monkeypatch.setattr(time, "localtime", lambda: now)


@pytest.mark.parametrize(("source", "keys", "text"), EXAMPLES)
def test_each_source_is_on_the_first_page_and_has_a_switch(new_typist, source, keys, text):
    typist = new_typist(page_size=5)
    assert text in typist.page(keys)
    typist.pick(keys, text)
    assert typist.text == text
    assert text not in new_typist(sources=set(SOURCE_NAMES) - {source}).page(keys)


@pytest.mark.parametrize(
    "keys", ["weixiao", "riqi", "rq", "dianzan", "ma", "beijing", "hell", "vim", "ubuntu", "upan"]
)
@pytest.mark.parametrize("page_size", [1, 7])
def test_no_source_takes_first_place_from_words(new_typist, keys, page_size):
    assert new_typist(page_size=page_size).page(keys)[0] == imesys.convert(keys)


def test_a_phrase_keeps_its_position_among_the_extras(cli, new_typist, tmp_path):
    (tmp_path / "phrases").write_text('riqi,3=某日\nriqi,50="此致\\n敬礼"\nde,4=的\n', "utf-8")
    assert cli("dict", "import", str(tmp_path / "phrases")).returncode == 0
    typist = new_typist(history=True)
    with typist.composition:
        page = typist.page("riqi")
        assert (page[0], page[2], "2026年3月5日" in page) == ("日期", "某日", True)
        assert typist.page("de").index("的") == 3
        typist.pick("riqi", "此致↵敬礼")
    assert typist.text == "此致\n敬礼"


def test_a_character_comes_with_its_pinyin(typist):
    view = typist.press(*"umumumu")
    assert (view.candidates[0], view.notes[0], len(view.notes)) == ("森", "sēn", 7)
    assert typist.press("escape", *"nihao").notes == ()


@pytest.mark.parametrize(
    ("number", "page"),
    [
        ("356", "三百五十六 叁佰伍拾陆 叁佰伍拾陆元整 三五六"),
        ("12.5", "十二点五 壹拾贰点伍 壹拾贰元伍角"),
        ("0", "零 零元整 〇"),
        ("0.07", "零点零七 零点零柒 柒分"),
        ("20.04", "二十点零四 贰拾点零肆 贰拾元零肆分"),
        ("3.141", "三点一四一 叁点壹肆壹"),
        ("9" * 17, "九" * 17),
    ],
)
def test_numerals(typist, number, page):
    assert typist.page(f"v{number}") == (*page.split(), f"v{number}")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (110, "一百一十"),
        (1005, "一千零五"),
        (100_010, "十万零一十"),
        (200_030_000, "二亿零三万"),
        (10**12 + 1, "一万亿零一"),
    ],
)
def test_zeros_and_tens(number, text):
    assert spell_number(number) == text


@given(st.integers(0, 10**16 - 1))
def test_a_spelled_number_reads_back(number):
    def read(text):
        for unit, size in {"亿": 10**8, "万": 10**4, "千": 1000, "百": 100, "十": 10}.items():
            if unit in text:
                count, rest = text.split(unit)
                return (read(count) or 1) * size + read(rest.removeprefix("零"))
        return "零一二三四五六七八九".index(text)

    assert read(spell_number(number)) == number


def test_in_shuangpin_names_follow_the_words_and_prefixes_are_capitals(new_typist):
    typist = new_typist(imesys.Converter(scheme="xiaohe"))
    assert "👍" in typist.page("dmzj")
    assert "星期四" in typist.page("xkqi")
    assert "09:07" not in typist.page("sj")
    assert typist.page("V12")[0] == "十二"
    assert typist.page("Uhuohuo")[0] == "炎"
    second = typist.page("v")[1]
    assert typist.type("v2") == second


def test_numerals_follow_traditional_text(new_typist):
    pytest.importorskip("opencc")
    assert new_typist(imesys.Converter(traditional=True)).page("v20000")[:2] == ("二萬", "貳萬")


def test_an_unknown_source_is_named():
    with pytest.raises(imesys.InputError, match="unknown source 'emoji'; choose from"):
        imesys.Composition(sources=["emoji"])


def test_an_older_model_folder_borrows_the_tables_and_a_damaged_one_is_named(new_typist, tmp_path):
    for part in model_folder().iterdir():
        if part.name != FILE:
            (tmp_path / part.name).symlink_to(part)
    assert "👍" in new_typist(imesys.Converter(model=tmp_path)).page("dianzan")
    shutil.copy(model_folder() / FILE, tmp_path)
    with (tmp_path / FILE).open("r+b") as file:
        file.seek(5000)
        file.write(b"damage")
    with pytest.raises(ModelError, match="damaged"):
        new_typist(imesys.Converter(model=tmp_path))


def test_the_tables_are_trained_from_small_files(cli, new_typist, tmp_path):
    pytest.importorskip("pypinyin")
    files = {
        "annotations": '<ldml><annotation cp="🥕">蔬菜 | 胡萝卜</annotation>'
        '<annotation cp="🥔" type="tts">土豆</annotation></ldml>',
        "symbols": "# a comment\n你好 nihaoma\t☺\n",
        "english": "zebrafish\nzebrafish's\n",
        "components": "吕:rd(口)\n",
    }
    flags = []
    for name, content in {**files, "text": "用ZebraFish做实验\n" * 20}.items():
        (tmp_path / name).write_text(content, "utf-8")
        flags += [f"--{name}", tmp_path / name] if name in files else [tmp_path / name]
    folder = tmp_path / "model"
    done = cli("train", "candidates", *map(str, flags), "-o", str(folder))
    assert done.returncode == 0, done.stderr
    for part in model_folder().iterdir():
        if part.name != FILE:
            (folder / part.name).symlink_to(part)
    typist = new_typist(imesys.Converter(model=folder))
    found = {"shucai": "🥕", "tudou": "🥔", "nihao": "☺", "zebraf": "ZebraFish", "ukoukou": "吕"}
    assert all(text in typist.page(keys) for keys, text in found.items())
    assert "👍" not in typist.page("dianzan")
