import json
import math

import pytest

import imesys
from imesys.segmentation.keywords.frequencies import PART_FILE, DocumentFrequencies
from imesys.segmentation.keywords.ranking import textrank
from imesys.text.reading import LONGEST_PIECE

TEXT = "我们今天去了动物园。熊猫在吃竹子，游客都在给熊猫拍照，小熊猫和熊猫其实没有关系。"


def words(found):
    return [keyword.text for keyword in found]


@pytest.mark.parametrize("method", ["tfidf", "textrank"])
def test_the_subject_comes_first_and_grammar_never(method):
    found = imesys.keywords(TEXT, None, method=method)
    assert found[0].text == "熊猫"
    assert [weight for _, weight in found] == sorted((weight for _, weight in found), reverse=True)
    assert not {"我们", "今天", "其实", "，"} & set(words(found))
    assert imesys.keywords(TEXT, 2, method=method) == found[:2]
    assert imesys.keywords("", method=method) == []


def test_traditional_text_has_the_same_weights():
    simplified, traditional = imesys.keywords("问题和熊猫"), imesys.keywords("問題和熊貓")
    assert words(traditional) == ["熊貓", "問題"]
    assert [weight for _, weight in traditional] == [weight for _, weight in simplified]


def test_user_words_count_under_any_tag():
    segmenter = imesys.Segmenter()
    segmenter.add_word("星穹列车", tag="product")
    assert words(imesys.keywords("我喜欢星穹列车", 1, segmenter=segmenter)) == ["星穹列车"]


def test_textrank_reaches_the_ranks_worked_out_for_a_star():
    # hub = 0.15 + 0.85 * 2 * leaf, and leaf = 0.15 + 0.85 * hub / 2
    ranks = textrank(["a", "hub", "b", None, "alone"], window=1)
    assert ranks == pytest.approx({"hub": 1, "a": 19 / 36, "b": 19 / 36}, abs=0.01)


@pytest.mark.parametrize("options", [{"n": 0}, {"method": "bm25"}])
def test_wrong_options_are_refused(options):
    with pytest.raises(imesys.InputError, match="must be"):
        imesys.keywords(TEXT, **options)


def test_the_command_takes_lines_files_and_columns(cli):
    text = "熊猫很可爱\n\n竹子，还是竹子\n"
    assert cli("keywords", "-n", 1, input=text).stdout == "熊猫\n\n竹子\n"
    whole = json.loads(cli("keywords", "--per-file", "--json", input=text).stdout)
    assert [row["text"] for row in whole] == ["竹子", "熊猫", "可爱"]
    table = cli("keywords", "-n", 1, "--column", "text", input="id,text\n7,熊猫很可爱\n").stdout
    assert table == "id,text,text_keywords\n7,熊猫很可爱,熊猫\n"
    assert "--per-file" in cli("keywords", "--per-file", "--column", "text").stderr


def test_an_overlong_line_is_one_text(cli):
    line = "熊猫。" * (LONGEST_PIECE // 2) + "竹子"
    assert cli("keywords", input=line).stdout == "熊猫 竹子\n"


def test_training_counts_passages_and_repeats_itself(cli, tmp_path):
    passages = ["熊猫吃竹子。" * 100, "熊貓在睡觉。" * 100, "游客在拍照。" * 100, "游客看熊猫。"]
    (tmp_path / "zoo.txt").write_text("\n".join(passages), "utf-8")
    for name in ("first", "second"):
        assert cli("train", "keywords", "zoo.txt", "-o", name, cwd=tmp_path).returncode == 0
    first, second = (tmp_path / name / PART_FILE for name in ("first", "second"))
    assert first.read_bytes() == second.read_bytes()
    idf = DocumentFrequencies(first.parent).idf
    expected = [math.log(4 / count) for count in (3, 2, 1)]
    assert [idf("熊猫"), idf("游客"), idf("竹子")] == pytest.approx(expected, abs=0.05)


def test_a_stored_part_of_version_1_opens(root, tmp_path):
    (tmp_path / PART_FILE).write_bytes((root / "tests/segmentation/keywords-v1.part").read_bytes())
    assert DocumentFrequencies(tmp_path).idf("熊猫") == pytest.approx(math.log(4), abs=0.05)
