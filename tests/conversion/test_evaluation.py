"""`imesys eval` on conversion, and the script that fits the weights."""

import re

import pytest

from imesys import Converter
from imesys.conversion.tuning import TUNING
from imesys.evaluation.by_word import typed_words
from imesys.evaluation.conversion import Pair, read_pairs, score
from imesys.pinyin.spellings import Kind
from imesys.training.conversion import tune


def test_a_spreadsheets_quotes_are_no_text(tmp_path):
    gold = tmp_path / "gold.tsv"
    gold.write_text(
        '"ni hao"\t"你好"\n"shuo""hao"""\t"说""好"""\n"a"shuo"b"\t"甲"说"乙"\n', "utf-8"
    )
    assert list(read_pairs(gold)) == [
        ("nihao", "你好"),
        ('shuo"hao"', '说"好"'),
        ('"a"shuo"b"', '"甲"说"乙"'),
    ]


def test_a_long_wrong_answer_spoils_only_its_own_line():
    scores = score(Converter(), [Pair("xiexie", "谢谢"), Pair("jintiantianqizhenhao", "再见")])
    assert scores.character_accuracy() == 50


@pytest.mark.parametrize(
    ("scheme", "keys"), [("pinyin", "yinhang'shenglue"), ("xiaohe", "ybhhuglt")]
)
def test_keys_are_shared_out_among_the_words(scheme, keys):
    lines = [Pair(keys, "银行省略"), None, Pair("wsm", "为什么")]
    (first, nothing), (second, before) = typed_words(Converter(scheme=scheme), lines)
    assert (first.text, second.text, nothing, before) == ("银行", "省略", "", "银行")
    assert first.keys + second.keys == keys.replace("'", "")


def test_by_word_reports_both_ways_and_what_it_left_out(cli, tmp_path):
    (tmp_path / "gold.tsv").write_text(
        "zhe ben shu hen hao\t这本书很好\nliang ke shu\t两棵树\nna tiao yu\t那条鱼\nbzd\t不知道\n",
        "utf-8",
    )
    report = cli("eval", tmp_path / "gold.tsv", "--by-word", "--errors").stdout
    alone, in_context = map(float, re.findall(r"top 1 +words +([.0-9]+)%", report))
    assert 0 < alone < in_context
    assert report.endswith("in full: 1\n")


def test_by_word_needs_full_pinyin(cli, tmp_path):
    (tmp_path / "gold.tsv").write_text("bzd\t不知道\n", "utf-8")
    done = cli("eval", tmp_path / "gold.tsv", "--by-word")
    assert done.returncode == 1 and "spell the text in full" in done.stderr


def test_fitting_climbs_to_the_best_value_of_each_weight():
    places = [("lone_scale",), ("careful", "last_costs", Kind.INITIAL), ("open_end_costs", 1)]
    assert set(places) <= set(tune.weights_in(TUNING))
    goals = dict(zip(places, (9.0, 0.5, 5.0), strict=True))

    def merit(tuning):
        return -sum(abs(tune.value_at(tuning, place) - goal) for place, goal in goals.items())

    *_, (_, fitted, _) = tune.fit(TUNING, places, merit)
    for place, goal in goals.items():
        assert tune.value_at(fitted, place) == pytest.approx(goal, rel=0.15)


def test_the_tuning_script_scores_each_set(tmp_path, capsys):
    gold = tmp_path / "gold.tsv"
    gold.write_text("ming tian jian\t明天见\nni hao\t再见\n", "utf-8")
    tune.main([f"{gold}:2", "--by-word", str(gold), "--only", "lone_scale"])
    assert f"{gold}: 50.00% before, 50.00% after" in capsys.readouterr().out
