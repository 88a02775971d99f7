"""A second opinion on the best sentences: what a rescorer is asked, and what its answer changes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from imesys.conversion.search import Search, Sentence, Word

#: How much text a rescorer is shown on each side. Its time grows with these.
CHARACTERS_BEFORE = 32
CHARACTERS_AFTER = 16

_FIRST_HAN = "\u2e80"


class Question(NamedTuple):
    """Which of `texts`, all of one length, belongs between `before` and `after`?"""

    before: str
    texts: tuple[str, ...]
    after: str = ""


class Rescorer(Protocol):
    def gains(self, questions: Sequence[Question]) -> list[list[float]]:
        """For each question, how many nats likelier than its first text each text is."""


class Rules(NamedTuple):
    """Fitted on the development sets by `python -m benchmarks.neural_fit`."""

    #: Rivals are among this many best sentences, and within this many log10 of the first.
    pool: int = 8
    margin: float = 2.5
    #: What the rescorer's score counts beside the search's own, when it has much text to go by.
    weight: float = 1.25
    #: With this many characters, the sentence's and those around it, it counts half as much.
    half_weight_length: float = 6.0

    def weight_for(self, question: Question) -> float:
        length = len(question.before) + len(question.texts[0]) + len(question.after)
        return self.weight * length**2 / (length**2 + self.half_weight_length**2)


RULES = Rules()


class Contest:
    """The sentences of a search, and those among them that a rescorer may reorder.

    `is_users` tells the words that the user has added or taught, which no rival may replace.
    The pool is fixed, so the winner does not depend on `n`.
    """

    def __init__(
        self, search: Search, is_users: Callable[[Word], bool], n: int = 1, rules: Rules = RULES
    ) -> None:
        self.rules = rules
        self._n = n
        # One more than the pool, since the last place may be given to the exact reading.
        self.sentences = search.sentences(max(n, rules.pool + 1))
        self._places = _rival_places(self.sentences[: rules.pool], is_users, rules.margin)

    def question(self, before: str, after: str = "") -> Question | None:
        """None if the best sentence has no rival."""
        if len(self._places) < 2:
            return None
        texts = tuple([self.sentences[place].text for place in self._places])
        return Question(before[-CHARACTERS_BEFORE:], texts, after[:CHARACTERS_AFTER])

    def result(self, question: Question | None, gains: Sequence[float]) -> list[Sentence]:
        """The `n` best sentences. The rivals change places among themselves; the rest stay."""
        sentences = self.sentences.copy()
        if question:
            rivals = [sentences[place] for place in self._places]
            weight = self.rules.weight_for(question) / math.log(10)
            scores = [r.score + weight * gain for r, gain in zip(rivals, gains, strict=True)]
            order = sorted(range(len(rivals)), key=lambda index: -scores[index])
            # The winner takes over the best score, and the others keep their distance from it.
            shift = rivals[0].score - scores[order[0]]
            for place, index in zip(self._places, order, strict=True):
                sentences[place] = rivals[index]._replace(score=scores[index] + shift)
        return _descending(_with_exact_reading(sentences, self._n))


def decide(
    rescorer: Rescorer, lines: Sequence[Sequence[Contest | str]], context: str
) -> dict[Contest, list[Sentence]]:
    """The result of each contest in lines of contests and fixed text, from one call of `rescorer`.

    Around a contest stand the search's best sentences, so that no question waits for an answer.
    """
    questions: dict[Contest, Question | None] = {}
    for line in lines:
        texts = [piece if isinstance(piece, str) else piece.sentences[0].text for piece in line]
        whole, start = context + "".join(texts), len(context)
        for piece, text in zip(line, texts, strict=True):
            end = start + len(text)
            if isinstance(piece, Contest):
                before = whole[max(start - CHARACTERS_BEFORE, 0) : start]
                questions[piece] = piece.question(before, whole[end : end + CHARACTERS_AFTER])
            start = end
    answers = iter(rescorer.gains([question for question in questions.values() if question]))
    return {
        contest: contest.result(question, next(answers) if question else ())
        for contest, question in questions.items()
    }


def _rival_places(
    pool: Sequence[Sentence], is_users: Callable[[Word], bool], margin: float
) -> list[int]:
    """The places of the best sentence and of its rivals.

    A lone word has none, and nor has a sentence with Latin words: on those BERT gained nothing.
    """
    if not pool or len(pool[0].words) < 2 or min(pool[0].text) < _FIRST_HAN:
        return []
    best = pool[0]
    fixed: list[int] = []
    start = 0
    for word in best.words:
        if is_users(word):
            fixed += range(start, start + len(word.text))
        start += len(word.text)
    return [
        place
        for place, sentence in enumerate(pool)
        if best.score - sentence.score <= margin and _may_replace(sentence.text, best.text, fixed)
    ]


def _may_replace(rival: str, best: str, fixed: Sequence[int]) -> bool:
    """Whether `rival` only puts Chinese characters for others, and none at the `fixed` offsets."""
    return (
        len(rival) == len(best)
        and all(rival[offset] == best[offset] for offset in fixed)
        and min(rival) >= _FIRST_HAN
    )


def _with_exact_reading(sentences: list[Sentence], n: int) -> list[Sentence]:
    """The first `n`. As in the search, a corrected sentence does not push out the exact one."""
    exact = (s for s in sentences if all(word.exact and not word.literal for word in s.words))
    first = sentences[:n]
    if n > 1 and first and not all(word.exact for word in first[0].words):
        reading = next(exact, first[0])
        if reading not in first:
            first[-1] = reading
    return first


def _descending(sentences: list[Sentence]) -> list[Sentence]:
    for place in range(1, len(sentences)):
        if sentences[place].score > (above := sentences[place - 1].score):
            sentences[place] = sentences[place]._replace(score=above)
    return sentences
