import re
import string
from itertools import pairwise

import pytest
from hypothesis import settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import imesys
from imesys.ime.bindings import NAMED_KEYS
from imesys.ime.composition import MOST_KEYS


def test_a_sentence_is_composed_and_committed(typist):
    view = typist.press(*"jintiantianqihenhao")
    assert (view.preedit, view.caret) == ("jin tian tian qi hen hao", 24)
    assert (view.candidates[0], len(view.candidates)) == ("今天天气很好", 7)
    assert "今天" in view.candidates
    assert typist.press("space") == imesys.View(commit="今天天气很好")


@pytest.mark.parametrize("key", ["space", "enter", "7", "backspace", "escape", "left", "@", "好"])
def test_with_nothing_composed_a_key_is_passed_on(typist, key):
    assert typist.press(key) == imesys.View(passed=key)


def test_a_digit_picks_from_the_page_in_view(typist):
    first = typist.press(*"shi")
    second = typist.press("=")
    assert (first.page, second.page, second.has_next_page) == (0, 1, True)
    assert not set(first.candidates) & set(second.candidates)
    assert typist.press("-", "-") == first
    assert typist.press("9") == first
    assert typist.press("down", "3").commit == second.candidates[2]


def test_the_highlight_crosses_pages(new_typist):
    typist = new_typist(page_size=2)
    first = typist.press(*"shi")
    assert typist.press("tab", "tab").page == 1
    assert typist.press("shift+tab", "space").commit == first.candidates[1]


def test_picking_a_part_fixes_it_and_backspace_undoes_that(typist):
    typist.pick("shijiqingkuang", "世纪")
    assert (typist.view.preedit, typist.text) == ("世纪qing kuang", "")
    assert typist.press("backspace").preedit == "shi ji qing kuang"
    typist.pick("", "世纪", "情况")
    assert typist.text == "世纪情况"


def test_enter_keeps_the_letters_and_escape_drops_them(typist):
    typist.pick("nihaoabc", "你好")
    assert typist.type("\rshijie\x1b") == "你好abc"


def test_the_caret(typist):
    typist.type("zhongguoren")
    view = typist.press("ctrl+left")
    assert (view.preedit, view.caret, view.candidates[0]) == ("zhong guo ren", 9, "中国")
    assert typist.press("space").preedit == "中国ren"
    assert typist.press("home", "delete", "m", "end").preedit == "中国men"
    assert typist.press(*"kou", "ctrl+backspace").preedit == "中国men"
    assert typist.press("left", "left", "right").caret == 4


def test_brackets_take_one_character_of_a_word(typist):
    assert typist.type("beijing[beijing]") == "北京"


def test_a_page_shrinks_to_what_fits(new_typist):
    room = [3]
    typist = new_typist(fits=lambda preedit, candidates: len(candidates) <= room[0])
    assert len(typist.press(*"shi", "tab", "tab").candidates) == 3
    room[0] = 0
    view = typist.composition.view()
    assert (len(view.candidates), view.highlighted) == (1, 0)


def test_bindings_replace_the_defaults(new_typist):
    typist = new_typist(bindings={"next_page": ["."], "previous_page": [","]})
    assert typist.press(*"wo..,").page == 1
    assert typist.type(",=") == "我="
    with pytest.raises(imesys.InputError, match="choose from previous_page"):
        new_typist(bindings={"page": ["."]})


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("nihao,shijie.", "你好，世界。"),
        ("?!:;()<>\\^_[]~", "？！：；（）《》、……——【】～"),
        ('"nihao"\'\'"', "“你好”‘’“"),
        ("shiyongUTF8+MP3", "使用UTF8+MP3"),
        ("iPhone15 F12 ", "iPhone15 F12 "),
        ("x86 utf8 ", "x86 utf8 "),
        ("'nihao' ", "‘你好’"),
        ("'nihao'.'", "‘你好’。‘"),
        ("nihao+1", "你好+1"),
        ("2.75 9:40 1,000 ", "2.75 9:40 1,000 "),
        ("menpaihaoshi 302..", "门牌号是302。"),
        ("302.\b", "302。"),
        ("302,haode ", "302，好的"),
        ("3.\r", "3.\n"),
        ("3.\x1b", "3.<escape>"),
        ("main\r.py\r", "main.py"),
        ("www.example.org/a?b=1 ", "www.example.org/a?b=1"),
        ("me@example.org\r", "me@example.org"),
        ("https:\b\b\b\b\b\bnihao ", "你好"),
    ],
)
def test_punctuation(typist, keys, text):
    assert typist.type(keys) == text


def test_punctuation_options(new_typist):
    assert new_typist(ascii_in_numbers=False).type("2.75") == "2。75"
    assert new_typist(punctuation=False).type('nihao,"') == '你好,"'


def test_the_user_may_change_any_mark(new_typist):
    typist = new_typist(marks={"`": "·", '"': ["「", "」"], "(": "(", ".": "．"})
    assert typist.type('"nihao"`(.') == "「你好」·(．"


