import pytest

WORDS = "栖云阁\tqi yun ge\t0\n玄武岩柱\txuan wu yan zhu\t4\ndz=某路 1 号\n"


@pytest.fixture
def words(tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("栖云阁\n玄武岩柱\txuan wu yan zhu\t4\ndz=某路 1 号\nㄅ\tb\n", "utf-8")
    return path


def test_add_list_and_remove(cli, home, new_typist):
    assert (cli("dict", "list").stdout, list(home.iterdir())) == ("", [])
    typist = new_typist(history=True)
    assert cli("dict", "add", "行长楼").stdout == "added 行长楼 (hang zhang lou)\n"
    cli("dict", "add", "绿略阁", "lv", "lue", "ge")
    cli("dict", "add", "--keys", "dz", "某路1号")
    assert cli("dict", "list", "lv").stdout == "绿略阁\tlv lve ge\t0\n"
    assert typist.type("dz lvlvege ") == "某路1号绿略阁"
    done = cli("dict", "remove", "dz", "绿略阁", "没有")
    assert (done.returncode, done.stdout) == (1, "removed dz\nremoved 绿略阁\n")
    assert "没有" in done.stderr
    assert cli("dict", "list").stdout == "行长楼\thang zhang lou\t0\n"
    assert "某路1号" not in typist.page("dz")


def test_imported_words_come_first_at_once(cli, words, new_typist):
    done = cli("dict", "import", words, words)
    assert done.stdout == f"{words}: imported 3, skipped 1\n" * 2
    assert "line 4: 'ㄅ'" in done.stderr
    assert cli("dict", "list").stdout == WORDS
    assert new_typist(history=True).page("xuanwuyanzhu")[0] == "玄武岩柱"


def test_an_export_restores_everything(cli, words, tmp_path):
    cli("dict", "import", words)
    elsewhere = {"IMESYS_HOME": str(tmp_path / "other")}
    cli("dict", "import", "-", input=cli("dict", "export").stdout, env=elsewhere)
    assert cli("dict", "list", env=elsewhere).stdout == WORDS
    done = cli("dict", "export", tmp_path / "a.dict.yaml")
    assert "1 left out" in done.stderr
    assert (tmp_path / "a.dict.yaml").read_text("utf-8").startswith("---\nname:")


def test_traditional_words_are_simplified_on_request(cli):
    pytest.importorskip("opencc")
    cli("dict", "import", "--simplify", "-", input="qi yun ge \t棲雲閣\tc=3 d=1 t=9\n")
    assert cli("dict", "list").stdout == "栖云阁\tqi yun ge\t3\n"


def test_a_bad_import_changes_nothing(cli, words, tmp_path):
    bad = tmp_path / "bad.txt"
    bad.write_text("天气 tian qi\n云原生 yun yuan shenq\n", "utf-8")
    done = cli("dict", "import", words, bad)
    assert done.returncode == 1
    assert done.stderr.startswith(f"imesys: {bad}, line 2: 'shenq' in '云原生' is not a pinyin")
    assert "--skip-bad" in done.stderr
    assert cli("dict", "list").stdout == ""


def test_convert_reads_the_history_only_when_asked_and_never_writes_it(cli, home, words):
    cli("dict", "add", "迷蚝桃", "mi hao tao")
    before = {path: path.read_bytes() for path in home.iterdir()}
    assert cli("convert", "mihaotao").stdout != "迷蚝桃\n"
    done = cli("convert", "--user", "--user-dict", words, input="mihaotao\nqiyunge\n")
    assert done.stdout == "迷蚝桃\n栖云阁\n"
    assert {path: path.read_bytes() for path in home.iterdir()} == before
