import io
import multiprocessing

import pytest

import imesys
from imesys.segmentation.user_dictionary import read_user_words


def both_ways(segmenter, text):
    """The words, which must be the same with and without tagging."""
    words = segmenter.segment(text)
    assert words == segmenter.segment(text, joint=True)
    return words


@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("Visual Studio Code", "她用Visual Studio Code改脚本"),
        ("C++", "先学C++再学TCP/IP，别慌[狗头]"),
        ("TCP/IP", "先学C++再学TCP/IP，别慌[狗头]"),
        ("[狗头]", "先学C++再学TCP/IP，别慌[狗头]"),
        ("长夜·星河", "昨晚通关了长夜·星河"),
        ("𰻝𰻝面", "来一碗𰻝𰻝面"),
        ("机器学习", "他研究机器学习多年"),
        ("周海宁", "经理周海宁来了"),
    ],
)
@pytest.mark.parametrize("standard", ["default", "pku"])
def test_a_user_word_comes_out_whole_with_its_tag(standard, word, text):
    segmenter = imesys.Segmenter(standard=standard)
    segmenter.add_word(word, tag="mine")
    assert word in segmenter.segment(text)
    assert (word, "mine") in [token[:2] for token in segmenter.tag(text)]


def test_a_user_word_matches_in_any_case_width_and_script(segmenter):
    segmenter.add_word("云原生 App")
    assert both_ways(segmenter, "雲原生 ａｐｐ") == ["雲原生 ａｐｐ"]


def test_only_a_forced_word_breaks_up_a_dictionary_word(segmenter):
    segmenter.add_word("和服")
    assert both_ways(segmenter, "商品和服务") == ["商品", "和", "服务"]
    segmenter.add_word("和服", force=True)
    assert both_ways(segmenter, "商品和服务") == ["商品", "和服", "务"]
    segmenter.add_word("人民银行", force=True)
    assert both_ways(segmenter, "她去中国人民银行开会") == ["她", "去", "中国", "人民银行", "开会"]


def test_a_low_frequency_does_not_break_a_word():
    assert "天气" in imesys.Segmenter(user_dict=io.StringIO("天气 1")).segment("今天天气不错")


def test_text_without_user_words_is_cut_as_before(segmenter, prose):
    segmenter.add_word("星穹列车", 100000)
    segmenter.add_word("人民银行", force=True)
    segmenter.remove_word("量子力学")
    assert [*map(segmenter.segment, prose)] == [*map(imesys.segment, prose)]


def test_a_user_word_does_not_cut_into_a_latin_word(segmenter):
    segmenter.add_word("ada", force=True)
    segmenter.add_word("line")
    assert {"deadline", "adapter"} <= set(both_ways(segmenter, "请检查deadline和adapter设置"))


@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("图书馆", "我们去图书馆看书"),
        ("周海宁", "主任周海宁和同事出差"),
        ("副部长", "他是副部长"),
        ("中华人民共和国", "中华人民共和国成立了"),
    ],
)
def test_a_removed_word_is_gone_from_that_segmenter_alone(segmenter, word, text):
    segmenter.remove_word(word)
    assert word not in segmenter.segment(text) + segmenter.segment(text, joint=True)
    assert word not in segmenter.segment(text, search=True)
    assert word in imesys.segment(text)
    segmenter.add_word(word)
    assert word in segmenter.segment(text)


def test_spawned_workers_have_the_user_words(segmenter):
    segmenter.add_word("星穹列车")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (words,) = pool.map(segmenter.segment, ["星穹列车出发了"])
    assert words[0] == "星穹列车"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_dictionary_loads_from_a_name_a_path_or_an_open_file(tmp_path, encoding):
    path = tmp_path / "words.txt"
    path.write_bytes("星穹列车 10 nz\r\n\r\n云原生\t5\tnz\r\n".encode(encoding))
    with path.open("rb") as file:
        for source in (str(path), path, file):
            tokens = imesys.Segmenter(user_dict=source).tag("星穹列车云原生")
            assert [token[:2] for token in tokens] == [("星穹列车", "nz"), ("云原生", "nz")]


def test_a_byte_order_mark_in_a_text_mode_file_is_no_part_of_the_word():
    assert [*read_user_words(io.StringIO("\ufeff星穹列车 10 nz\r\n"))] == [("星穹列车", 10, "nz")]


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("云原生", ("云原生", None, None)),
        ("云原生 5", ("云原生", 5, None)),
        ("云原生 nz", ("云原生", None, "nz")),
        ("Visual Studio Code 3 nz", ("Visual Studio Code", 3, "nz")),
        ("machine learning", ("machine learning", None, None)),
        ("GitHub nz", ("GitHub", None, "nz")),
        ("iPhone 15\t\tnz", ("iPhone 15", None, "nz")),
        ("词语\t词频\t词性\n云原生\t5\tnz", ("云原生", 5, "nz")),
    ],
)
def test_dictionary_lines(line, entry, recwarn):
    assert [*read_user_words(io.StringIO(line))] == [entry]
    assert not recwarn


@pytest.mark.parametrize("line", ["云原生 nz 5", "云原生,5,nz", "云原生 0.5", "云原生\t5\t名词"])
def test_a_doubtful_line_is_reported_with_its_place(tmp_path, line):
    path = tmp_path / "words.txt"
    path.write_text(f"星穹列车\n{line}\n", "utf-8")
    with pytest.warns(UserWarning, match=r"words\.txt:2: .*'云原生'"):
        segmenter = imesys.Segmenter(user_dict=path)
    assert "云原生" in segmenter.segment("云原生架构")


def test_a_refused_dictionary_adds_nothing(segmenter):
    with pytest.raises(imesys.InputError, match=":2: a word has at most 200"):
        segmenter.load_user_dict(io.StringIO("我们去\n" + "长" * 201))
    assert segmenter.segment("我们去") == ["我们", "去"]


def test_bad_words_are_refused(segmenter):
    with pytest.raises(imesys.InputError, match="1 to 200"):
        segmenter.add_word("")
    with pytest.raises(TypeError, match="frequency must be an int"):
        segmenter.add_word("云原生", "nz")
