import json

import pytest


def output(cli, *args, **options):
    done = cli(*args, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_segment_gives_a_line_for_each_line(cli):
    text = "这篇文章写得太平淡了。\n\n  他 来了\t\n"
    assert output(cli, "segment", input=text) == "这 篇 文章 写 得 太 平淡 了 。\n\n他 来 了\n"
    rows = output(cli, "segment", "--json", input=text).splitlines()
    assert ["".join(json.loads(row)) for row in rows] == text.splitlines()


def test_tag_formats_agree_with_the_joint_words(cli):
    text = "周海宁在北京 学习。"
    words = output(cli, "segment", "--joint", "--standard", "pku", "-t", text).split()
    tagged = output(cli, "tag", "--standard", "pku", "-t", text)
    assert tagged == "周/nr 海宁/nr 在/p 北京/ns 学习/v 。/w\n"
    assert words == [item.partition("/")[0] for item in tagged.split()]
    tokens = json.loads(output(cli, "tag", "--format", "json", "-t", text))
    assert tokens[2] == {"text": "北京", "tag": "ns", "start": 4, "end": 6}


def test_conllu_is_read_back_as_a_corpus(cli, tmp_path):
    path = tmp_path / "tagged.conllu"
    output(cli, "tag", "--format", "conllu", "-o", path, input="猫 睡了。\n\n他来了\n")
    assert path.read_text("utf-8").splitlines()[:4] == [
        "# sent_id = 1",
        "# text = 猫 睡了。",
        "1\t猫\t猫\tNOUN\tn\t_\t_\t_\t_\t_",
        "2\t睡\t睡\tVERB\tv\t_\t_\t_\t_\tSpaceAfter=No",
    ]
    words = output(cli, "eval", "segmentation", path).splitlines()[2]
    assert words.split() == ["words", "7", "100.00", "100.00", "100.00"]


def test_entities_and_classes(cli):
    assert json.loads(output(cli, "entities", "-t", "在北京花了3万美元")) == [
        {"text": "北京", "label": "LN", "start": 1, "end": 3},
        {"text": "3万美元", "label": "mon", "start": 5, "end": 9, "value": "30000 USD"},
    ]
    classes = output(cli, "tag", "--classes", "-t", "副部长在北京买了三本书")
    assert classes == "副部长/aff:部长 在 北京/LN 买了/aff:买 三本/mea 书\n"


def test_coarse_words_without_punctuation_and_stop_words(cli):
    flags = ("--standard", "coarse", "--drop", "punctuation,stopwords")
    text = "他在2024年3月5日交了3万美元。\n……\n"
    assert output(cli, "segment", *flags, input=text) == "2024年3月5日 交 3万美元\n\n"
    assert output(cli, "tag", *flags, input=text) == "2024年3月5日/t 交/v 3万美元/m\n\n"


def test_a_file_of_stop_words_replaces_the_built_in_ones(cli, tmp_path):
    (tmp_path / "stop.txt").write_bytes("音乐\r\n\r\n 喜欢 \r\nOK\r\n".encode("utf-16"))
    words = output(cli, "segment", "--stopwords", tmp_path / "stop.txt", "-t", "我们喜欢音樂，ok")
    assert words == "我们 ，\n"


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("segment", "--drop", "verbs"), "cannot drop 'verbs'; choose from punctuation, stopwords"),
        (("tag", "--drop", "stopwords", "--format", "conllu"), "CoNLL-U show every word"),
    ],
)
def test_what_cannot_be_dropped_is_refused(cli, args, message):
    done = cli(*args, "-t", "你好")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr


def test_dictionaries_apply_and_a_doubt_is_told_once(cli, tmp_path):
    (tmp_path / "add.txt").write_text("星穹列车 nz 5\n", "utf-8")
    (tmp_path / "force.txt").write_text("和服\n", "utf-8")
    flags = ("--user-dict", "add.txt", "--force-dict", "force.txt")
    done = cli("segment", *flags, "-t", "星穹列车的商品和服务", cwd=tmp_path)
    assert done.stdout == "星穹列车 的 商品 和服 务\n"
    assert done.stderr.count("\n") == done.stderr.count("add.txt:1: the line has the tag") == 1


def test_eval_counts_exact_spans(cli, tmp_path):
    (tmp_path / "words.txt").write_text("他/r 在北京/ns 学习/n\n", "utf-8")
    (tmp_path / "known.txt").write_text("他\n在\n北京\n", "utf-8")
    entities = {"text": "他从北京去上海", "entities": [[2, 4, "LN"], [5, 6, "LN"], [0, 1, "PN"]]}
    (tmp_path / "names.jsonl").write_text(json.dumps(entities), "utf-8")
    args = ("eval", "segmentation", "--known-words", "known.txt", "words.txt", "names.jsonl")
    rows = [" ".join(row.split()) for row in output(cli, *args, cwd=tmp_path).splitlines()]
    assert rows[2:5] == [
        "words 3 50.00 66.67 57.14",
        "OOV words 2 100.00 50.00 66.67",
        "words and tags 3 25.00 33.33 28.57",
    ]
    assert rows[7] == "entities, all 3 50.00 33.33 40.00"


def test_eval_lists_the_errors(cli, tmp_path):
    (tmp_path / "words.txt").write_text("我 来 了\n他 在北京 学 习\n", "utf-8")
    listed = output(cli, "eval", "segmentation", "--errors", tmp_path / "words.txt")
    assert listed.splitlines()[:2] == ["在北京\t在 北京\t他在北京学习", "学 习\t学习\t他在北京学习"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("他/r 来/v\n他/r 来/v 了\n", "gold.txt:2: expected word/tag"),
        ("他/r 来/v]nt\n", "gold.txt:1: '来/v]nt' closes a bracket"),
        ("1\t猫\t猫\tNOUN\tn\n", "gold.txt:1: expected an ID and nine more"),
        ('{"text": "猫", "entities": [[0, 5, "PN"]]}\n', "gold.txt:1: expected {"),
        ("\n", "gold.txt: holds no sentence"),
    ],
)
def test_a_bad_gold_file_is_named_with_its_line(cli, tmp_path, content, message):
    (tmp_path / "gold.txt").write_text(content, "utf-8")
    done = cli("eval", "segmentation", "gold.txt", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.startswith(f"imesys: {message}")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize("layout", ["[{}]", "[\n{}\n]", "# gold\n{}"])
def test_entities_that_are_not_json_lines_are_refused(cli, tmp_path, layout):
    record = '{"text": "去北京", "entities": [[1, 3, "LN"]]}'
    (tmp_path / "gold.json").write_text(layout.format(record), "utf-8")
    done = cli("eval", "segmentation", "gold.json", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert "gold.json:1: expected" in done.stderr
