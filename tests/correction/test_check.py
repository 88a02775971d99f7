import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings, strategies as st

import imesys
from imesys.correction.checker import corrected
from imesys.correction.sounds import Likeness, likeness

FAULTY = "这个问题我以经解决了。"


def fixed(text, **options):
    return corrected(text, imesys.check(text, **options))


@pytest.mark.parametrize(
    ("written", "right"),
    [
        (FAULTY, "这个问题我已经解决了。"),
        ("我们要提高工作效律。", "我们要提高工作效率。"),
        ("今天天汽很好，我们去公圆玩吧。", "今天天气很好，我们去公园玩吧。"),
        ("我们因该早点出发。", "我们应该早点出发。"),  # a fuzzy pair
        ("请先按装 Python 3。", "请先安装 Python 3。"),
    ],
)
def test_wrong_homophones_are_mended(written, right):
    assert fixed(written) == right
    assert imesys.check(right) == []


def test_offsets_count_characters_of_the_whole_text():
    text = f"😀𠮷\r\n\n{FAULTY}"
    (typo,) = imesys.check(text)
    assert typo[:4] == ("以", "已", 10, 11)
    assert 0.5 <= typo.confidence <= 1
    assert pickle.loads(pickle.dumps(typo)) == typo


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Nothing but Latin text, 123.",
        "记者张再明和李有朋昨天去了涪陵。",
        "学而时习之，不亦说乎？",
        "老人家精神矍铄，步履却有些蹒跚。",
    ],
)
def test_good_text_is_left_alone(text):
    assert imesys.check(text) == []


@pytest.mark.parametrize("text", ["我妈妈说他自己是个好母亲。", "它们都是我的同学。", "其她人呢？"])
def test_pronouns_are_never_flagged(text):
    assert not {"他", "她", "它"} & {*"".join(t.text for t in imesys.check(text, min_confidence=0))}


def test_the_users_words_are_left_alone():
    text = "今天天汽很好，我们去公圆玩吧。"
    assert fixed(text, user_words=["去公圆", ""]) == "今天天气很好，我们去公圆玩吧。"


def test_a_higher_confidence_keeps_some_of_the_typos():
    text = f"{FAULTY}他说的很对，请问你在那里上班？"
    typos = imesys.check(text, min_confidence=0)
    least = max(typo.confidence for typo in typos)
    surest = [typo for typo in typos if typo.confidence == least]
    assert imesys.check(text, min_confidence=least) == surest != typos


@pytest.mark.parametrize(
    "code",
    [
        "`{}`",
        "``a ` {}``",
        "<code>{}</code>",
        '<img alt="{}">',
        "[a](docs/{}.md)",
        "https://example.org/{}",
        "```python\n{}\n```",
        "~~~\n{}\n~~~",
        "````\n```\n{}\n```\n````",
        "- ```\n  {}\n  ```",
        "> ```\n> {}\n> ```",
    ],
)
def test_code_is_left_alone_and_the_prose_after_it_is_not(code):
    code = code.format(FAULTY.rstrip("。"))
    assert fixed(f"{code}\n{FAULTY}") == f"{code}\n{fixed(FAULTY)}"


@pytest.mark.parametrize("line", ["~~~~~~~~", "~~~好开心", "```a``` b", "a ` b"])
def test_what_only_looks_like_a_fence_hides_nothing(line):
    assert len(imesys.check(f"{line}\n{FAULTY}")) == 1


def test_a_word_cut_by_wrapping_is_no_typo():
    text = "我们已经把所有需要讨论的问题都写在了这份文件里面，希望大家看完以后提出自己的意见。"
    for cut in range(30, len(text)):
        found = imesys.check(f"{text[:cut]}\n{text[cut:]}", min_confidence=0)
        assert not [typo for typo in found if typo.end == cut or typo.start == cut + 1]


def test_traditional_lines_are_left_alone_with_a_warning():
    with pytest.warns(UserWarning, match="Traditional"):
        typos = imesys.check(f"這個問題我以經解決了。\n{FAULTY}")
    assert [typo.start for typo in typos] == [17]


def test_a_typo_is_found_far_into_a_line_without_punctuation():
    assert "已经解决" in fixed("今天天气很好" * 100 + FAULTY)


def test_threads_agree():
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(fixed, [FAULTY * 5] * 16)] == [fixed(FAULTY) * 5] * 16


@pytest.mark.parametrize(
    ("written", "meant", "expected"),
    [
        ("zan", "zan", "SAME"),
        ("zan", "zhan", "FUZZY"),
        ("ju", "zhu", "NEAR"),
        ("a", "xi", "UNLIKE"),
    ],
)
def test_likeness(written, meant, expected):
    assert likeness([written], meant) is Likeness[expected]


@pytest.mark.parametrize("least", [-0.1, 2, float("nan")])
def test_an_impossible_confidence_is_refused(least):
    with pytest.raises(imesys.InputError, match="from 0 to 1"):
        imesys.check(FAULTY, min_confidence=least)


def test_wrong_types_are_refused():
    with pytest.raises(TypeError, match="decode"):
        imesys.check(FAULTY.encode())
    with pytest.raises(TypeError, match="collection"):
        imesys.check(FAULTY, user_words="以经")


PARTS = [
    "以经",
    "我门",
    "因该",
    "的",
    "天汽很好",
    "這",
    "𠮷",
    "鿿",
    "㐀",
    "`",
    "```",
    "\r\n",
    "\n",
    " ",
]
TEXTS = st.lists(
    st.sampled_from([*PARTS, "，", "B", "３", "\0", "\ud800", "\u2028"])
    | st.text(max_size=3)
    | st.text(st.characters(min_codepoint=0x4E00, max_codepoint=0x9FFF), max_size=4),
    max_size=16,
).map("".join)


@pytest.mark.filterwarnings("ignore:lines in Traditional")
@settings(max_examples=300)
@given(TEXTS, st.sampled_from([0.0, 0.5]))
def test_exactly_the_flagged_characters_change(text, least):
    typos = imesys.check(text, min_confidence=least)
    result = corrected(text, typos)
    changed = [place for place, (a, b) in enumerate(zip(text, result, strict=True)) if a != b]
    assert changed == [place for typo in typos for place in range(typo.start, typo.end)]
    for typo in typos:
        assert text[typo.start : typo.end] == typo.text
        assert result[typo.start : typo.end] == typo.suggestion
        assert least <= typo.confidence <= 1


@pytest.mark.parametrize(("expected", "reports"), [("已", 1), ("以", 0)])
def test_a_network_may_confirm_a_report_or_overrule_it(tmp_path, expected, reports):
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *FAULTY, *"已的一是他她它朋友"]
    sizes = {"hidden_size": 8, "num_hidden_layers": 1, "num_attention_heads": 1}
    config = transformers.BertConfig(vocab_size=len(tokens), intermediate_size=8, **sizes)
    network = transformers.BertForMaskedLM(config)
    with torch.no_grad():
        network.get_output_embeddings().bias[tokens.index(expected)] = 50
    network.save_pretrained(tmp_path)
    vocabulary = {token: number for number, token in enumerate(tokens)}
    transformers.BertTokenizer(vocab=vocabulary).save_pretrained(tmp_path)
    assert len(imesys.check(FAULTY, neural=tmp_path)) == reports
