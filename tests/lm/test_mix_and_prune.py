import numpy as np
import pytest

from imesys.core._ngram import END_ID, START_ID
from imesys.errors import InputError
from imesys.lm.backoff.mixing import em_weights, mix, mixture_weights
from imesys.lm.backoff.prune import Pruner, entropy_losses, keep
from imesys.lm.counting.counts import count
from imesys.lm.counting.levels import spell_out
from imesys.lm.counting.workspace import Workspace
from imesys.lm.smoothing.discounting import Katz, ModifiedKneserNey
from imesys.lm.smoothing.estimate import estimate

pytestmark = pytest.mark.filterwarnings("ignore:using fallback discounts")
SIZE = 24


@pytest.fixture(scope="module")
def models(random_text):
    return [
        estimate(count([random_text(200, 20, 1)], 3, SIZE), Katz()),
        estimate(count([random_text(100, 12, 2)], 4, SIZE), ModifiedKneserNey()),
        estimate(count([random_text(100, 7, 3)], 2, SIZE), Katz()),
    ]


def ngrams(model, n):
    return list(zip(*spell_out(model.levels[:n], slice(None)), strict=True))


def scores(model, gram):
    return model.score(np.array(gram, np.uint32))


@pytest.mark.parametrize("temper", [0, 0.5])
def test_mixture_lists_every_ngram_with_its_interpolated_value(models, assert_normalized, temper):
    weights = np.array([0.5, 0.3, 0.2])
    mixed = mix(models, weights, temper=temper, space=Workspace(50_000))
    assert_normalized(mixed)
    for n in range(1, 5):
        grams = ngrams(mixed, n)
        assert set(grams) == {g for m in models if m.order >= n for g in ngrams(m, n)}
        for gram, log_prob in zip(grams, mixed.levels[n - 1].log_probs, strict=True):
            if gram != (START_ID,):
                each = np.array([scores(model, gram) for model in models])
                shares = weights * 10 ** (temper * each[:, :-1].sum(axis=1))
                expected = shares @ 10 ** each[:, -1] / shares.sum()
                assert 10**log_prob == pytest.approx(expected, rel=1e-4)


def test_em_recovers_the_weights_of_the_source(models, random_text):
    rng = np.random.default_rng(0)
    sources = np.array([[0.7, 0.2, 0.1], [0.1, 0.1, 0.8]])
    sample = rng.choice(3, 20_000, p=np.array([0.25, 0.75]) @ sources)
    assert em_weights(sources[:, sample]) == pytest.approx([0.25, 0.75], abs=0.02)
    assert mixture_weights(models, random_text(200, 7, 9)).argmax() == 2


@pytest.mark.parametrize("which", [0, 1])
def test_loss_is_the_relative_entropy_of_dropping_one_ngram(models, which):
    model = models[which]
    losses, grams = entropy_losses(model)[-1], ngrams(model, model.order)
    for row in range(0, len(grams), 17):
        masks = [np.ones(size, bool) for size in model.sizes]
        masks[-1][row] = False
        history = grams[row][:-1]
        before, after = model.next_scores(history), keep(model, masks).next_scores(history)
        start = model.levels[0].log_probs[END_ID] if history[0] == START_ID else 0
        divergence = (10**before * (before - after)).sum() * np.log(10)
        expected = 10 ** (start + scores(model, history).sum()) * divergence
        assert losses[row] == pytest.approx(expected, rel=1e-2, abs=1e-8)


def test_keep_adds_prefixes_and_suffixes(models, assert_normalized):
    model = models[1]
    masks = [np.arange(size) % 9 == 0 for size in model.sizes]
    pruned = keep(model, masks, Workspace(50_000))
    wanted = {g for n in range(1, 5) for g in ngrams(model, n)[::9]}
    pieces = {g[i:j] for g in wanted for i in range(len(g)) for j in range(i + 2, len(g) + 1)}
    assert {g for n in range(2, 5) for g in ngrams(pruned, n)} == pieces
    assert_normalized(pruned)


@pytest.mark.parametrize("target", [SIZE, 100, 300])
def test_pruning_to_a_count(models, assert_normalized, target):
    pruned = Pruner(models[0]).to_count(target)
    assert target - 8 <= sum(pruned.sizes) <= target
    assert_normalized(pruned)


def test_pruning_to_a_size(models):
    def size_of(model):
        return 500 + 11 * sum(model.sizes)

    assert 3900 <= size_of(Pruner(models[0]).to_size(4000, size_of)) <= 4000
    assert Pruner(models[0]).to_size(10**6, size_of).sizes == models[0].sizes
    with pytest.raises(InputError, match="vocabulary alone"):
        Pruner(models[0]).to_size(600, size_of)
