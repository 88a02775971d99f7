import random

import pytest

from imesys.core._cache import RecentWords


def test_a_word_counts_half_after_its_half_life():
    cache = RecentWords(half_life=10, bigram_share=0)
    for word in [5, *[6] * 9, 7]:
        cache.add(0, word)
    assert cache.probability(0, 5) == pytest.approx(cache.probability(0, 7) / 2)


@pytest.mark.parametrize("length", [3, 5000])
def test_every_context_sums_to_one(length):
    chance, cache, previous = random.Random(0), RecentWords(half_life=40), 0
    for word in chance.choices(range(20), k=length):
        cache.add(previous, word)
        previous = word
    for context in range(22):
        assert sum(cache.probability(context, word) for word in range(20)) == pytest.approx(1, 0.01)


def test_weight_grows_as_the_cache_fills():
    cache = RecentWords(half_life=1e9, weight=0.2, half_full=10)
    assert cache.current_weight == 0
    for word in range(10):
        cache.add(0, word)
    assert cache.current_weight == pytest.approx(0.1)


def test_forgetting_a_word_leaves_the_others():
    cache = RecentWords(bigram_share=0)
    cache.add(0, 5)
    cache.add(5, 6)
    cache.forget(5)
    assert (cache.probability(0, 5), cache.probability(0, 6)) == (0, pytest.approx(1))
