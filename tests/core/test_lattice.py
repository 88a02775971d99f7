"""The decoder against exhaustive search, scored by the unpacked models."""

import math
import random

import numpy as np
import pytest

from imesys.core._cache import RecentWords
from imesys.core._lattice import Lattice
from imesys.core.ngram import PackedModel
from imesys.lm.counting.counts import count
from imesys.lm.formats.packed import write_model
from imesys.lm.smoothing.discounting import Katz
from imesys.lm.smoothing.estimate import estimate

pytestmark = pytest.mark.filterwarnings("ignore:using fallback discounts")

N_WORDS, N_TOKENS = 12, 7
WORD_WEIGHT, TOKEN_WEIGHT = 0.6, 0.4


def random_model(path, size, order):
    chance = random.Random(order)
    ids = [i for _ in range(80) for i in (1, *chance.choices(range(3, size), k=5), 2)]
    model = estimate(count([np.array(ids, np.uint32)], order, size), Katz())
    write_model(path, model)
    return model, PackedModel(path)


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    return random_model(folder / "w", N_WORDS, 3), random_model(folder / "t", N_TOKENS, 4)


def random_columns(seed):
    chance = random.Random(seed)
    return [
        [
            (
                chance.randrange(max(0, end - 3), end),
                chance.randrange(3, N_WORDS),
                chance.choices(range(3, N_TOKENS), k=chance.randint(1, 2)),
                -2 * chance.random(),
                10 * end + edge,
            )
            for edge in range(chance.randint(1, 3))
        ]
        for end in range(1, chance.randint(2, 7))
    ]


def all_paths(columns):
    if not columns:
        return [[]]
    return [[*path, edge] for edge in columns[-1] for path in all_paths(columns[: edge[0]])]


def exhaustive(models, columns, cache=None):
    (word_model, _), (token_model, _) = models
    scored = []
    for path in all_paths(columns):
        words = [1, *(edge[1] for edge in path), 2]
        runs = [*(edge[2] for edge in path), [2]]
        tokens = [1, *(token for run in runs for token in run)]
        word_scores = word_model.score(np.array(words, np.uint32))[1:]
        token_scores = iter(token_model.score(np.array(tokens, np.uint32))[1:])
        total = sum(edge[3] for edge in path)
        for place, (word_score, run) in enumerate(zip(word_scores, runs, strict=True)):
            token_score = sum(next(token_scores) for _ in run)
            probability = 10 ** (WORD_WEIGHT * word_score + TOKEN_WEIGHT * token_score)
            if cache and place < len(path):
                recent = cache.probability(words[place], words[place + 1])
                probability += cache.current_weight * (recent - probability)
            total += math.log(probability)
        scored.append((total, [edge[4] for edge in path], tuple(tokens)))
    return sorted(scored, reverse=True)


def decode(models, columns, n, by_tokens=False, **options):
    (_, words), (_, tokens) = models
    lattice = Lattice(words, WORD_WEIGHT, tokens, TOKEN_WEIGHT, **{"beam": 10_000, **options})
    return lattice.decode(columns, n, context=[(1, [1])], ending=(2, 2), by_tokens=by_tokens)


def assert_same(found, expected):
    assert [labels for _, labels in found] == [labels for _, labels, _ in expected]
    assert [score for score, _ in found] == pytest.approx([row[0] for row in expected], abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("n", [1, 20])
def test_best_paths_are_those_of_exhaustive_search(models, seed, n):
    columns = random_columns(seed)
    assert_same(decode(models, columns, n), exhaustive(models, columns)[:n])


@pytest.mark.parametrize("seed", range(20))
def test_paths_that_spell_the_same_tokens_count_once(models, seed):
    columns = random_columns(seed)
    distinct = {}
    for row in exhaustive(models, columns):
        distinct.setdefault(row[2], row)
    assert_same(decode(models, columns, 20, by_tokens=True), list(distinct.values())[:20])


@pytest.mark.parametrize("seed", range(20))
def test_cache_is_interpolated_with_the_static_models(models, seed):
    cache = RecentWords(weight=0.4, half_full=1)
    for previous, word in [(1, 4), (4, 5), (5, 4), (4, 9)]:
        cache.add(previous, word)
    columns = random_columns(seed)
    assert_same(decode(models, columns, 5, cache=cache), exhaustive(models, columns, cache)[:5])


@pytest.mark.parametrize("seed", range(20))
def test_a_narrow_beam_gives_a_real_path_with_its_true_score(models, seed):
    columns = random_columns(seed)
    [(score, labels)] = decode(models, columns, 1, beam=1, threshold=0.5, optimism=0)
    true_scores = {tuple(path): total for total, path, _ in exhaustive(models, columns)}
    assert score == pytest.approx(true_scores[tuple(labels)], abs=1e-3)


def test_a_gap_leaves_no_path():
    assert Lattice().decode([[], [(1, 3, [], 0.0, 0)]]) == []


def test_a_long_row_of_ties_is_no_trouble():
    columns = [[(start, 3, [], -1.1, 0), (start, 4, [], -1.1, 1)] for start in range(300)]
    paths = Lattice().decode(columns, 5)
    assert len({tuple(labels) for _, labels in paths}) == 5
