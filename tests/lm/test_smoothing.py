import itertools
import math
import warnings
from collections import Counter

import nltk.lm
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from nltk.lm.preprocessing import pad_both_ends
from nltk.util import everygrams

from imesys import InputError, lm
from imesys.core._ngram import END_ID, START_ID
from imesys.lm.comparison import SMOOTHINGS
from imesys.lm.counting.counts import count
from imesys.lm.counting.workspace import Workspace
from imesys.lm.smoothing.discounting import Katz
from imesys.lm.smoothing.estimate import estimate
from imesys.lm.smoothing.methods import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")
TINY_TEXTS = st.lists(st.text("abc", min_size=1, max_size=6), min_size=1, max_size=8)


@pytest.fixture(scope="module")
def text(random_sentences):
    return random_sentences(600, 150)


@pytest.mark.parametrize("method", SMOOTHINGS)
@settings(max_examples=12)
@given(lines=TINY_TEXTS, order=st.integers(1, 6), repeats=st.sampled_from([1, 9]))
def test_any_tiny_text_sums_to_one(assert_normalized, method, lines, order, repeats):
    corpus = lm.Corpus(lines * repeats, characters=True, vocabulary=["a", "b"])
    assert_normalized(lm.train(corpus, order=order, smoothing=method)._backoff)


@pytest.mark.parametrize("method", SMOOTHINGS)
@pytest.mark.parametrize("cutoffs", [(), (0, 0, 1)])
def test_every_context_sums_to_one(text, assert_normalized, method, cutoffs):
    assert_normalized(lm.train(text[:300], smoothing=method, cutoffs=cutoffs)._backoff)


@pytest.mark.parametrize("method", METHODS.values())
def test_the_memory_cap_does_not_change_a_model(random_text, method):
    ids = random_text(300, 60)
    whole = estimate(count([ids], 4, 64), method())
    capped = estimate(count([ids], 4, 64, Workspace(100_000)), method())
    for expected, level in zip(whole.levels, capped.levels, strict=True):
        assert level.log_probs.tobytes() == expected.log_probs.tobytes()
        assert level.backoffs.tobytes() == expected.backoffs.tobytes()


def fitted(oracle, text, order):
    """An nltk model with our markers: one </s>, and a <s> that is only ever a context."""
    sentences = [["<s>"] * (order - 1) + line.split() + ["</s>"] for line in text]
    grams = [[g for g in everygrams(s, max_len=order) if g[-1] != "<s>"] for s in sentences]
    oracle.fit(grams, itertools.chain(*sentences))
    return oracle


def seen_contexts(text, length):
    grams = (nltk.ngrams(pad_both_ends(line.split(), 2), length) for line in text[:12])
    return {gram for gram in itertools.chain(*grams) if "</s>" not in gram}


def assert_agree(model, expected, contexts):
    for context in contexts:
        for word in model.vocabulary[2:14]:
            ours = model.probability(word, context, bos=False)
            assert ours == pytest.approx(expected(word, context), rel=1e-5)


def test_maximum_likelihood_matches_nltk(text):
    oracle = fitted(nltk.lm.MLE(3), text, 3)
    assert_agree(lm.train(text, smoothing="mle"), oracle.unmasked_score, seen_contexts(text, 2))


@pytest.mark.parametrize(("options", "k"), [({"smoothing": "laplace"}, 1), ({"k": 0.03}, 0.03)])
def test_additive_smoothing_matches_nltk(text, options, k):
    oracle = fitted(nltk.lm.Lidstone(k, 3), text, 3)
    oracle.vocab = nltk.lm.Vocabulary([word for word in oracle.vocab.counts if word != "<s>"])
    model = lm.train(text, **{"smoothing": "add-k", **options})
    assert_agree(model, oracle.unmasked_score, [*seen_contexts(text, 2), ("x", "w3")])


def test_stupid_backoff_matches_nltk(text):
    oracle = fitted(nltk.lm.StupidBackoff(order=3), text, 3)
    model = lm.train(text, smoothing="stupid-backoff")
    assert_agree(model, oracle.unmasked_score, [*seen_contexts(text, 2), ("x", "w3"), ("x", "y")])
    assert model.probability("w4") == pytest.approx(oracle.score("w4", ("<s>", "<s>")))
    with pytest.raises(InputError, match="perplexity needs probabilities"):
        model.perplexity(text)


@pytest.mark.parametrize(
    ("method", "peer"),
    [
        ("absolute", nltk.lm.AbsoluteDiscountingInterpolated),
        ("interpolated-kneser-ney", nltk.lm.KneserNeyInterpolated),
    ],
)
def test_interpolated_discounting_matches_nltk(text, method, peer):
    model = lm.train(text[:150], smoothing=method, discount=0.6)
    oracle = fitted(peer(order=3, discount=0.6), text[:150], 3)
    # nltk leaves its unigrams undiscounted, and so gives unknown words nothing.
    words, undiscounted = len(model.vocabulary) - 1, oracle.estimator.unigram_score
    total = model.sizes[1] if "kneser" in method else oracle.counts.unigrams.N()
    oracle.estimator.unigram_score = lambda word: undiscounted(word) - 0.6 / total / words
    assert_agree(model, oracle.unmasked_score, seen_contexts(text, 2))


