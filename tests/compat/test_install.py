"""`jieba.install()` under real packages. Each runs in its own process, since it changes imports."""

import json
import subprocess
import sys
import textwrap

import pytest

INSTALL = "from imesys.compat import jieba as ours\nours.install()\n"


def run(*arguments, cwd):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=cwd, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_form_of_import_gives_ours_even_after_the_real_one(tmp_path):
    pytest.importorskip("jieba")
    program = """
        import jieba, jieba.analyse, jieba.posseg as pseg
        from jieba import cut
        from jieba.analyse.tfidf import TFIDF
        assert jieba is ours and cut == ours.cut and pseg is ours.posseg
        assert TFIDF is ours.analyse.TFIDF and callable(jieba.analyse.tfidf)
        jieba.default_logger.setLevel("ERROR")
        jieba.add_word("星穹列车", tag="nz")
        print(*pseg.cut("星穹列车"))
    """
    program = "import jieba.finalseg\n" + INSTALL + textwrap.dedent(program)
    assert run("-c", program, cwd=tmp_path) == "星穹列车/nz\n"


def test_sphinx_indexes_our_words(tmp_path):
    pytest.importorskip("sphinx")
    (tmp_path / "conf.py").write_text(INSTALL + "language = 'zh_CN'\n")
    (tmp_path / "index.rst").write_text("指南\n====\n\n图书馆在2031年开放。\n", "utf-8")
    run("-m", "sphinx", "-q", "-W", ".", "out", cwd=tmp_path)
    index = (tmp_path / "out/searchindex.js").read_text("utf-8")
    terms = json.loads(index[index.index("{") : index.rindex("}") + 1])["terms"]
    # The real jieba never gives 2031年.
    assert {"图书", "图书馆", "2031", "2031年"} <= terms.keys()


def test_whoosh_finds_and_highlights_in_a_stored_index(tmp_path):
    pytest.importorskip("whoosh")
    write = """
        from jieba.analyse import ChineseAnalyzer
        from whoosh import fields, index
        schema = fields.Schema(text=fields.TEXT(stored=True, analyzer=ChineseAnalyzer()))
        with index.create_in(".", schema).writer() as writer:
            writer.add_document(text="明天去图书馆还书")
            writer.add_document(text="我们在测试GPT-4的Models")
    """
    read = """
        from whoosh import highlight, index, qparser
        stored = index.open_dir(".")
        with stored.searcher() as searcher:
            for query in ("图书", "gpt model", "电影"):
                hits = searcher.search(qparser.QueryParser("text", stored.schema).parse(query))
                hits.formatter = highlight.HtmlFormatter("i", classname="", termclass="")
                print([hit.highlights("text") for hit in hits])
    """
    run("-c", INSTALL + textwrap.dedent(write), cwd=tmp_path)
    library, models, none = run("-c", INSTALL + textwrap.dedent(read), cwd=tmp_path).splitlines()
    assert ">图书</i>" in library
    assert ">GPT</i>" in models
    assert ">Models</i>" in models
    assert none == "[]"
