import itertools
from collections import Counter

import numpy as np
import pytest

from imesys import InputError, ModelError, lm
from imesys.core._ngram import END_ID, START_ID
from imesys.lm.adaptation import maxent

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")


@pytest.fixture(scope="module")
def documents(random_sentences):
    """Documents on three topics, each with words of its own, parted by blank lines.

    Two common words follow each, so that a trigram cannot tell the topic.
    """
    return [
        [
            line.replace("w", topic).replace(" ", " 的 了 ")
            for line in random_sentences(12, 15, seed)
        ]
        + [""]
        for seed, topic in zip(range(18), itertools.cycle("abc"))
    ]


@pytest.fixture(scope="module")
def models(documents):
    corpus = lm.Corpus(itertools.chain(*documents[:15]))
    static = lm.train(corpus)
    return {
        "static": static,
        "window": lm.WindowCache(static, size=20),
        "decaying": lm.DecayingCache(static, half_life=30),
        "topics": lm.TopicMixture(corpus, topics=3),
        "maxent": lm.MaximumEntropy(corpus),
        "suffixes": lm.SuffixArray(corpus),
    }


@pytest.mark.parametrize("name", ["window", "decaying", "topics", "maxent", "suffixes"])
@pytest.mark.parametrize("bos", [True, False])
def test_each_token_is_scored_from_a_distribution_over_its_past_alone(models, documents, name, bos):
    model = models[name]
    ids = model._vocabulary.encode_whole([*documents[15][:6], "new a3", *documents[1][:6]])[
        1 - bos :
    ]
    for place, score in enumerate(model._scores(ids)):
        if ids[place] != START_ID:
            distribution = 10 ** model._next_scores(ids[:place])
            assert distribution.sum() == pytest.approx(1, abs=1e-5)
            assert 10**score == pytest.approx(distribution[ids[place]], rel=1e-5)


@pytest.mark.parametrize("name", ["window", "decaying", "topics"])
def test_adaptation_lowers_perplexity_on_a_text_that_dwells_on_something(models, name):
    text = ["a9 的 了 a12", "a12 的 了 a9", "a9"] * 5
    assert models[name].perplexity(text).perplexity < models["static"].perplexity(text).perplexity


def test_window_cache_formula(models):
    static = models["static"]
    cache = lm.WindowCache(static, size=4, weight=0.2)
    context = "a3 a3 a4 a3 a5 a3"
    expected = 0.8 * static.probability("a3", context) + 0.2 * 2 / 4
    assert cache.probability("a3", context) == pytest.approx(expected)


def test_decaying_cache_prefers_the_recent(models):
    cache, filler = models["decaying"], "\nc3 c4" * 20
    assert cache.probability("a9", f"{filler}\na9\n") > cache.probability("a9", f"a9{filler}\n")


def test_a_cache_weight_is_tuned(models):
    repetitive = lm.WindowCache(models["static"], size=10, held_out=["a9 b9 c9"] * 30)
    varied = lm.WindowCache(models["static"], size=1, held_out=["a3 a4 a5"])
    assert repetitive.weight > 0.8 > 0.1 > varied.weight


def test_topics_are_found_and_weighted(models, documents, assert_normalized):
    mixture = models["topics"]
    favourites = [np.argmax(mixture.weights(document)[1:]) for document in documents[15:]]
    assert sorted(favourites) == [0, 1, 2]
    adapted = mixture.adapt(documents[15])
    assert_normalized(adapted._backoff)
    same_topic = documents[15]
    assert adapted.perplexity(same_topic).log10 > models["static"].perplexity(same_topic).log10


@pytest.mark.parametrize("lines", [["a"], ["a b", "a b"], ["a b", "c d"] * 30])
def test_tiny_texts_train(lines):
    for model in (lm.TopicMixture(lines), lm.MaximumEntropy(lines)):
        assert np.isfinite(model.perplexity(["a z b"]).perplexity)


def test_iterative_scaling_meets_its_constraints(random_sentences):
    lines = random_sentences(150, 25)
    model = lm.MaximumEntropy(lines, iterations=600)
    ids = model._vocabulary.encode_whole(lines)
    expected, seen = Counter(), Counter()
    for place in np.flatnonzero(ids != START_ID):
        distribution = 10 ** model._next_scores(ids[:place])
        for distance in (1, 2) if ids[place - 1] != START_ID else (1,):
            seen[distance, ids[place - distance], ids[place]] += 1
            for word in range(END_ID, len(distribution)):
                expected[distance, ids[place - distance], word] += distribution[word]
    discounts = {1: maxent._BIGRAM_DISCOUNT, 2: maxent._DISTANT_DISCOUNT}
    for feature, count in seen.items():
        if count > 1:
            assert expected[feature] == pytest.approx(count - discounts[feature[0]], rel=0.05)


def test_distance_two_features_see_past_a_word():
    model = lm.MaximumEntropy([f"{a} x{i} {b}" for i in range(20) for a, b in ("ab", "cd")])
    assert model.probability("b", "a x3") > 5 * model.probability("d", "a x3")


@pytest.mark.parametrize("name", ["topics", "maxent", "suffixes"])
def test_saving_and_loading(models, documents, tmp_path, name):
    model = models[name]
    model.save(tmp_path / "model.lm")
    loaded = type(model).load(tmp_path / "model.lm")
    assert loaded.perplexity(documents[0]) == model.perplexity(documents[0])
    assert loaded.generate(2, seed=3) == model.generate(2, seed=3)
    with pytest.raises(ModelError):
        lm.load(tmp_path / "model.lm")


def test_bad_options(models):
    for make in (
        lambda: lm.WindowCache(models["static"], weight=1),
        lambda: lm.WindowCache(models["static"], size=0),
        lambda: lm.DecayingCache(lm.train(["a"], smoothing="stupid-backoff")),
        lambda: lm.TopicMixture(["a"], topics=0),
    ):
        with pytest.raises(InputError):
            make()
