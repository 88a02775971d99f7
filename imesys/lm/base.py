"""What every language model can do, given the scores of a text and of the next word."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import END_ID, START_ID, UNKNOWN_ID
from imesys.errors import InputError
from imesys.lm.backoff.arrays import LOG_ZERO, Floats, from_log
from imesys.lm.corpus.files import Sentence, Text
from imesys.lm.corpus.vocabulary import Vocabulary, no_sentences
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import Array

# A back-off weight above 1 can lift LOG_ZERO a little.
ZERO_BELOW = LOG_ZERO + 9


@public_in("imesys.lm")
class TokenScore(NamedTuple):
    """A token, its log10 probability in its context, and whether the model lacks it."""

    token: str
    log10: float
    unknown: bool


@public_in("imesys.lm")
class Prediction(NamedTuple):
    """A token that may come next, and its probability (not a logarithm)."""

    token: str
    probability: float


@public_in("imesys.lm")
@dataclass(frozen=True)
class Perplexity:
    """How well a model predicts a text. `tokens` counts unknown words and </s>, but not <s>."""

    sentences: int
    tokens: int
    unknown: int
    zeros: int
    """The number of tokens with probability 0."""
    log10: float
    log10_known: float

    @property
    def cross_entropy(self) -> float:
        """The average number of bits for each token."""
        return _bits(self.log10, self.tokens)

    @property
    def cross_entropy_known(self) -> float:
        """The cross-entropy with unknown words left out of both the sum and the count."""
        return _bits(self.log10_known, self.tokens - self.unknown)

    @property
    def perplexity(self) -> float:
        """2 to the power of `cross_entropy`. Lower is better."""
        return float(2**self.cross_entropy)

    @property
    def perplexity_known(self) -> float:
        """The perplexity with unknown words left out."""
        return float(2**self.cross_entropy_known)


def _bits(log10: float, tokens: int) -> float:
    return (0 - log10) * math.log2(10) / tokens if tokens else math.nan


class _Scored(NamedTuple):
    """The tokens of some sentences that count, and the number of them up to each sentence's end."""

    scores: Floats
    unknown: Array
    ends: list[int]


