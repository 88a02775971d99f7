"""The converter with the shipped model."""

import pickle
import string
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
from hypothesis import given, settings, strategies as st

import imesys
from imesys import Converter, InputError
from imesys.pinyin.syllables import SYLLABLES


def texts(keys, n=7, converter=imesys):
    return [candidate.text for candidate in converter.candidates(keys, n)]


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("ta shi yan jiu sheng wu de", "他是研究生物的"),
        ("wodeshouji", "我的手机"),
        ("gaoxingdeshuo", "高兴地说"),
        ("paodehenkuai", "跑得很快"),
        ("wodeizoule", "我得走了"),
        ("shoubuliao", "受不了"),
        ("quyinhang", "去银行"),
        ("zheyangbuxing", "这样不行"),
        ("zhangdale", "长大了"),
        ("henchangshijian", "很长时间"),
        ("shoudujichang", "首都机场"),
        ("dajiadouzhidao", "大家都知道"),
        ("jieqianbuhuan", "借钱不还"),
        ("haimeichifan", "还没吃饭"),
        ("nishishei", "你是谁"),
        ("nishishui", "你是谁"),
        ("enen", "嗯嗯"),
        ("shouzhudaitu", "守株待兔"),
    ],
)
def test_polyphones_work_as_people_type_them(keys, text):
    assert imesys.convert(keys) == text


def test_every_split_competes_unless_a_boundary_is_typed():
    assert {"先", "西安"} <= set(texts("xian"))
    assert {"方案", "反感"} <= set(texts("fangan"))
    for keys in ("xi'an", "xi an", "xi’an", "xi\xa0an"):
        assert texts(keys)[0] == "西安"
        assert "先" not in texts(keys, 50)
    assert imesys.convert("pi'ao") == "皮袄"


@pytest.mark.parametrize(
    ("spellings", "text"),
    [
        (("lvse", "lu:se", "lüse", "lǜsè", "lv4se4"), "绿色"),
        (("shenglve", "shenglue", "shěnglüè"), "省略"),
        (("juli", "jvli"), "距离"),
        (("ni3hao3", "ni3 hao3", "nǐ hǎo", "ni\u030c ha\u030co"), "你好"),
    ],
)
def test_spellings_of_one_word(spellings, text):
    assert [imesys.convert(keys) for keys in spellings] == [text] * len(spellings)


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("", ""),
        ("  ", "  "),
        ("di3ge", "第3个"),
        ("2026nian12yue", "2026年12月"),
        ("nihao, shijie!", "你好,世界!"),
        ("我们yiqi吃饭。", "我们一起吃饭。"),
        ("dakaiPDFwenjian", "打开PDF文件"),
        ("zhegebugxiuhaole", "这个bug修好了"),
        ("yonggittijiaodaima", "用git提交代码"),
        ("hello world", "hello world"),
        ("getUserName", "getUserName"),
        ("vvv", "vvv"),
        ("iuiuiu", "iuiuiu"),
        ("i", "i"),
        ("wo pao le 100m, xiazai le mp3 he c++", "我跑了100m,下载了mp3和c++"),
        ("zhege façade hen mei", "这个façade很美"),
        ("\x1b[32mnihao\x1b[0m", "\x1b[32m你好\x1b[0m"),
        ("good morning", "good morning"),
        ("A", "A"),
        ("qingkan https://example.org/ma?ni=hao", "请看https://example.org/ma?ni=hao"),
        ("nihao😀\x00\ud800", "你好😀\x00\ud800"),
    ],
)
def test_what_is_no_pinyin_stays_in_place(keys, text):
    assert imesys.convert(keys) == text


def test_text_before_the_keys_is_context():
    converter = Converter()
    assert converter.convert("shi", context="一首") == "诗"
    assert converter.convert("shi", context="这件") == "事"
    assert converter.convert("shi", context="一首" + " " * 40) == "是"
    assert imesys.convert("一首shi") == "一首诗"


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("wsm", "为什么"),
        ("weism", "为什么"),
        ("bzd", "不知道"),
        ("xuexizhongw", "学习中文"),
        ("pegnyoumen", "朋友们"),
        ("mingtianjiam", "明天见"),
        ("dianhuahaomma", "电话号码"),
        ("shengrikuale", "生日快乐"),
    ],
)
def test_rough_typing_is_read_unless_strict(keys, text):
    assert imesys.convert(keys) == text
    assert Converter(strict=True).convert(keys) != text


