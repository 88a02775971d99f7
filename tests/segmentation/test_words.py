import subprocess
import sys

import pytest

import imesys

RUNS_TOGETHER = pytest.mark.xfail(reason="the model takes these short words for one new word")


def cut(text, segmenter=imesys, **options):
    return "|".join(segmenter.segment(text, **options))


def tagged(text, segmenter=imesys, **options):
    return " ".join(f"{token.text}/{token.tag}" for token in segmenter.tag(text, **options))


@pytest.mark.parametrize(
    "words",
    [
        "这|篇|文章|写|得|太|平淡|了|。",
        "他|是|研究|生物|的",
        "他|是|物理系|的|研究生",
        "结婚|的|和|尚未|结婚|的|都|来|了",
        pytest.param("食堂|的|米|很|白|，|汤|太|淡", marks=RUNS_TOGETHER),
        "主任|周海宁|和|同事|出差",
        "用|微信|扫|二维码|付款",
        "   \t|好",
        "目录|/|/|文件",
        "\n  |编号|７| |2.5|米|…|ＡＢＣ",
    ],
)
def test_sentences(words):
    assert cut(words.replace("|", "")) == words


@pytest.mark.parametrize(
    ("before", "token", "after"),
    [
        ("增长", "7.25%", "，很快"),
        ("版本", "3.11.2", "发布"),
        ("营收", "12,480.5万", "元"),
        ("增长", "３．５％", "。"),
        ("气温", "-12", "度"),
        ("截止", "2024-03-05", "。"),
        ("请拨", "010-12345678", "咨询"),
        ("详见", "https://example.org/a/b?id=7", "，或写信"),
        ("详见(", "http://example.org/a_(b)", ")。"),
        ("访问", "www.example.org", ".谢谢"),
        ("写信给", "help@example.org", "。"),
        ("写信给", "first.last+tag@mail.example.org", "."),
        ("感谢", "@some_one", "的回复"),
        ("变量", "snake_case", "未定义"),
        ("调用", "__init__", "方法"),
        ("熟悉", "C++", "和别的语言"),
        ("试用", "GPT-4", "模型"),
        ("喝杯", "cafe\u0301", "吧"),
        ("隔壁的", "👩🏽‍💻", "下班了"),
        ("🇯🇵", "🇨🇳", "🇫🇷"),
        ("按", "1️⃣", "，再按"),
        ("他想", "……", "算了"),
    ],
)
def test_rules_keep_a_token_whole_in_every_mode(pku, before, token, after):
    for segmenter in (imesys.Segmenter(), pku):
        for joint in (False, True):
            assert token in segmenter.segment(before + token + after, joint=joint)


@pytest.mark.parametrize(
    "words",
    [
        "下班|后|我|会|给|你|打电话",
        "放心|，|我|会|好好|考虑|的",
        "她|买|了|一|件|T恤",
        "我们|没有|POS机",
        "楼下|有|卡拉OK",
        "这|是|Intel|机",
    ],
)
def test_todays_words(words):
    assert cut(words.replace("|", "")) == words


def test_a_word_with_letters_yields_to_the_users_words(segmenter):
    segmenter.add_word("POS", force=True)
    assert cut("没有POS机", segmenter) == "没有|POS|机"


def test_a_long_technical_term_is_a_noun():
    assert "甲氨蝶呤/n" in tagged("医生给他开了甲氨蝶呤")


def test_a_company_with_a_place_in_brackets_is_one_name():
    name = "恒屹电子（宁波）有限公司"
    assert [entity[:2] for entity in imesys.entities(f"货物由{name}提供")] == [(name, "ON")]


def test_a_company_with_brackets_does_not_take_the_verb_before_it():
    name = "昱恒电子（无锡）有限公司"
    assert [entity.text for entity in imesys.entities(f"货款付给{name}")] == [name]


def test_a_brand_after_a_measure_word_is_no_organisation():
    assert imesys.entities("他喝了两杯星巴克") == []
    assert [entity.label for entity in imesys.entities("他去了两家星巴克")] == ["ON"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("放假啦[耶][耶]", []),
        ("她爱上了秋天的美。", []),
        ("中美两国恢复了谈判", ["中", "美"]),
        ("请向卫健委和证监会报告", ["卫健委", "证监会"]),
        ("他在海信电器上班", ["海信电器"]),
        ("中国人民会记住这一天", ["中国"]),
    ],
)
def test_a_name_is_judged_by_its_neighbours(text, names):
    assert [entity.text for entity in imesys.entities(text) if entity.label.isupper()] == names