def test_keys_for_the_second_and_third_candidates(new_typist):
    bindings = {"second_candidate": [";"], "third_candidate": ["'"]}
    typist = new_typist(bindings=bindings, learning=False)
    page = typist.page("shi")
    assert typist.type("shi;shi';") == page[1] + page[2] + "；"
    typist = new_typist(imesys.Converter(scheme="microsoft"), bindings=bindings)
    assert typist.press(*"x;").preedit == "x;"  # there it is a final first


@pytest.mark.parametrize(
    "keys",
    [
        *(
            "db_host",
            "max_len2",
            "__init__",
            "_tmp",
            "../",
            "../lib/a.py",
            "./build.sh",
            "~/.vimrc",
        ),
        *(".gitignore", "/usr/bin", "/data/a.txt", "src/main.c", "data/train.txt", "he/huo"),
        *("setup.cfg", "os.path.exists", "read-only", "v3ray"),
    ],
)
def test_identifiers_and_paths_survive_enter(typist, keys):
    assert typist.type(keys + "\r") == keys


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("zhongguo/meiguo ", "中国/美国"),
        ("zhongguo/meiguo.", "中国/美国。"),
        ("zhongguo/\b ", "中国"),
        ("TCP/IPxieyi ", "TCP/IP协议"),
        (".nihao ", "。你好"),
        ("...", "。。。"),
        (".\r", "。\n"),
        (".\b", ""),
        ("nihao _~.", "你好——～。"),
        ("cd\r ..\r", "cd ..\n"),
        ("wsm.", "为什么。"),
        ("v1.2.3 ", "v1.2.3 "),
        ("python3 ", "python3 "),
        ("womenyongk8", "我们用k8"),
        ("32g ,100km ", "32g，100km"),
        ("k9s ", "k9s"),
        (" _ ", " —— "),
    ],
)
def test_marks_and_digits_beside_letters(typist, keys, text):
    assert typist.type(keys) == text


def test_identifiers_can_be_turned_off(new_typist):
    assert new_typist(identifiers=False).type("../nihao_") == "。。/你好——"


def test_committed_text_is_the_next_context(new_typist, typist):
    assert new_typist().type("yitiao yu ") == "一条鱼"
    assert new_typist().type("wo yu ") == "我与"
    typist.composition.context = "一首"
    assert typist.press(*"shi").candidates[0] == "诗"


def test_suggestions(new_typist, typist):
    assert not typist.press(*"xiexie ").candidates
    typist = new_typist(suggestions=True)
    view = typist.press(*"xiexie ")
    assert (view.preedit, len(view.candidates)) == ("", 7)
    assert typist.type("2") == "谢谢" + view.candidates[1]
    assert typist.press("escape") == imesys.View()
    assert typist.press(*"xiexie ,").candidates == ()


def test_traditional_text_is_shown_and_committed(new_typist):
    pytest.importorskip("opencc")
    typist = new_typist(imesys.Converter(traditional=True))
    assert typist.press(*"xuexi").candidates[0] == "學習"
    assert typist.type(" ") == "學習"


@pytest.mark.parametrize(("keys", "forms"), [("fa", "發髮"), ("mian", "面麵"), ("gan", "幹乾干")])
def test_each_traditional_form_of_a_character_is_offered(new_typist, keys, forms):
    pytest.importorskip("opencc")
    typist = new_typist(imesys.Converter(traditional=True))
    for form in forms:
        typist.pick(keys, form)
    assert typist.text == forms


@pytest.mark.parametrize(
    ("keys", "first", "others"),
    [
        ("xian", None, ["先", "西安"]),
        ("xi'an", "西安", []),
        ("fangan", None, ["方案", "反感"]),
        ("pi'ao", "皮袄", []),
        ("shenglve", "省略", []),
        ("shenglue", "省略", []),
        ("jvzi", None, ["句子"]),
        ("lvse", "绿色", []),
        ("pegnyoumen", "朋友们", []),
        ("shouzhudaitu", "守株待兔", []),
        ("wsm", None, ["为什么"]),
        ("zhd", None, ["知道"]),
        ("sj", None, ["时间"]),
        ("xx", None, ["谢谢"]),
        ("weism", "为什么", []),
        ("dakaiPDFwenjian", "打开PDF文件", []),
        ("A", "A", []),
    ],
)
def test_the_first_page(typist, keys, first, others):
    page = typist.page(keys)
    assert page[0] == first or first is None
    assert set(others) <= set(page)


def test_a_separator_and_the_two_us_are_respected(typist):
    assert "先" not in typist.page("xi'an")
    assert "绿" not in typist.page("lu")
    assert "路" not in typist.page("lv")


def test_a_correction_is_shown_with_the_exact_reading_beside_it(typist):
    view = typist.press(*"pegnyoumen")
    assert view.correction == "peng you men"
    assert typist.press("tab").correction == ""
    assert typist.press("escape", *"pengyoumen").correction == ""


