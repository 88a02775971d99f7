import pytest

import imesys
from imesys.segmentation.entities.names import Spans, hash_text
from imesys.segmentation.segmenter import analyzer_of

SPEECH = (
    "3月14日下午3点比尔盖茨在北京发表讲话，决定从今年起微软亚洲研究院将大规模招收研发人员，"
    "其中，80％将从中国科学院大学所培养的应届博士或硕士毕业生中选拔，年薪不低于3万美元。"
)


def labelled(text):
    return [entity[:2] for entity in imesys.entities(text)]


def test_every_class_in_one_sentence():
    assert labelled(SPEECH) == [
        ("3月14日", "dat"),
        ("下午3点", "tim"),
        ("比尔盖茨", "PN"),
        ("北京", "LN"),
        ("今年", "dat"),
        ("微软亚洲研究院", "ON"),
        ("80％", "per"),
        ("中国科学院大学", "ON"),
        ("3万美元", "mon"),
    ]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("主任周海宁和同事出差，那张表请填好", [("周海宁", "PN")]),
        ("食堂的米很白，汤太淡", []),
        ("中美两国举行会谈", [("中", "LN"), ("美", "LN")]),
        ("出席的有赵立新、孙晓梅、钱国华", [("赵立新", "PN"), ("孙晓梅", "PN"), ("钱国华", "PN")]),
        ("作者是约翰·史密斯。", [("约翰·史密斯", "PN")]),
        ("他从腾讯跳槽到字节跳动", [("腾讯", "ON"), ("字节跳动", "ON")]),
        ("她在杭州青川科技有限公司上班", [("杭州青川科技有限公司", "ON")]),
        ("我們住在臺北", [("臺北", "LN")]),
        ("他在青川科技（杭州）有限公司上班", [("青川科技（杭州）有限公司", "ON")]),
        ("我跟强哥去吃火锅，婷婷没去", [("强哥", "PN"), ("婷婷", "PN")]),
        ("阿杰和晓雯快要结婚了", [("阿杰", "PN"), ("晓雯", "PN")]),
        ("哈哈哈哈哈哈笑死我了", []),
    ],
)
def test_names(text, names):
    assert labelled(text) == names


@pytest.mark.parametrize(
    ("frame", "text", "label", "value"),
    [
        ("会议于{}召开", "2024年3月5日", "dat", "2024-03-05"),
        ("会议于{}召开", "２０２４年３月", "dat", "2024-03"),
        ("会议于{}召开", "二〇二四年十二月三十一日", "dat", "2024-12-31"),
        ("会议于{}召开", "2024/3/5", "dat", "2024-03-05"),
        ("会议于{}召开", "3月14日", "dat", "--03-14"),
        ("会议于{}召开", "2月30日", "dat", None),
        ("会议于{}召开", "下午三点半", "tim", "15:30"),
        ("会议于{}召开", "凌晨12点05分", "tim", "00:05"),
        ("会议于{}召开", "9:40", "tim", "09:40"),
        ("会议于{}召开", "八点二十分", "tim", None),
        ("一共花了{}。", "3万美元", "mon", "30000 USD"),
        ("一共花了{}。", "12,480.5万元", "mon", "124805000 CNY"),
        ("一共花了{}。", "两万五欧元", "mon", "25000 EUR"),
        ("一共花了{}。", "一亿零三百万日元", "mon", "103000000 JPY"),
        ("一共花了{}。", "一百零五元", "mon", "105 CNY"),
        ("一共花了{}。", "三元五角", "mon", "3.5 CNY"),
        ("一共花了{}。", "$19.99", "mon", "19.99 USD"),
        ("一共花了{}。", "三四百元", "mon", None),
        ("一共花了{}。", "三千多元", "mon", None),
        ("增长了{}。", "百分之十二点五", "per", "12.5%"),
        ("增长了{}。", "７．２５％", "per", "7.25%"),
        ("增长了{}。", "3‰", "per", "0.3%"),
        ("请拨打{}咨询", "13800138000", "tel", None),
        ("请拨打{}咨询", "010-12345678", "tel", None),
        ("详见{}。", "https://example.org/a?b=1", "url", None),
        ("写信给{}。", "help@example.org", "email", None),
    ],
)
def test_quantities_and_their_values(frame, text, label, value):
    start = frame.index("{")
    assert imesys.entities(frame.format(text)) == [(text, label, start, start + len(text), value)]


def test_a_span_has_the_features_that_released_models_were_trained_on():
    words, tags = ["在", "杭州", "it's", "公司", "上班"], ["p", "ns", "nx", "n", "v"]
    spans = Spans(["公司", "司$"], [hash_text("杭州it's公司")])
    assert spans.candidates(words, tags) == [(2, 4), (1, 4)]
    features = spans.features(words, tags, 1, 4)
    expected = {
        0: """0("杭州it's公司",)""",
        5: "5('司', 2)",
        11: "11('公司', 'nsnx')",
        21: "21('v', False, False)",
        24: "24(True, False, False, 'ns')",
        25: " ns",
        28: "ns/nx",
        31: "in nx",
    }
    assert len(features) == 32
    assert {at: features[at] for at in expected} == {
        at: hash_text(text) for at, text in expected.items()
    }


@pytest.mark.parametrize(
    "text", ["万一下雨就十分麻烦", "他有一点紧张", "切一块蛋糕", "提出三点意见"]
)
def test_numerals_inside_other_words_are_no_entities(text):
    assert imesys.entities(text) == []


@pytest.mark.parametrize(
    ("text", "word", "kind", "base"),
    [
        ("屋子打扫得干干净净", "干干净净", "red", "干净"),
        ("他当上了副部长", "副部长", "aff", "部长"),
        ("注意调查的全面性", "全面性", "aff", "全面"),
        ("我看不出区别", "看不出", "pot", "看"),
        ("他从屋里走出来", "走出来", "dir", "走"),
        ("我们克服了困难", "克服了", "aff", "克服"),
        ("回家先洗个澡", "洗个澡", "spl", "洗澡"),
    ],
)
def test_a_derived_word_has_its_base(segmenter, text, word, kind, base):
    classes = [(item.text, item.label, item.value) for item in analyzer_of(segmenter).classes(text)]
    assert (word, kind, base) in classes