@public_in("imesys.lm")
class LanguageModel(ABC):
    """The queries that every model answers.

    Scores are log10 probabilities, so probability 0 scores -inf. A sentence or context is a string
    or a list of tokens. `bos` puts the start marker <s> before it, and `eos` scores the end marker
    </s> after it.
    """

    _vocabulary: Vocabulary
    _adapts = False
    """Whether a sentence's score depends on the sentences before it."""

    @abstractmethod
    def _scores(self, ids: Ids) -> Floats:
        """The log10 probability of each token of a text, and 0 for each START_ID."""

    @abstractmethod
    def _next_scores(self, history: Ids) -> Floats:
        """The log10 probability of every word after `history`."""

    def _require_probabilities(self, purpose: str) -> None:  # noqa: B027
        """Raise InputError if this model's scores are not probabilities."""

    @property
    def vocabulary(self) -> tuple[str, ...]:
        """Every token of the model, starting with <unk>, <s> and </s>."""
        return tuple(self._vocabulary.words)

    def info(self) -> dict[str, object]:
        """Facts about the model by name, as `imesys lm info` prints them."""
        return {"tokens": self._vocabulary.unit, "vocabulary": len(self._vocabulary)}

    def __contains__(self, word: str) -> bool:
        return self._vocabulary.id_of(word) != UNKNOWN_ID

    def score(self, sentence: Sentence, *, bos: bool = True, eos: bool = True) -> float:
        """The log10 probability of a sentence."""
        ids = self._vocabulary.encode_sentence(sentence, bos=bos, eos=eos)
        return float(self._plain_scores(ids).sum())

    def token_scores(
        self, sentence: Sentence, *, bos: bool = True, eos: bool = True
    ) -> list[TokenScore]:
        """The score of each token of a sentence. Together they add up to `score`."""
        return next(self._token_lines([sentence], bos=bos, eos=eos))

    def score_lines(self, text: Text, *, bos: bool = True, eos: bool = True) -> Iterator[float]:
        """The score of each line of a file, or of each sentence in a list.

        The lines are one running text, so a model that adapts learns from the earlier ones.
        """
        parts = self._vocabulary.encode_sentences(text, grow=False, keep_blank=True)
        for part in self._scored(parts, bos=bos, eos=eos):
            scores = part.scores.tolist()
            yield from (math.fsum(scores[start:end]) for start, end in pairwise([0, *part.ends]))

    def probability(self, word: str, context: Sentence = (), *, bos: bool = True) -> float:
        """P(word | context)."""
        history, word_id = self._history(context, bos), self._vocabulary.id_of(word)
        if word_id == START_ID:
            return 0.0
        return float(10 ** self._plain_scores(np.append(history, np.uint32(word_id)))[-1])

    def perplexity(self, text: Text, *, bos: bool = True, eos: bool = True) -> Perplexity:
        """Perplexity and cross-entropy on a file or on sentences. Blank lines are left out."""
        self._require_probabilities("perplexity")
        sentences = tokens = unknown = zeros = 0
        log10 = log10_known = 0.0
        parts = self._vocabulary.encode_sentences(text, grow=False, keep_blank=False)
        for part in self._scored(parts, bos=bos, eos=eos):
            sentences += len(part.ends)
            tokens += len(part.scores)
            unknown += int(part.unknown.sum())
            zeros += int(np.isinf(part.scores).sum())
            log10 += float(part.scores.sum())
            log10_known += float(part.scores[~part.unknown].sum())
        if not sentences:
            raise no_sentences(text)
        return Perplexity(sentences, tokens, unknown, zeros, log10, log10_known)

    def predict(self, context: Sentence = (), n: int = 10, *, bos: bool = True) -> list[Prediction]:
        """The `n` likeliest next tokens. </s> may be one, and <unk> never is."""
        scores = self._next_scores(self._history(context, bos))
        scores[[UNKNOWN_ID, START_ID]] = LOG_ZERO
        best = np.argsort(-scores, kind="stable")[: max(n, 0)]
        words = self._vocabulary.words
        return [
            Prediction(words[i], float(10 ** scores[i])) for i in best if scores[i] > ZERO_BELOW
        ]

    def generate(
        self,
        n: int = 1,
        *,
        context: Sentence = (),
        seed: int | None = None,
        max_tokens: int = 100,
    ) -> list[str]:
        """Sample `n` sentences that go on from `context`. The same seed gives the same ones."""
        if seed is not None and seed < 0:
            raise InputError("the seed must not be negative")
        random = np.random.default_rng(seed)
        start = self._history(context, bos=True)
        sentences = []
        for _ in range(n):
            ids = start
            while len(ids) - len(start) < max_tokens:
                scores = self._next_scores(ids)
                scores[[UNKNOWN_ID, START_ID]] = LOG_ZERO
                running = np.cumsum(from_log(scores) * (scores > ZERO_BELOW))
                word = np.searchsorted(running, random.random() * running[-1], side="right")
                if word in (END_ID, len(running)):
                    break
                ids = np.append(ids, np.uint32(word))
            sentences.append(self._vocabulary.join(ids[len(start) :]))
        return sentences

    def _history(self, context: Sentence, bos: bool) -> Ids:
        return self._vocabulary.encode_context(context, bos=bos)

    def _plain_scores(self, ids: Ids) -> Floats:
        scores = self._scores(ids) if len(ids) else np.zeros(0)
        return np.where(scores > ZERO_BELOW, scores, -np.inf)

    def _token_lines(self, text: Text, *, bos: bool, eos: bool) -> Iterator[list[TokenScore]]:
        """`token_scores` for each line of a running text."""
        written = Vocabulary(characters=self._vocabulary.characters)
        tokens: deque[str] = deque()

        def parts() -> Iterator[Ids]:
            for ids in written.encode_sentences(text, grow=True, keep_blank=True):
                words = [written.words[i] for i in ids.tolist()]
                tokens.extend(compress(words, _counted(ids, eos)))
                yield np.array(list(map(self._vocabulary.id_of, words)), np.uint32)

        for part in self._scored(parts(), bos=bos, eos=eos):
            terms = zip(part.scores.tolist(), part.unknown.tolist(), strict=True)
            scores = [TokenScore(tokens.popleft(), *term) for term in terms]
            yield from (scores[start:end] for start, end in pairwise([0, *part.ends]))

    def _scored(self, parts: Iterator[Ids], *, bos: bool, eos: bool) -> Iterator[_Scored]:
        """Scores a running text that comes as arrays of whole sentences."""
        if self._adapts and (whole := list(parts)):
            parts = iter([np.concatenate(whole)])
        for part in parts:
            ids = part if bos else part[part != START_ID]
            counted = _counted(ids, eos)
            ends = np.cumsum(counted)[ids == END_ID].tolist()
            yield _Scored(self._plain_scores(ids)[counted], ids[counted] == UNKNOWN_ID, ends)


def _counted(ids: Ids, eos: bool) -> Array:
    return np.asarray((ids != START_ID) & ((ids != END_ID) | eos))


def token_lines(
    model: LanguageModel, text: Text, *, bos: bool, eos: bool
) -> Iterator[list[TokenScore]]:
    """`token_scores` for each line, in batches."""
    return model._token_lines(text, bos=bos, eos=eos)


def is_of_characters(model: LanguageModel) -> bool:
    return model._vocabulary.characters
