"""Group documents by topic: spherical k-means over their TF-IDF vectors."""

import numpy as np

from imesys.core._ngram import END_ID
from imesys.lm.backoff.arrays import Floats
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import Array

_ROUNDS = 30
_RESTARTS = 4


def cluster_documents(ids: Ids, documents: Array, topics: int, seed: int) -> Array:
    """A topic for each document, given the document of each token. Some may go unused."""
    vectors = _Vectors(ids, documents)
    random = np.random.default_rng(seed)
    attempts = [_k_means(vectors, topics, random) for _ in range(_RESTARTS)]
    return max(attempts, key=lambda attempt: attempt[0])[1]


class _Vectors:
    """The documents' unit vectors, as the entries of a sparse matrix."""

    def __init__(self, ids: Ids, documents: Array) -> None:
        self.count, self._size = int(documents[-1]) + 1, int(ids.max()) + 1
        pairs, counts = np.unique((documents * self._size + ids)[ids > END_ID], return_counts=True)
        self._documents, self._words = np.divmod(pairs, self._size)
        spread = np.bincount(self._words)[self._words]
        # A word of one document alone cannot tie it to another.
        weights = (1 + np.log(counts)) * np.log((self.count + 1) / spread) * (spread > 1)
        lengths = np.sqrt(np.bincount(self._documents, weights**2, self.count))
        self._weights = weights / np.maximum(lengths, 1e-12)[self._documents]

    def similarity_to(self, members: Array) -> Floats:
        """The cosine between each document and the centre of those in the mask `members`."""
        centre = np.bincount(self._words, self._weights * members[self._documents], self._size)
        products = np.bincount(self._documents, self._weights * centre[self._words], self.count)
        return np.asarray(products / max(np.sqrt((centre**2).sum()), 1e-12))


def _k_means(vectors: _Vectors, topics: int, random: np.random.Generator) -> tuple[float, Array]:
    # As in k-means++, each seed is drawn from the documents least like the earlier seeds.
    nearest = np.zeros(vectors.count)
    similarities = []
    for _ in range(topics):
        distances = np.maximum(1 - nearest, 1e-9)
        seed = random.choice(vectors.count, p=distances / distances.sum())
        similarities.append(vectors.similarity_to(np.arange(vectors.count) == seed))
        nearest = np.maximum(nearest, similarities[-1])
    labels = np.argmax(similarities, axis=0)
    for _ in range(_ROUNDS):
        similarities = [vectors.similarity_to(labels == topic) for topic in range(topics)]
        previous, labels = labels, np.argmax(similarities, axis=0)
        if np.array_equal(labels, previous):
            break
    return float(np.max(similarities, axis=0).sum()), labels
