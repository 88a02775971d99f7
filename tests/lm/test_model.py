import math
import pickle
from collections import Counter

import numpy as np
import pytest

from imesys import InputError, lm
from imesys.lm.counting.workspace import Workspace
from imesys.lm.formats.packed import pack_arrays

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")


@pytest.fixture(scope="module")
def text(random_sentences):
    return random_sentences(3000, 300)


@pytest.fixture(scope="module")
def model(text):
    return lm.train(text, order=4)


@pytest.mark.parametrize("order", range(1, 7))
def test_packed_scoring_agrees_with_the_arrays(text, random_sentences, order):
    model = lm.train(text, order=order).prune(threshold=1e-7)
    lines = [*random_sentences(200, 320, seed=1), " ".join(text[:60]), *text[:200]]
    ids = model._vocabulary.encode_whole(lines)
    expected = model._backoff.score(ids)
    np.testing.assert_allclose(model._scores(ids), expected, atol=1e-5)
    assert sum(map(model.score, lines)) == pytest.approx(expected.sum())
    np.testing.assert_allclose(
        model._next_scores(ids[:3]), model._backoff.next_scores(ids[:3]), 1e-6
    )


@pytest.mark.parametrize("bos", [True, False])
@pytest.mark.parametrize("eos", [True, False])
def test_all_ways_to_score_agree(model, bos, eos):
    lines, ends = (
        ["w3 w4  never w3", "", "w5", *[" w3" * n for n in range(60, 68)]],
        {"bos": bos, "eos": eos},
    )
    totals = [model.score(line, **ends) for line in lines]
    assert [model.score(line.split(), **ends) for line in lines] == totals
    assert list(model.score_lines(lines, **ends)) == pytest.approx(totals)
    assert [sum(t.log10 for t in model.token_scores(x, **ends)) for x in lines] == pytest.approx(
        totals
    )


def test_perplexity_with_and_without_unknown_words(model):
    terms = model.token_scores("w3 never w4")
    assert [term.token for term in terms] == ["w3", "never", "w4", "</s>"]
    result = model.perplexity(["w3 never w4", ""])
    assert (result.sentences, result.tokens, result.unknown) == (1, 4, 1)
    assert result.perplexity == pytest.approx(10 ** -np.mean([t.log10 for t in terms]))
    known = [t.log10 for t in terms if not t.unknown]
    assert result.perplexity_known == pytest.approx(10 ** -np.mean(known))


def test_predictions_are_the_likeliest_words(model):
    best = model.predict("w4 w5", 5)
    each = {word: model.probability(word, "w4 w5") for word in model.vocabulary[2:]}
    assert [p.token for p in best] == sorted(each, key=each.get, reverse=True)[:5]
    assert best[0].probability == pytest.approx(max(each.values()))
    assert lm.train(["a b"], smoothing="mle").predict("a") == [("b", 1)]


def test_generation_follows_the_model_and_the_seed():
    model = lm.train(["a b"] * 3 + ["a c"], smoothing="mle")
    sample = Counter(model.generate(400, seed=1))
    assert set(sample) == {"a b", "a c"}
    assert sample["a b"] == pytest.approx(300, abs=30)
    assert model.generate(30, seed=1) == model.generate(30, seed=1) != model.generate(30, seed=2)
    assert model.generate(context="a", max_tokens=1, seed=0)[0] in "bc"


@pytest.mark.parametrize("bits", [None, 5])
def test_saving_and_pickling_keep_every_score(model, text, tmp_path, bits):
    model = model.quantize(bits) if bits else model
    model.save(tmp_path / "model.lm")
    loaded = lm.load(tmp_path / "model.lm")
    loaded.save(tmp_path / "model.arpa")
    assert loaded.info() == model.info()
    for copy in (loaded, lm.load(tmp_path / "model.arpa"), pickle.loads(pickle.dumps(loaded))):
        assert list(copy.score_lines(text[:300])) == list(model.score_lines(text[:300]))


@pytest.mark.parametrize("bits", [None, 5])
@pytest.mark.parametrize("memory", [1 << 15, 100 << 10])
def test_the_memory_cap_does_not_change_a_packed_file(model, bits, memory):
    whole, capped = (pack_arrays(model._backoff, bits, Workspace(m)) for m in (1 << 30, memory))
    assert max(model.sizes) > 3 * Workspace(memory).block_rows
    assert {n: a.tobytes() for n, a in capped.items()} == {n: a.tobytes() for n, a in whole.items()}


def test_more_bits_cost_more_bytes_and_less_error(model, text, tmp_path):
    sizes, errors = [], []
    for bits in (4, 6, 8):
        model.quantize(bits).save(tmp_path / "model.lm")
        sizes.append((tmp_path / "model.lm").stat().st_size)
        errors.append(max(abs(model.quantize(bits).score(x) - model.score(x)) for x in text[:9]))
    assert sizes == sorted(sizes)
    assert 0.1 > errors[2] < errors[1] < errors[0]


def test_pruning_to_a_file_size(model, tmp_path):
    model.prune(size=60_000).save(tmp_path / "model.lm")
    assert 55_000 < (tmp_path / "model.lm").stat().st_size <= 60_000


def test_pruning_by_count_afterwards_equals_cutoffs_in_training(model, text):
    pruned, cut = (
        model.prune(cutoffs=[0, 1, 2], text=text),
        lm.train(text, order=4, cutoffs=[0, 1, 2]),
    )
    assert pruned.sizes == cut.sizes != model.sizes
    assert pruned.perplexity(text) == cut.perplexity(text)


def test_mixing_models_with_other_words_and_orders(assert_normalized):
    tea, water = (
        lm.train(["我 喝 茶", "你 喝 茶"]),
        lm.train(["他 喝 水"], order=2, smoothing="katz"),
    )
    mixed = lm.mix([tea, water], weights=[3, 1])
    assert_normalized(mixed._backoff)
    assert mixed.probability("茶", "我 喝") == pytest.approx(0.75 * tea.probability("茶", "我 喝"))
    tuned = lm.mix([tea, water], held_out=["他 喝 水"])
    assert tuned.score("他 喝 水") == pytest.approx(water.score("他 喝 水"), abs=0.01)


def test_bad_requests(model):
    for request in (
        lambda: model.prune(),
        lambda: model.prune(ngrams=900, size=90_000),
        lambda: model.prune(cutoffs=[1]),
        lambda: model.quantize(3),
        lambda: model.score("w3 </s>"),
        lambda: model.perplexity([""]),
        lambda: model.save("model.lm.gz"),
        lambda: lm.mix([model, model], weights=[1]),
        lambda: lm.mix([model, model], weights=[1, math.nan]),
        lambda: lm.mix([model, lm.train(lm.Corpus(["ab"], characters=True))]),
    ):
        with pytest.raises(InputError):
            request()
