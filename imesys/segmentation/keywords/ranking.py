"""Two ways to weigh the words of one text. Both read them once, and keep only their counts."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from operator import itemgetter
from typing import TypeVar

Word = TypeVar("Word", bound=Hashable)

WINDOW = 4
_DAMPING = 0.85
_ROUNDS = 10


def is_candidate(word: str) -> bool:
    """Single characters, numbers and punctuation say nothing of a text's subject."""
    return len(word) > 1 and any(map(str.isalpha, word))


def tfidf(words: Iterable[Word], idf: Callable[[Word], float]) -> dict[Word, float]:
    """Each word's share of `words`, times its inverse document frequency."""
    counts = Counter(words)
    total = counts.total()
    return {word: count / total * idf(word) for word, count in counts.items()}


def textrank(words: Iterable[Word | None], window: int = WINDOW) -> dict[Word, float]:
    """PageRank over words that stand within `window` of each other, scaled so that the best is 1.

    None holds the place of a token that is no candidate. A word with no neighbour gets no rank.
    """
    links: dict[Word, Counter[Word]] = defaultdict(Counter)
    recent: deque[Word | None] = deque(maxlen=max(window, 0))
    for word in words:
        if word is not None:
            for other in recent:
                if other is not None:
                    links[other][word] += 1
                    links[word][other] += 1
        recent.append(word)
    degrees = {word: neighbours.total() for word, neighbours in links.items()}
    ranks = dict.fromkeys(links, 1.0)
    for _ in range(_ROUNDS):
        for word, neighbours in links.items():
            votes = sum(
                count * ranks[other] / degrees[other] for other, count in neighbours.items()
            )
            ranks[word] = 1 - _DAMPING + _DAMPING * votes
    top = max(ranks.values(), default=1.0)
    return {word: rank / top for word, rank in ranks.items()}


def best_first(weights: dict[Word, float], n: int | None) -> list[tuple[Word, float]]:
    """The `n` heaviest, or all; equal ones in the order of the text."""
    return sorted(weights.items(), key=itemgetter(1), reverse=True)[:n]
