"""The worked examples of the textbooks."""

import math

import numpy as np
import pytest

from imesys import lm
from imesys.lm.smoothing.discounting import (
    AbsoluteDiscounting,
    Katz,
    LinearDiscounting,
    turing_counts,
)
from imesys.lm.smoothing.estimate import Spectrum

SAM = ["I am Sam", "Sam I am", "I do not like green eggs and ham"]
BOOKS = ["John read Moby Dick", "Mary read a different book", "She read a book by Cher"]
COUNTS_OF_COUNTS = np.array([0, 2053, 458, 191, 107, 69, 48, 36], float)
SPECTRUM = Spectrum(2, COUNTS_OF_COUNTS, tokens=10_000, contexts=50, outcomes=1446)


@pytest.mark.parametrize(
    ("word", "context", "expected"),
    [
        ("I", "<s>", 2 / 3),
        ("Sam", "", 1 / 3),
        ("am", "I", 2 / 3),
        ("</s>", "Sam", 1 / 2),
        ("Sam", ["am"], 1 / 2),
        ("do", "I", 1 / 3),
    ],
)
def test_i_am_sam(word, context, expected):
    model = lm.train(SAM, order=2, smoothing="mle")
    assert model.probability(word, context) == pytest.approx(expected)


def test_john_read_a_book():
    model = lm.train(BOOKS, order=2, smoothing="mle")
    assert 10 ** model.score("John read a book") == pytest.approx(1 / 18)
    assert model.score("Cher read a book") == -math.inf
    result = model.perplexity(["Cher read a book"])
    assert (result.perplexity, result.zeros) == (math.inf, 2)


@pytest.mark.parametrize(
    ("sentence", "counts", "textbook"),
    [
        ("John read a book", [(1, 3), (1, 1), (2, 3), (1, 2), (1, 2)], 0.0001),
        ("Cher read a book", [(0, 3), (0, 1), (2, 3), (1, 2), (1, 2)], 0.00003),
    ],
)
def test_add_one_counts_the_end_marker_and_the_unknown_word_in_v(sentence, counts, textbook):
    def by_formula(v):
        return math.prod((r + 1) / (total + v) for r, total in counts)

    assert float(f"{by_formula(11):.0e}") == textbook
    model = lm.train(BOOKS, order=2, smoothing="laplace")
    assert 10 ** model.score(sentence) == pytest.approx(by_formula(11 + 2), rel=1e-5)


def test_want_to():
    others = [f"w{i}" for i in range(1446 - len(["want", "to", "</s>", "<unk>"]))]
    text = ["want to"] * 608 + [f"want {word}" for word in others[: 927 - 608]] + others
    plain = lm.train(text, order=2, smoothing="mle").probability("to", "want")
    add_one = lm.train(text, order=2, smoothing="laplace").probability("to", "want")
    assert (round(plain, 2), round(add_one, 2), round(add_one * 927)) == (0.66, 0.26, 238)


def test_good_turing_counts():
    adjusted = [float(f"{r:.3g}") for r in turing_counts(COUNTS_OF_COUNTS, 6)]
    assert adjusted == [0.446, 1.25, 2.24, 3.22, 4.17, 5.25]


def test_katz_frees_the_share_of_the_singletons():
    r = np.arange(1, 6)
    kept = Katz().discounts(SPECTRUM)[r]
    assert (COUNTS_OF_COUNTS[r] * r * (1 - kept)).sum() == pytest.approx(2053)


def test_absolute_and_linear_discounts():
    assert AbsoluteDiscounting().discounts(SPECTRUM) == [2053 / (2053 + 2 * 458)]
    assert LinearDiscounting().discounts(SPECTRUM) == [2053 / 10_000]


def test_ten_digits_have_perplexity_ten():
    model = lm.train(["0 1 2 3 4 5 6 7 8"], order=1, smoothing="mle")  # </s> is the tenth.
    assert model.perplexity(["3 1 4 1 5"]).perplexity == pytest.approx(10)


def test_red_red_red_red_blue(tmp_path):
    path = tmp_path / "colours.arpa"
    unigrams = f"{math.log10(0.8)} red\n-1 green\n-1 blue\n-99 </s>"
    path.write_text(f"\\data\\\nngram 1=4\n\\1-grams:\n{unigrams}\n\\end\\\n")
    result = lm.load(path).perplexity(["red red red red blue"], eos=False)
    assert (result.tokens, round(result.perplexity, 2)) == (5, 1.89)
    assert result.cross_entropy == pytest.approx(math.log2(result.perplexity))
