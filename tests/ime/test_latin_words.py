"""Words with Latin letters are added, imported and learned. Passwords are not."""

import sqlite3
from contextlib import closing

import pytest

import imesys


def learned(cli):
    return [line.split("\t")[0] for line in cli("dict", "list").stdout.splitlines()]


def test_added_and_imported_words_work_inside_a_sentence(cli, new_typist):
    assert cli("dict", "add", "Zotero").stdout == "added Zotero (Z O T E R O)\n"
    cli("dict", "import", "-", input="Y型楼\n紫Q糖\tzi q tang\n")
    keys = ["zotero", "woyongzoteroguanliwenxian", "tazhuzaiyxinglou", "ziqtang"]
    texts = ["Zotero", "我用Zotero管理文献", "他住在Y型楼", "紫Q糖"]
    assert cli("convert", "--user", input="\n".join(keys)).stdout.split() == texts
    typist = new_typist(history=True)
    assert [typist.page(each)[0] for each in keys] == texts


def test_add_word_takes_latin_letters():
    converter = imesys.Converter()
    converter.add_word("Y型楼")
    converter.add_word("Zotero", "zotero")
    assert converter.convert("yxinglou,zotero") == "Y型楼,Zotero"


def test_the_users_capitals_win_over_the_lexicons_but_not_over_typed_ones():
    converter = imesys.Converter()
    for word in ("GitHub", "zotero"):
        converter.add_word(word)
    assert converter.convert("shangchuandaogithub") == "上传到GitHub"
    assert converter.convert("dakaiZotero") == "打开Zotero"
    assert converter.convert("zotero github") == "zotero GitHub"


@pytest.mark.parametrize(
    "keys", ["woyong Zotero\r\r", "woyong Zotero\r,", "Zotero\rhenhao \r", "woyong  Zotero\r "]
)
def test_a_word_kept_among_chinese_is_learned_the_third_time(new_typist, home, keys):
    for _ in range(3):
        assert b"Zotero" not in b"".join(path.read_bytes() for path in home.iterdir())
        new_typist(history=True).type(keys)
    assert new_typist(history=True).page("woyongzotero")[0] == "我用Zotero"


def test_a_word_kept_three_times_in_a_row_is_learned(typist):
    typist.type("Zotero\r " * 3)
    assert typist.page("zotero")[0] == "Zotero"


@pytest.mark.parametrize(
    "keys",
    [
        "Moonlight\r\r",
        "Moonlight\rMoonlight\r\r",
        "nihao \rMoonlight\r\rnihao ",
        "Moonlight\r Sonata\r \r",
        "nihao Moonlight\r42\r",
        "nihao 42Moonlight\r\r",
        "nihao kTrWqPzmX\r\r",
        "nihao Qwerty\r\r",
        "mimashi Moonlight\r\r",
        "Moonlight\r!\r",
    ],
)
def test_a_password_is_never_learned_or_counted(new_typist, home, keys):
    typist = new_typist(history=True)
    typist.type(keys * 5)
    with closing(sqlite3.connect(home / "history.sqlite3")) as connection:
        assert connection.execute("SELECT * FROM words").fetchall() == []
        assert connection.execute("SELECT * FROM habits").fetchall() == []


@pytest.mark.parametrize("switch", ["learning", "learn_latin_words"])
def test_it_can_be_switched_off(new_typist, cli, switch):
    new_typist(history=True, **{switch: False}).type("woyong Zotero\r\r" * 4)
    assert learned(cli) == []


def test_a_letter_and_picked_characters_make_a_word(new_typist, cli):
    typist = new_typist(history=True)
    typist.pick("Yxuan", "Y", "轩")
    assert "Y轩" in learned(cli)
    assert "Y轩" in typist.page("yxuan")
