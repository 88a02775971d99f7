"""Pickles that a release wrote still load, and work.

The archive was written by commit 75a2da0, and is never written again. It has a member for every
public class, bound method and result type that pickled there, and for every public name.
"""

import io
import pickle
import typing
import zipfile
from pathlib import Path
from pkgutil import resolve_name

import pytest

import imesys
from imesys import lm

with zipfile.ZipFile(Path(__file__).with_name("pickles-75a2da0.zip")) as archive:
    PICKLES = {name: archive.read(name) for name in archive.namelist()}
SENTENCE = "我们 喜欢 喝 茶"
TEXT = [
    SENTENCE,
    "我们 喜欢 做 饭",
    "他们 喜欢 喝 汤",
    "他们 不 喝 茶",
    "我们 不 做 汤",
    "他们 做 饭",
] * 3


def stored(name):
    return pickle.loads(PICKLES[name])


@pytest.mark.parametrize("name", [name for name in PICKLES if name.startswith("name ")])
def test_a_public_name_loads_as_itself(name):
    thing, public = stored(name), resolve_name(name.split()[1])
    # The jieba layer's functions are methods of its default objects.
    assert getattr(thing, "__func__", thing) is getattr(public, "__func__", public)


@pytest.mark.parametrize("name", [name for name in PICKLES if not name.startswith("name ")])
def test_an_object_loads_and_pickles_again(name):
    thing = pickle.loads(pickle.dumps(stored(name)))
    kind = getattr(thing, "__name__", type(thing).__name__)
    assert name.split()[0].rpartition(".")[2] in (kind, "FREQ") or kind == "textrank"


def test_a_converter_keeps_its_options_and_words():
    assert stored("Converter.convert")("xingqiongcha") == "星穹茶"
    assert stored("Converter").convert("zongguorenmin") == "中国人民"


def test_segmenters_keep_their_words():
    assert stored("Segmenter.segment")("喝星穹茶") == ["喝", "星穹茶"]
    assert stored("Segmenter").tag("喝星穹茶")[1].tag == "nz"
    assert stored("jieba.Tokenizer.lcut")("喝星穹茶") == ["喝", "星穹茶"]
    assert stored("jieba.Tokenizer.FREQ").get("星穹茶")
    assert stored("jieba.POSTokenizer.lcut")("我喝水")[0].word == "我"
    assert "光合作用" in stored("jieba.TFIDF.extract_tags")("植物的光合作用")


def test_results_keep_their_values():
    assert stored("Candidate") == imesys.Candidate("茶", -1.5)
    assert stored("Keyword") == imesys.Keyword("茶", 0.5)
    assert stored("Entity")[:4] == ("35元", "mon", 2, 5)
    view = stored("View")
    assert view == imesys.View(preedit="n", caret=1, candidates=view.candidates, has_next_page=True)


@pytest.mark.parametrize(
    ("name", "build"),
    [
        ("lm.Model", lambda: lm.train(TEXT, order=2)),
        ("lm.Model quantized", lambda: lm.train(TEXT, order=2).quantize(4)),
        ("lm.SuffixArray used", lambda: lm.SuffixArray(TEXT)),
        ("lm.MaximumEntropy used", lambda: lm.MaximumEntropy(TEXT, iterations=3)),
        ("lm.DecayingCache", lambda: lm.DecayingCache(lm.train(TEXT, order=2))),
        ("lm.WindowCache", lambda: lm.WindowCache(lm.train(TEXT, order=2))),
        ("lm.Model", lambda: lm.train(stored("lm.Corpus used"), order=2)),
    ],
)
@pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")
def test_a_model_scores_as_a_new_one_does(name, build):
    assert stored(name).score(SENTENCE) == pytest.approx(build().score(SENTENCE), abs=1e-5)


def test_new_pickles_name_public_paths():
    named = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    for name in PICKLES:
        Listing(io.BytesIO(pickle.dumps(stored(name)))).load()
    # What public objects hold inside. If one of these moves, `_old_paths.py` needs a line.
    assert {pair for pair in named if pair[0].startswith("imesys") and not is_public(pair[0])} == {
        ("imesys.compat.jieba._tokenizer", "Frequencies"),
        ("imesys.lm.backoff.arrays", "BackoffModel"),
        ("imesys.lm.backoff.arrays", "Level"),
        ("imesys.lm.corpus.vocabulary", "Vocabulary"),
        ("imesys.lm.counting.workspace", "Workspace"),
    }


def is_public(module):
    return module in ("imesys", "imesys.lm") or ("jieba" in module and "._" not in module)


def test_result_types_keep_their_hints_under_the_public_path():
    results = [imesys.Candidate, imesys.Entity, imesys.Keyword, imesys.Token, imesys.View]
    for result in (*results, lm.Comparison, lm.Perplexity, lm.Prediction, lm.TokenScore):
        assert typing.get_type_hints(result)
