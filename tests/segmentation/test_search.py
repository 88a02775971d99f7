"""Search mode, the coarse standard and dropping. The texts are model-written."""

import pickle
import sqlite3
import warnings
from contextlib import closing

import pytest

import imesys

# Each document, then the queries that must find it.
PROBES = """
我们把后端换成了Qwen-2.5和Llama-3 | Qwen Llama
报错出在os.path.join这一行 | path join
请修改docker-compose.yml里的端口 | docker compose yml 端口
函数load_user_profile返回空值 | load profile
新款MateBook14今天开售 | MateBook 开售
用StringBuilder拼接字符串 | Builder 字符
合同于2031年9月到期 | 2031 到期
营收增长了18.75%，达到4.6亿元 | 18.75 4.6
文档见https://docs.example.org/guide/install | example install
请联系support@sample.cn | support sample
项目经理欧阳明轩和阮思齐出席 | 明轩 思齐 欧阳 经理
主任周海宁签了字 | 海宁
歌手周杰伦发了新专辑 | 杰伦 专辑
她毕业于中国科学技术大学 | 科学 技术 大学
他在招商银行办了信用卡 | 招商银行 银行 信用
嫌疑人已被取保候审 | 取保候审 嫌疑
副总经理从会议室走出来 | 总经理 经理 会议 出来
这台5G手机支持Wi-Fi6 | 5G 手机 Wi
航班CA1837晚点两小时 | 1837 晚点
中华人民共和国民法典施行 | 人民 共和国 民法
"""
DOCUMENTS = [line.split(" | ") for line in PROBES.strip().splitlines()]


def missed(index_words, query_words, tokenizer):
    """The queries that do not find their document in a real FTS5 index."""
    with closing(sqlite3.connect(":memory:")) as db:
        db.execute(f'CREATE VIRTUAL TABLE notes USING fts5(words, tokenize="{tokenizer}")')
        for row, (text, _) in enumerate(DOCUMENTS):
            words = " ".join(index_words(text))
            db.execute("INSERT INTO notes (rowid, words) VALUES (?, ?)", (row, words))

        def finds(query, row):
            terms = " ".join(f'"{word}"' for word in query_words(query))
            return (row,) in db.execute("SELECT rowid FROM notes(?)", (terms,)).fetchall()

        return [
            query
            for row, (_, queries) in enumerate(DOCUMENTS)
            for query in queries.split()
            if not finds(query, row)
        ]


# The second keeps each token whole, as an engine does that cuts at white space alone.
@pytest.mark.parametrize("tokenizer", ["unicode61", "unicode61 tokenchars '-._@:/%'"])
@pytest.mark.parametrize("cut_query", [True, False])
def test_an_index_finds_every_probe_and_more_than_jiebas(tokenizer, cut_query, tmp_path):
    def whole(query):
        return [query]

    def ours(text):
        return imesys.segment(text, search=True)

    assert missed(ours, imesys.segment if cut_query else whole, tokenizer) == []
    with warnings.catch_warnings(action="ignore"):
        peer = pytest.importorskip("jieba")
    assert missed(peer.lcut_for_search, peer.lcut if cut_query else whole, tokenizer) != []


def test_parts_come_before_their_word_and_a_decimal_is_not_halved():
    assert imesys.segment("GPT-4", search=True) == ["4", "GPT", "GPT-4"]
    assert imesys.segment("7.25%", search=True) == ["7.25", "7.25%"]


def test_a_removed_word_is_no_part_and_no_term():
    segmenter = imesys.Segmenter(standard="coarse")
    for word in ("yaml", "招商银行"):
        segmenter.remove_word(word)
    assert {"yaml", "招商银行"}.isdisjoint(segmenter.segment("招商银行的a.yaml", search=True))


def test_coarse_joins_entities_and_terms_but_no_phrases():
    segmenter = pickle.loads(pickle.dumps(imesys.Segmenter(standard="coarse")))
    text = "杭州青川科技有限公司不会在2025年6月3日承担违约责任"
    words = ["杭州青川科技有限公司", "不", "会", "在", "2025年6月3日", "承担", "违约责任"]
    assert segmenter.segment(text) == words == next(segmenter.segment_many([text]))
    tokens = segmenter.tag(text)
    assert [text[token.start : token.end] for token in tokens] == words
    assert [tokens[at].tag for at in (0, 4, 6)] == ["nt", "t", "n"]
    segmenter.add_word("违约", force=True)
    assert segmenter.segment(text)[-2:] == ["违约", "责任"]


def test_coarse_words_join_back(prose):
    segmenter = imesys.Segmenter(standard="coarse")
    lines = ["", " ", *prose[:100]]
    assert ["".join(words) for words in segmenter.segment_many(lines)] == lines


@pytest.mark.parametrize(
    ("drop", "words"),
    [
        ("punctuation", "我們 不 喜歡 這個 C++ 😀"),
        (["stopwords"], "不 喜歡 C++ …… 😀 ！"),
        ("punctuation,stopwords", "不 喜歡 C++ 😀"),
    ],
)
def test_dropping_keeps_negations_emoji_and_offsets(drop, words):
    text = "我們不喜歡這個 C++……😀！"
    assert imesys.segment(text, drop=drop) == words.split()
    assert list(imesys.segment_many([text], drop=drop, jobs=2)) == [words.split()]
    (tokens,) = imesys.tag_many([text], drop=drop)
    assert tokens == imesys.tag(text, drop=drop)
    assert [text[token.start : token.end] for token in tokens] == words.split()


def test_an_unknown_kind_is_refused_at_the_call():
    with pytest.raises(imesys.InputError, match="cannot drop 'stop'"):
        imesys.segment_many([], drop="stop")
    with pytest.raises(TypeError, match="drop takes"):
        imesys.segment("你好", drop=True)


def test_the_functions_take_the_options_of_the_methods(segmenter):
    text = "他在图书馆读了GPT-4的论文"
    assert imesys.segment(text, joint=True) == [token.text for token in imesys.tag(text)]
    searched = segmenter.segment(text, search=True)
    assert imesys.segment(text, search=True) == searched != imesys.segment(text)
    assert list(imesys.segment_many([text], search=True)) == [searched]
    assert imesys.tag(text, tagset="universal")[0].tag == "PRON"