def test_an_exact_match_comes_before_a_fuzzy_one(new_typist, typist):
    page = new_typist(imesys.Converter(fuzzy=["z-zh"])).page("zuli")
    assert page.index("阻力") < page.index("助理")
    assert "助理" not in typist.page("zuli")


@pytest.mark.parametrize("letters", ["getUserName", "vim", "iuv'v"])
def test_enter_commits_exactly_the_letters(typist, letters):
    assert typist.type(letters + "\r") == letters


@pytest.mark.parametrize(
    ("scheme", "keys"), [("xiaohe", "anjk"), ("ziranma", "anjy"), ("microsoft", "ojj;")]
)
def test_shuangpin(new_typist, scheme, keys):
    assert new_typist(imesys.Converter(scheme=scheme)).type(keys + ";") == "安静；"


def test_past_the_limit_the_start_is_committed_and_no_syllable_is_cut(typist):
    assert typist.type("zhonghuarenmingongheguo" * 8 + " ") == "中华人民共和国" * 8


def test_past_the_limit_a_key_still_goes_in_at_the_caret(typist):
    typist.press(*"nihao" * (MOST_KEYS // 5), *["left"] * 3)
    view = typist.press("x")
    assert view.commit
    assert view.preedit[view.caret - 1 :].replace(" ", "") == "xhao"


def test_a_held_key_stays_within_the_limit(typist):
    for _ in range(MOST_KEYS + 20):
        assert len(typist.press("s").preedit.replace(" ", "")) <= MOST_KEYS
    assert typist.press("escape") == imesys.View()


@pytest.mark.parametrize("keys", ["womenmingtian2qu,PDFwenjian", "zhonghuarenmingongheguo" * 6])
def test_queued_letters_give_what_pressed_ones_do(typist, keys):
    composition = imesys.Composition(lazy=True)
    pairs = pairwise([*keys, ""])
    views = [composition.press(key) for key, after in pairs if not composition.queue(key, after)]
    assert len(views) < 10
    assert "".join(view.commit for view in views) == typist.type(keys)
    assert views[-1].candidates[0] == typist.view.candidates[0]


SYLLABLES = ["ni", "hao", "xian", "zh", "s", "v", "pegn", "PDF", "git", "'", "www.", "a@", "ng"]
SYLLABLES += ["ni/", "_", "../", "v1", "uhuohuo", "rq", "hell"]
OTHER_KEYS = [
    *string.printable,
    *NAMED_KEYS,
    *(
        "ctrl+left",
        "ctrl+right",
        "ctrl+w",
        "ctrl+k",
        "ctrl+7",
        "shift+tab",
        "f5",
        "",
        "好",
        "\ud800",
        "é",
    ),
]
ERASING = {"escape", "backspace", "delete", "ctrl+w"}
PICKING = {" ", "space", "[", "]", *string.digits}


class Typing(RuleBasedStateMachine):
    """Letters leave the preedit only by being erased, or as part of a pick or a commit."""

    def __init__(self):
        super().__init__()
        self.composition = imesys.Composition(suggestions=True, page_size=3)
        self.view = imesys.View()

    @rule(syllables=st.lists(st.sampled_from(SYLLABLES), min_size=1, max_size=12))
    def spell(self, syllables):
        for key in "".join(syllables):
            self.press(key)

    @rule(key=st.sampled_from(OTHER_KEYS) | st.sampled_from([*NAMED_KEYS, "2", "3"]))
    def press(self, key):
        before, view = self.view, self.composition.press(key)
        self.view = view
        if len(key) == 1 and key in string.ascii_letters and not view.commit:
            start, end = before.preedit[: before.caret], before.preedit[before.caret :]
            assert letters(view.preedit) == letters(start + key + end)
        elif key == "enter" and letters(before.preedit):
            assert view.commit.replace(" ", "") == before.preedit.replace(" ", "")
        elif letters(view.preedit) != letters(before.preedit) and not view.commit:
            assert key in ERASING | PICKING

    @precondition(lambda self: self.view.preedit.isascii() and letters(self.view.preedit))
    @rule(place=st.sampled_from("123"))
    def pick_and_undo(self, place):
        before = self.view
        self.press(place)
        if not self.view.commit and not self.view.preedit.isascii():
            self.press("backspace")
            assert letters(self.view.preedit) == letters(before.preedit)

    @invariant()
    def the_view_is_whole(self):
        view = self.view
        assert 0 <= view.caret <= len(view.preedit)
        assert len(set(view.candidates)) == len(view.candidates) <= 3
        assert all(view.candidates)
        if letters(view.preedit):
            assert 0 <= view.highlighted < len(view.candidates)


def letters(text):
    return re.sub("[^A-Za-z]", "", text)


TestTyping = Typing.TestCase
TestTyping.settings = settings(max_examples=25, stateful_step_count=30)