def test_exact_reading_stays_beside_a_correction():
    exact = Converter(strict=True).convert("shengrikuale")
    assert exact in texts("shengrikuale", 2)


def test_fuzzy_pairs_switch_one_by_one():
    def strict(fuzzy):
        return Converter(strict=True, fuzzy=fuzzy)

    assert "中国人" not in texts("zongguoren", 20, strict("n-l"))
    assert strict("z-zh").convert("zongguoren") == "中国人"
    assert strict(["ing/in", "n=l"]).convert("lanjinshi") == "南京市"
    found = texts("zuli", 10, strict("z-zh"))
    assert found.index("阻力") < found.index("助理")


@pytest.mark.parametrize(
    ("scheme", "keys"),
    [
        ("xiaohe", "anjkdevsgo"),
        ("ziranma", "anjydevsgo"),
        ("microsoft", "ojj;devsgo"),
        ("sogou", "ojj;devsgo"),
        ("ziguang", "orj;deuhgo"),
        ("abc", "ojjydeasgo"),
    ],
)
def test_shuangpin(scheme, keys):
    assert Converter(scheme=scheme).convert(keys) == "安静的中国"


def test_traditional_output_leaves_passed_text_alone():
    assert Converter(traditional=True).convert("toufa，学xuexi") == "頭髮，学學習"


def test_added_word_is_first_at_once_and_only_for_its_converter():
    converter = Converter()
    converter.add_word("栖云阁", "qi yun ge")
    assert converter.convert("qiyunge") == "栖云阁"
    assert converter.convert("womenquqiyungeba") == "我们去栖云阁吧"
    assert imesys.convert("qiyunge") != "栖云阁"
    assert pickle.loads(pickle.dumps(converter)).convert("qiyunge") == "栖云阁"
    converter.remove_word("栖云阁")
    assert "栖云阁" not in texts("qiyunge", 7, converter)


def test_observed_words_rise_but_one_sighting_spoils_no_common_word():
    converter = Converter()
    assert converter.convert("shiji") != "诗集"
    converter.observe("螫")
    assert converter.convert("shi") == "是"
    for _ in range(5):
        converter.observe("诗集")
    assert converter.convert("shiji") == "诗集"


def test_threads_may_share_a_converter():
    lines = [f"{one}{other}" for one in SYLLABLES[::20] for other in SYLLABLES[::30]]
    converter = Converter()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(converter.convert, lines)) == list(map(imesys.convert, lines))


def test_a_run_past_the_piece_limit_is_converted_whole():
    assert imesys.convert("wo men " * 2000) == "我们" * 2000


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: imesys.convert(None), TypeError),
        (lambda: imesys.convert(b"nihao"), TypeError),
        (lambda: imesys.candidates("nihao", 0), InputError),
        (lambda: Converter(scheme="wubi"), InputError),
        (lambda: Converter(fuzzy="a-b"), InputError),
        (lambda: Converter().add_word("词", "xyz"), InputError),
    ],
)
def test_wrong_arguments(call, error):
    with pytest.raises(error):
        call()


@settings(max_examples=300)
@given(st.text(string.ascii_letters + " ';:13üǎ\u0308，中", max_size=30) | st.text(max_size=20))
def test_any_keys_give_distinct_ranked_candidates(keys):
    found = imesys.candidates(keys, 5)
    assert found[0].text == imesys.convert(keys)
    assert len({candidate.text for candidate in found}) == len(found)
    assert all(a.score >= b.score - 1e-4 for a, b in pairwise(found))
    assert found[0].text.count("，") == keys.count("，")


@settings(max_examples=60)
@given(st.text(string.ascii_lowercase, min_size=1, max_size=25))
def test_typing_key_by_key_equals_converting_at_once(keys):
    converter = Converter()
    at_once = converter.candidates(keys, 3)
    converter.convert("'", "别的")
    for length in range(1, len(keys)):
        converter.convert(keys[:length])
    assert converter.candidates(keys, 3) == at_once