def test_a_hyphen_between_two_numbers_is_a_range():
    assert cut("需要3-5天") == "需要|3|-|5|天"


def test_traditional_text_is_cut_and_tagged_as_simplified_is():
    traditional = imesys.tag("他們週末在圖書館討論語音識別")
    simplified = imesys.tag("他们周末在图书馆讨论语音识别")
    assert [token[1:] for token in traditional] == [token[1:] for token in simplified]
    assert "圖書館" in [token.text for token in traditional]


@pytest.mark.parametrize("joint", [False, True])
@pytest.mark.parametrize(
    ("text", "whole", "parted"),
    [
        ("主任周海宁和同事出差", "周海宁", "周|海宁"),
        ("记者欧阳小兰报道", "欧阳小兰", "欧阳|小兰"),
        ("他是外交部的副部长", "副部长", "副|部长"),
        ("孩子们从教室里跑出来", "跑出来", "跑|出来"),
        ("回家先洗个澡", "洗个澡", "洗|个|澡"),
    ],
)
def test_the_pku_standard_parts_names_and_derived_words(pku, joint, text, whole, parted):
    assert whole in imesys.Segmenter().segment(text, joint=joint)
    assert f"|{parted}|" in f"|{cut(text, pku, joint=joint)}|"


def test_search_mode_puts_inner_words_before_a_long_word(segmenter):
    words = segmenter.segment("中华人民共和国成立", search=True)
    assert words[-2:] == ["中华人民共和国", "成立"]
    assert {"中华", "人民", "共和国"} <= set(words[:-2])


def test_tags_in_three_forms(segmenter):
    text = "每座城市增长了7.25%。"
    assert tagged("增长7.25%") == "增长/v 7.25%/m"
    assert tagged("他在北京学习。") == "他/r 在/p 北京/ns 学习/v 。/w"
    assert tagged("他在北京", segmenter, tagset="first-level") == "他/r 在/p 北京/n"
    assert tagged(text, segmenter, tagset="universal") == (
        "每/DET 座/NOUN 城市/NOUN 增长/VERB 了/AUX 7.25%/NUM 。/PUNCT"
    )


def test_a_word_is_tagged_by_its_context():
    assert "锁/v" in tagged("他锁了门")
    assert "锁/n" in tagged("他买了一把锁")


@pytest.mark.parametrize(
    "counted",
    ["本/q 书/n", "张/q 卡/n", "箱/q 梨/n", pytest.param("匹/q 绢/n", marks=RUNS_TOGETHER)],
)
def test_a_measure_word_stands_apart_from_its_noun(counted):
    measure, noun = (item.split("/")[0] for item in counted.split())
    assert cut(f"他买了三{measure}{noun}").endswith(f"|三|{measure}|{noun}")
    assert counted in tagged(f"他买了三{measure}{noun}")


def test_a_measure_word_may_also_start_a_word():
    assert cut("本书介绍了三种方法").startswith("本书|")


def test_unknown_options_list_the_choices(segmenter):
    with pytest.raises(imesys.InputError, match="default, pku"):
        imesys.Segmenter(standard="msr")
    with pytest.raises(imesys.InputError, match="first-level"):
        segmenter.tag("你好", tagset="ctb")


def test_segmenting_is_silent_writes_nothing_and_loads_only_its_own_model(tmp_path):
    script = """
import sys
import imesys
assert not any(name.startswith("imesys.") and "._" not in name for name in sys.modules)
opened = []
sys.addaudithook(lambda event, args: event == "open" and opened.append(str(args[0])))
assert "".join(imesys.segment("你好")) == "你好"
parts = [name for name in opened if name.endswith(".part")]
assert parts and all("segmenter" in name.rpartition("model")[2] for name in parts), parts
assert not {"numpy", "logging", "tempfile"} & set(sys.modules)
"""
    command = [sys.executable, "-W", "error", "-c", script]
    with pytest.MonkeyPatch.context() as patch:
        for name in ("HOME", "TMPDIR", "IMESYS_HOME"):
            patch.setenv(name, str(tmp_path))
        done = subprocess.run(command, capture_output=True, cwd=tmp_path, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert not list(tmp_path.iterdir())
