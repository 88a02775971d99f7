import gzip
import math

import pytest

from imesys import InputError, lm
from imesys.lm.smoothing.methods import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")

SMALL = """\\data\\
ngram 1=5
ngram 2=2
ngram 3=1

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.5
-0.7\t</s>
-0.4\t茶\t-0.25
-0.6\t水\t-0.125

\\2-grams:
-0.3\t<s> 茶\t-0.0625
-0.2\t茶 水

\\3-grams:
-0.1\t<s> 茶 水

\\end\\
"""
TEA_WATER = -0.3 - 0.1 - 0.125 - 0.7


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("arpa") / "model.arpa"

    def load_text(text):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return lm.load(path)

    return load_text


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", [1, 2, 5])
def test_kenlm_loads_what_we_write_and_agrees(random_sentences, tmp_path, method, order):
    kenlm = pytest.importorskip("kenlm")
    model = lm.train(random_sentences(150, 30), order=order, smoothing=method)
    model.save(tmp_path / "model.arpa")
    oracle = kenlm.Model(str(tmp_path / "model.arpa"))
    for sentence in random_sentences(25, 40, seed=1):
        pairs = zip(model.token_scores(sentence), oracle.full_scores(sentence), strict=True)
        for ours, (log10, _, unknown) in pairs:
            assert ours.log10 == pytest.approx(log10 if log10 > -90 else -math.inf, abs=1e-4)
            assert ours.unknown == unknown


def test_kenlm_agrees_on_pruned_mixed_and_quantised_models(random_sentences, tmp_path):
    kenlm = pytest.importorskip("kenlm")
    first, second = (lm.train(random_sentences(300, 30 + n, n), order=3 + n) for n in (0, 1))
    long_sentence = " ".join(random_sentences(50, 40, seed=2))
    for model in (first.prune(ngrams=200), lm.mix([first, second]), second.quantize(4)):
        model.save(tmp_path / "model.arpa")
        scores = kenlm.Model(str(tmp_path / "model.arpa")).full_scores(long_sentence, False, False)
        expected = sum(log10 for log10, *_ in scores)
        assert model.score(long_sentence, bos=False, eos=False) == pytest.approx(expected, abs=1e-3)


def test_files_from_other_tools(shared):
    toy = lm.load(shared / "samples/toy0.arpa")
    totals = [toy.score(sentence) for sentence in ("a b", "b b", "a zzz")]
    assert totals == pytest.approx([-1.662587, -2.111924, -2.454367], abs=1e-6)
    assert [token.unknown for token in toy.token_scores("a zzz")] == [False, True, False]

    path = shared / "samples/test.arpa"
    model, oracle = lm.load(path), pytest.importorskip("kenlm").Model(str(path))
    for line in path.read_text().splitlines():
        if "\t" in line:
            words = line.split("\t")[1].replace("<s>", "").replace("</s>", "") + " loin"
            assert model.score(words) == pytest.approx(oracle.score(words), abs=1e-4)


@pytest.mark.parametrize("name", ["model.arpa", "model.arpa.gz"])
def test_round_trip_is_exact(random_sentences, tmp_path, name):
    lines = [*random_sentences(200, 30), "全\u3000角 \u00a0 \\end\\ -1.5 #"]
    model = lm.train(lines, order=4, smoothing="katz")
    model.save(tmp_path / name)
    loaded = lm.load(tmp_path / name)
    assert loaded.vocabulary == model.vocabulary
    assert list(loaded.score_lines(lines)) == list(model.score_lines(lines))


def test_zero_is_written_as_minus_99(tmp_path):
    lm.train(["a b"], order=2, smoothing="mle").save(tmp_path / "model.arpa")
    lines = (tmp_path / "model.arpa").read_text().splitlines()
    assert lines[0] == "\\data\\"
    assert {"-99\t<unk>\t0", "-99\t<s>\t-99", "0\ta b"} <= set(lines)


def test_what_arpa_cannot_hold_is_said_and_noted(tmp_path):
    corpus = lm.Corpus(["喝茶", "喝水"], characters=True)
    with pytest.warns(lm.ModelWarning, match="do not sum to 1"):
        lm.train(corpus, smoothing="stupid-backoff").save(tmp_path / "model.arpa")
    loaded = lm.load(tmp_path / "model.arpa")
    assert (loaded.smoothing, loaded.score("喝茶")) == ("stupid-backoff", pytest.approx(-0.30103))
    with pytest.raises(InputError, match="ARPA cannot hold"):
        lm.MaximumEntropy(corpus).save(tmp_path / "other.arpa")


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL.replace("\t", "  ").replace("ngram 1=", "ngram  1=   ").replace("\n\n", "\n"),
        "It starts at \\data\\\n\\1-grams:\np word weight\n\\end\\\n\n" + SMALL,
        "\\2-grams:\n" + "a long preamble\n" * 9000 + SMALL,
        SMALL[SMALL.index("\\1-grams") :],
        "made by hand\n" + SMALL + "thanks\n",
        "\ufeff" + SMALL.replace("\n", " \r\n").rstrip(),
        SMALL.replace("-0.7", "-7e-01").replace("-99", "-inf").replace("<unk>", "<UNK>"),
        SMALL.replace("<s> 茶 水", "<s> 茶 水\t-3"),
        SMALL.encode("utf-16"),
        gzip.compress(SMALL.encode()),
    ],
)
@pytest.mark.filterwarnings("error")
def test_loose_spellings(load, text):
    model = load(text)
    assert model.score("茶 水") == pytest.approx(TEA_WATER)
    assert model.score("酒") == pytest.approx(-0.5 - 2 - 0.7)


def test_missing_prefixes_and_suffixes_are_filled_in(load):
    model = load(SMALL.replace("-0.2\t茶 水\n", "").replace("-0.3\t<s> 茶\t-0.0625\n", ""))
    assert model.score("茶 水") == pytest.approx(-0.5 - 0.4 - 0.1 - 0.125 - 0.7)
    assert model.score("茶 水", bos=False, eos=False) == pytest.approx(-0.4 - 0.25 - 0.6)


def test_unigrams_alone_without_special_words(load):
    with pytest.warns(lm.ModelWarning, match="</s> is not listed"):
        model = load("\\1-grams:\n-0.3 a\n-0.3 b\n\\end\\")
    assert (model.order, model.score("a b", eos=False)) == (1, pytest.approx(-0.6))
    assert model.score("c", eos=False) == -math.inf


def test_wrong_counts_give_a_notice(load):
    with pytest.warns(lm.ModelWarning, match="999,999,999,999 2-grams are declared but 2 listed"):
        assert load(SMALL.replace("2=2", "2=999999999999")).sizes == (5, 2, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALL[: SMALL.index("-0.2\t茶")], r"line 14: .*cut off.* 1 of its 2 2-grams"),
        (SMALL[: SMALL.index(" 水\n\n\\3")], r"line 15: a 2-gram needs .*cut off"),
        (SMALL.replace("-0.6", "-0,6"), "line 11: expected a log10 value, not '-0,6'"),
        (SMALL.replace("-0.125", "nan"), "line 11: expected a log10 value"),
        (SMALL.replace("-0.125", "-1 -1"), "line 11: too many fields"),
        (SMALL.replace("\\3-", "\\7-"), "line 17: order 7"),
        ("just text\n", "neither an imesys model nor ARPA"),
        ("", "neither"),
        ("\\data\\\n\\end\\\n", "no 1-grams"),
    ],
)
def test_errors_name_the_file_and_line(load, text, message):
    with pytest.raises(InputError, match=rf"model\.arpa.*{message}"):
        load(text)
