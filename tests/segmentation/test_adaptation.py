"""Evidence from the user's own text: the cache along a document, and a model of their words."""

import pytest

import imesys

DOUBTFUL = "轮胎的花纹沟磨损了"
WORD = "花纹沟"


def test_a_word_that_the_document_has_used_wins_a_doubtful_gap():
    segmenter = imesys.Segmenter(adapt=True)
    assert segmenter.segment(DOUBTFUL) == imesys.segment(DOUBTFUL)
    assert WORD not in imesys.segment(DOUBTFUL)
    for _ in range(20):
        assert WORD in segmenter.segment(f"“{WORD}”")
    assert WORD in segmenter.segment(DOUBTFUL)


def test_adapting_needs_the_texts_in_order():
    with pytest.raises(imesys.InputError, match="in order"):
        imesys.Segmenter(adapt=True).segment_many(["你好"], jobs=2)


@pytest.mark.parametrize("name", ["tyres.lm", "tyres.arpa"])
def test_a_users_model_plugs_in(cli, tmp_path, name):
    text = f"检查 轮胎 的 {WORD}\n{WORD} 磨损 了\n石子 卡 在 {WORD} 里\n"
    (tmp_path / "tyres.txt").write_text(text, "utf-8")
    assert cli("lm", "train", "tyres.txt", "-o", name, cwd=tmp_path).returncode == 0
    segmenter = imesys.Segmenter(lm=tmp_path / name)
    assert WORD not in imesys.segment(DOUBTFUL)
    assert WORD in segmenter.segment(DOUBTFUL)
    assert WORD in [token.text for token in segmenter.tag(DOUBTFUL)]
    assert segmenter.segment("我们明天去图书馆") == ["我们", "明天", "去", "图书馆"]


STORY = ["记者郗望山报道", "郗望山下有一条河"]


def test_a_name_that_was_found_once_holds_through_the_document():
    first, later = STORY
    assert "郗望山" not in imesys.segment(later)
    cutter, finder = imesys.Segmenter(adapt=True), imesys.Segmenter(adapt=True)
    cutter.segment(first)
    assert cutter.segment(later)[0] == "郗望山"
    finder.entities(first)
    assert finder.entities(later)[0][:2] == ("郗望山", "PN")


def test_a_name_holds_in_the_whole_of_the_text_that_brings_it():
    found = imesys.Segmenter(adapt=True).entities("。".join(reversed(STORY)))
    assert [entity[:2] for entity in found] == [("郗望山", "PN")] * 2