@pytest.mark.parametrize("method", ["katz", "linear", "good-turing"])
def test_bigram_formulas_from_plain_counts(random_sentences, method):
    text = random_sentences(4000, 400)
    pairs = Counter(p for line in text for p in nltk.bigrams(pad_both_ends(line.split(), 2)))
    n, model = Counter(pairs.values()), lm.train(text, order=2, smoothing=method)
    followers = {word: r for (first, word), r in pairs.items() if first == "w5"}
    total = sum(followers.values())
    once = next(word for word, r in followers.items() if r == 1)
    unseen = [word for word in model.vocabulary[3:] if word not in followers][:2]
    seen_p, *unseen_p = (model.probability(word, "w5") for word in (once, *unseen))
    if method == "good-turing":
        never = len({first for first, _ in pairs}) * (len(model.vocabulary) - 1) - len(pairs)
        assert seen_p / unseen_p[0] == pytest.approx((2 * n[2] / n[1]) / (n[1] / never), rel=1e-4)
        assert unseen_p[0] == pytest.approx(unseen_p[1])
        return
    reliable = 6 * n[6] / n[1]
    katz = (2 * n[2] / n[1] - reliable) / (1 - reliable)
    assert seen_p * total == pytest.approx(katz if method == "katz" else 1 - n[1] / pairs.total())
    unigram_p = [model.probability(word, bos=False) for word in unseen]
    assert unseen_p[0] / unseen_p[1] == pytest.approx(unigram_p[0] / unigram_p[1], rel=1e-5)


def test_katz_leaves_mass_where_all_followers_are_frequent(text):
    model = lm.train([*text, *["New York"] * 50], smoothing="katz")
    assert model.probability("York", "New") == pytest.approx(50 / 51)
    assert model.probability("w4", "New") > 1e-4


def test_a_prior_spreads_the_unseen_mass():
    counts = count([np.array([START_ID, 3, 3, END_ID], np.uint32)], 1, 6)
    model = estimate(counts, Katz(), prior=np.array([0, 0, 0, 0, 1, 3]))
    shares = 10 ** model.levels[0].log_probs[4:]
    assert shares == pytest.approx([1 / 3 / 4, 1 / 3 * 3 / 4])


def test_tuning_suits_the_held_out_text(text, random_sentences):
    held_out = random_sentences(300, 150, seed=1)

    def perplexity(**options):
        return lm.train(text, held_out=held_out, **options).perplexity(held_out).perplexity

    tuned = perplexity(smoothing="add-k")
    assert all(tuned <= perplexity(smoothing="add-k", k=k) + 0.01 for k in (1e-3, 0.01, 0.1, 1))
    untuned = METHODS["deleted-interpolation"]()
    corpus = lm.Corpus(text)
    halves = estimate(count(corpus._arrays(), 3, len(corpus._vocabulary)), untuned)
    halves = lm.Model(halves, corpus._vocabulary, "").perplexity(held_out).perplexity
    fixed = perplexity(smoothing="deleted-interpolation")
    assert perplexity(smoothing="deleted-interpolation-by-count") < fixed < halves


@pytest.mark.parametrize("method", ["kneser-ney", "katz"])
@pytest.mark.parametrize("lines", [["我 喝 茶", "你 喝 水"], ["好 的"] * 100])
def test_a_tiny_or_repetitive_text_gives_one_notice(method, lines):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        model = lm.train(lines, smoothing=method)
    assert ["fallback discounts" in str(notice.message) for notice in notices] == [True]
    assert math.isfinite(model.score("他 喝 好 茶"))


@pytest.mark.parametrize("cut", [{"min_count": 2}, {"top": 2}])
@pytest.mark.parametrize(
    ("method", "kept"),
    # Of 12 tokens with </s>, three words occur once and one twice. Four outcomes remain.
    [("linear", lambda r: (1 - 3 / 12) * r), ("absolute", lambda r: r - 3 / (3 + 2 * 1))],
)
@pytest.mark.filterwarnings("error")
def test_discounts_come_from_the_counts_before_the_vocabulary_is_cut(cut, method, kept):
    model = lm.train(lm.Corpus(["a a b x", "a b y", "a z"], **cut), order=1, smoothing=method)
    freed = 1 - sum(map(kept, (4, 2, 3, 3))) / 12
    assert model.probability("a") == pytest.approx(kept(4) / 12 + freed / 4)


def test_linear_discounting_spares_a_text_that_came_without_its_rare_words():
    model = lm.train(["a a a b <unk>"] * 100, order=1, smoothing="linear")
    assert model.probability("a") == pytest.approx(0.5, abs=0.001)


def test_kneser_ney_reproduces_lmplz(shared):
    expected, model = lm.load(shared / "samples/toy0.arpa"), lm.train(["a a b a", "b a a b"])
    assert model.sizes == expected.sizes
    for sentence in itertools.product("abz", repeat=3):
        for bos in (True, False):
            ours, theirs = (m.token_scores(sentence, bos=bos) for m in (model, expected))
            assert [t.log10 for t in ours] == pytest.approx([t.log10 for t in theirs], abs=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"smoothing": "nay"},
        {"k": 1},
        {"smoothing": "add-k", "k": 0},
        {"discount": 0.5},
        {"order": 0},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        lm.train(["a"], **options)
