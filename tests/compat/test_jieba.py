import inspect
import io
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from operator import attrgetter

import pytest
from hypothesis import given, strategies as st

from imesys.compat import jieba

TEXT = "周海宁在图书馆读了3本自然科学的书，\r\n然后用 Python  编写程序。"
awkward_texts = st.lists(
    st.sampled_from([*"周海宁的图书馆干干净净，3.5%a \t\r\n\u3000\u0301\0\ud800👩", "自然科学"])
).map("".join)

CALLS = """
    cut lcut cut_for_search lcut_for_search tokenize add_word del_word suggest_freq load_userdict
    set_dictionary initialize get_FREQ setLogLevel enable_parallel disable_parallel Tokenizer
    posseg.cut posseg.lcut posseg.pair posseg.POSTokenizer posseg.dt.cut posseg.dt.lcut
    analyse.extract_tags analyse.tfidf analyse.textrank analyse.set_stop_words
    analyse.set_idf_path analyse.TFIDF analyse.TextRank
"""


@pytest.mark.parametrize("name", CALLS.split())
def test_arguments_have_jiebas_names_and_defaults(real, name):
    def arguments(module, name):
        found = inspect.signature(attrgetter(name)(module)).parameters.values()
        return [(argument.name, argument.default) for argument in found]

    # jieba's list functions pass *args on to its generators.
    assert arguments(jieba, name) == arguments(real, name.replace("lcut", "cut"))


@pytest.mark.parametrize(
    "call",
    [
        "cut(text)",
        "cut(text, True)",
        "cut(text, HMM=False, use_paddle=True)",
        "lcut(text.encode())",
        "lcut('')",
        "cut_for_search(text)",
        "lcut_for_search(text, False)",
        "tokenize(text)",
        "tokenize(text, mode='search')",
        "suggest_freq('图书馆')",
        "suggest_freq(('图书', '馆'))",
        "get_FREQ('图书馆')",
        "get_FREQ('馆书图', 'none')",
        "dt.total",
        "setLogLevel(60)",
        "posseg.cut(text)",
        "posseg.lcut(text, HMM=False)",
        "analyse.extract_tags(text)",
        "analyse.extract_tags(text, withWeight=True, withFlag=True)",
        "analyse.extract_tags(text, None, True, ('n',), True)",
        "analyse.textrank(text)",
        "analyse.textrank(text, withWeight=True, withFlag=True)",
        "analyse.textrank(text, allowPOS=())",
        "analyse.TextRank().extract_tags(text)",
    ],
)
def test_results_have_jiebas_shapes(real, call):
    def shape(value):
        if isinstance(value, tuple):
            return tuple(map(shape, value))
        if isinstance(value, list) or inspect.isgenerator(value):
            return type(value).__name__, frozenset(map(shape, value))
        return type(value).__name__

    ours, theirs = (eval(f"m.{call}", {"m": module, "text": TEXT}) for module in (jieba, real))
    assert shape(ours) == shape(theirs)


@pytest.mark.parametrize("text", ["今天 \t下雨\r\n\n\u3000\u3000好", "我们喜欢音乐。"])
def test_plain_text_and_white_space_are_cut_alike(real, text):
    assert jieba.lcut(text) == real.lcut(text)
    assert jieba.lcut(text.encode("gbk")) == real.lcut(text.encode("gbk"))
    assert list(jieba.tokenize(text)) == list(real.tokenize(text))


@given(awkward_texts, st.booleans())
def test_all_modes_agree_on_any_text(text, hmm):
    words = jieba.lcut(text, HMM=hmm)
    assert "".join(words) == text
    assert [word for word, _ in jieba.posseg.cut(text, hmm)] == words
    for mode, expected in (("default", words), ("search", jieba.lcut_for_search(text, hmm))):
        tokens = list(jieba.tokenize(text, mode, hmm))
        assert [word for word, _, _ in tokens] == expected
        assert [text[start:end] for _, start, end in tokens] == expected
    everything = jieba.lcut(text, cut_all=True)
    assert all(word and word in text for word in everything)
    assert set("".join(everything)) == set(text)


def test_full_and_search_modes_follow_the_dictionary(either, tmp_path):
    path = tmp_path / "dict.txt"
    words = ["自然", "科学", "自然科学", "科学家", "自然科学家", "学家", "是", "他"]
    path.write_text("".join(f"{word} 9 n\n" for word in words), "utf-8")
    tokenizer = either.Tokenizer(str(path))
    tokenizer.tmp_dir = str(tmp_path)
    cuts = [" ".join(tokenizer.cut("他是自然科学家", True))]
    cuts += [" ".join(tokenizer.cut_for_search("他是自然科学家"))]
    assert cuts == [
        "他 是 自然 自然科学 自然科学家 科学 科学家 学家",
        "他 是 自然 科学 学家 科学家 自然科学家",
    ]


