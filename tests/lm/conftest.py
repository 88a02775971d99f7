import itertools

import numpy as np
import pytest

from imesys.core._ngram import END_ID, START_ID
from imesys.lm.counting.levels import spell_out


@pytest.fixture(scope="session")
def random_text():
    """Make seeded ids with a Zipf distribution and some dependence on the word before."""

    def make(sentences, words, seed=0):
        rng = np.random.default_rng(seed)
        ids = []
        for _ in range(sentences):
            steps = rng.zipf(1.5, rng.integers(0, 9)) % words
            pulled = (steps + np.roll(steps, 1) * (rng.random(len(steps)) < 0.5)) % words
            ids += [START_ID, *(3 + pulled), END_ID]
        return np.array(ids, np.uint32)

    return make


@pytest.fixture(scope="session")
def assert_normalized():
    """Check that a back-off model sums to 1 after every listed context and some others."""

    def check(model):
        contexts = [(), *itertools.product((0, 3, 4), repeat=2)]
        for n in range(1, model.order):
            contexts += zip(*spell_out(model.levels[:n], slice(None)), strict=True)
        totals = [(10 ** model.next_scores(context)).sum() for context in contexts]
        np.testing.assert_allclose(totals, 1, atol=2e-5)

    return check


@pytest.fixture(scope="session")
def random_sentences(random_text):
    """As `random_text`, as lines of words."""

    def make(sentences, words, seed=0):
        ids = random_text(sentences, words, seed)
        text = " ".join("\n" if i == END_ID else f"w{i}" for i in ids if i != START_ID)
        return [line.strip() for line in text.split("\n") if line.strip()]

    return make