def test_without_the_hmm_there_are_only_known_words(either):
    assert "周海宁" not in either.lcut("经理周海宁说", HMM=False)
    words = either.lcut("经理阮珂湉说", HMM=False)
    assert words == ["经理", "阮", "珂", "湉", "说"]


def test_wrong_types_raise_what_jieba_raises(either, tmp_path):
    for nothing in (None, float("nan")):
        with pytest.raises(AttributeError):
            either.lcut(nothing)
    tokens = either.tokenize("好".encode())
    with pytest.raises(ValueError):
        next(tokens)
    with pytest.raises(FileNotFoundError):
        either.load_userdict(str(tmp_path / "absent"))
    with pytest.raises(Exception, match="absent"):
        either.Tokenizer().set_dictionary(str(tmp_path / "absent"))


def test_words_are_added_tuned_and_removed(either):
    tokenizer = either.Tokenizer()
    assert not tokenizer.initialized
    tokenizer.load_userdict(io.BytesIO("\ufeff星穹列车 10 nz\r\n\r\n云原生\n".encode()))
    assert tokenizer.initialized
    assert tokenizer.lcut("云原生的星穹列车") == ["云原生", "的", "星穹列车"]
    assert tokenizer.FREQ["星穹列车"] == 10
    assert tokenizer.user_word_tag_tab == {"星穹列车": "nz"}
    assert str(either.posseg.POSTokenizer(tokenizer).lcut("星穹列车")[0]) == "星穹列车/nz"
    assert "星穹列车" not in either.lcut("云原生的星穹列车")

    tokenizer.del_word("星穹列车")
    assert "星穹列车" not in tokenizer.lcut("云原生的星穹列车")
    before = tokenizer.FREQ["图书馆"]
    assert tokenizer.suggest_freq(("图书", "馆"), tune=True) < before
    assert tokenizer.lcut("去图书馆", HMM=False) == ["去", "图书", "馆"]
    frequency = tokenizer.suggest_freq("猫和鱼", tune=True)
    assert tokenizer.FREQ["猫和鱼"] == frequency
    assert tokenizer.lcut("画猫和鱼", HMM=False) == ["画", "猫和鱼"]


def test_a_new_dictionary_drops_added_words(either, tmp_path):
    (tmp_path / "dict.txt").write_text("云原生 5 nz\n", "utf-8")
    tokenizer = either.Tokenizer()
    tokenizer.tmp_dir = str(tmp_path)
    tokenizer.initialize(str(tmp_path / "dict.txt"))
    tokenizer.add_word("星穹列车")
    tokenizer.set_dictionary(str(tmp_path / "dict.txt"))
    assert tokenizer.lcut("云原生图书", HMM=False) == ["云原生", "图", "书"]
    assert "星穹列车" not in tokenizer.FREQ


def test_tags_are_spelled_as_jieba_spells_them(either):
    flags = dict(either.posseg.cut("他的朋友带着 iPhone 去了北京，买了 12 本书。"))
    expected = {"的": "uj", "着": "uz", "了": "ul", "iPhone": "eng", "北京": "ns", "12": "m"}
    assert flags.items() >= (expected | {" ": "x", "，": "x"}).items()


def test_a_pair_behaves_as_jiebas(either):
    pair = either.posseg.pair
    word, flag = good = pair("好", "a")
    assert (word, flag, good.word, good.flag) == ("好", "a", "好", "a")
    assert (str(good), repr(good)) == ("好/a", "pair('好', 'a')")
    assert {good, pair("好", "a"), pair("好", "d")} == {good, pair("好", "d")}
    assert min(pair("b", "a"), pair("a", "b")).word == "a"
    assert pickle.loads(pickle.dumps(good)) == good
    with pytest.raises(TypeError):
        good[0]


def test_threads_change_no_word():
    text = (TEXT + "\n\n") * 1000

    def cuts():
        return jieba.lcut(text), jieba.posseg.lcut(text), jieba.lcut(text, HMM=False)

    serial = cuts()
    jieba.enable_parallel(2)
    try:
        assert cuts() == serial
    finally:
        jieba.disable_parallel()


def test_a_bound_method_takes_its_words_to_a_spawned_process():
    tokenizer = jieba.Tokenizer()
    tokenizer.add_word("星穹列车")
    assert len(pickle.dumps(tokenizer.lcut)) < 1000
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(tokenizer.lcut, "星穹列车到了").result()[0] == "星穹列车"


def test_importing_loads_no_model_and_cutting_says_nothing():
    script = (
        "import sys; from imesys.compat import jieba; import imesys.compat.jieba.posseg;"
        "assert 'imesys.segmentation' not in sys.modules; jieba.analyse.extract_tags('你好')"
    )
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
