"""Compares texts where they differ, with a masked or a causal network."""

from __future__ import annotations

import re
import threading
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

import torch

from imesys.conversion.neural.fetching import first_line
from imesys.conversion.rescoring import CHARACTERS_AFTER, CHARACTERS_BEFORE, Question
from imesys.errors import ModelError

Tokens = tuple[int, ...]

# More at once are no faster on a CPU, and take more memory.
_TOKENS_A_BATCH = 512
# Without an end mark, a network expects one in place of the last character.
_FULL_STOP = "。"
_BARE_LINE_END = re.compile(r"(?<=\w)\n")


class _Term(NamedTuple):
    """The log probability of `token` in the network's output for `row`, at `position`."""

    row: Tokens
    position: int
    token: int


class NeuralRescorer(ABC):
    """A `Rescorer`. Threads may share one.

    Each stretch in which a rival differs from the first text is judged alone, with the first text
    around it, and the rival's gain is the sum. So rivals that share a change share its cost.
    """

    def __init__(self, network: Any, tokenizer: Any) -> None:
        self._network = network
        self._tokenizer = tokenizer
        self._longest_row = getattr(network.config, "max_position_embeddings", 512) - 2
        self._lock = threading.Lock()

    def gains(self, questions: Sequence[Question]) -> list[list[float]]:
        with self._lock, torch.inference_mode():
            encode = cache(self._encode)
            plans = [
                [self._plan(question, text, encode) for text in question.texts]
                for question in questions
            ]
            scores = self._score(term for plan in plans for terms in plan for _, term in terms)
        return [
            [sum([sign * scores[term] for sign, term in terms], 0.0) for terms in plan]
            for plan in plans
        ]

    @abstractmethod
    def _encode(self, text: str) -> Tokens:
        """The tokens, with the special ones that the network expects around them."""

    @abstractmethod
    def _terms(self, tokens: Tokens, start: int, end: int) -> Iterator[_Term]:
        """The terms of the score of `tokens`, which are in doubt from `start` to `end`."""

    def _plan(
        self, question: Question, rival: str, encode: Callable[[str], Tokens]
    ) -> list[tuple[int, _Term]]:
        """The rival's gain as terms to add (1) and to subtract (-1)."""
        plan = []
        for texts in _changes(question, rival):
            old, new = map(encode, texts)
            start = _common_length(old, new)
            tail = _common_length(old[start:][::-1], new[start:][::-1])
            changed = (*old[start : len(old) - tail], *new[start : len(new) - tail])
            # Of characters that it does not know, a network has no opinion.
            if self._tokenizer.unk_token_id in changed:
                continue
            if max(len(old), len(new)) <= self._longest_row:
                for sign, tokens in ((1, new), (-1, old)):
                    plan += [(sign, t) for t in self._terms(tokens, start, len(tokens) - tail)]
        return plan

    def _score(self, terms: Iterable[_Term]) -> dict[_Term, float]:
        """Runs each row once. A batch has rows of one length, so none is padded."""
        by_row: dict[Tokens, list[_Term]] = defaultdict(list)
        for term in dict.fromkeys(terms):
            by_row[term.row].append(term)
        scores = {}
        for length, group in groupby(sorted(by_row, key=len), len):
            rows, size = list(group), max(_TOKENS_A_BATCH // length, 1)
            for first in range(0, len(rows), size):
                scores.update(self._run({row: by_row[row] for row in rows[first : first + size]}))
        return scores

    def _run(self, batch: dict[Tokens, list[_Term]]) -> dict[_Term, float]:
        terms = [term for row_terms in batch.values() for term in row_terms]
        rows = [number for number, row_terms in enumerate(batch.values()) for _ in row_terms]
        wanted = rows, [term.position for term in terms]
        # The last layer is as wide as the vocabulary, so it is given only the wanted positions.
        last_layer = self._network.get_output_embeddings()
        try:
            with last_layer.register_forward_pre_hook(lambda _, inputs: inputs[0][wanted]):
                logits = self._network(input_ids=torch.tensor(list(batch))).logits
            log_probs = (logits[wanted] if logits.dim() == 3 else logits).log_softmax(-1)
            found = log_probs[range(len(terms)), [term.token for term in terms]]
        except Exception as error:  # such as a tokenizer that is another model's
            raise ModelError(
                f"the neural model failed ({first_line(error)}); choose another model"
            ) from error
        return dict(zip(terms, found.tolist(), strict=True))


class MaskedRescorer(NeuralRescorer):
    """Masks the changed tokens, and reveals them from the left. For 实践 in 社会实践活动:

    log P(实 | 社会 _ _ 活动) + log P(践 | 社会 实 _ 活动)
    """

    def _encode(self, text: str) -> Tokens:
        return tuple(self._tokenizer.encode(text))

    def _terms(self, tokens: Tokens, start: int, end: int) -> Iterator[_Term]:
        mask = (self._tokenizer.mask_token_id,)
        for position in range(start, end):
            row = tokens[:position] + mask * (end - position) + tokens[end:]
            yield _Term(row, position, tokens[position])


class CausalRescorer(NeuralRescorer):
    """Scores every token from the first changed one on, each after those before it."""

    def _encode(self, text: str) -> Tokens:
        tokenizer = self._tokenizer
        marks = tokenizer.bos_token_id, tokenizer.cls_token_id, tokenizer.eos_token_id
        start = [mark for mark in marks if mark is not None][:1]
        start = start or tokenizer.encode(_FULL_STOP, add_special_tokens=False)
        return (*start, *tokenizer.encode(text, add_special_tokens=False))

    def _terms(self, tokens: Tokens, start: int, end: int) -> Iterator[_Term]:
        for position in range(start, len(tokens)):
            yield _Term(tokens[:-1], position - 1, tokens[position])


def _changes(question: Question, rival: str) -> Iterator[tuple[str, str]]:
    """For each stretch that `rival` changes, the text around it without and with that change."""
    before, (first, *_), after = question
    ending = "" if after[-1:] and not after[-1].isalnum() else _FULL_STOP
    for differs, group in groupby(range(len(first)), lambda at: first[at] != rival[at]):
        if differs:
            offsets = list(group)
            start, end = offsets[0], offsets[-1] + 1
            left = _as_prose((before + first[:start])[-CHARACTERS_BEFORE:])
            right = _as_prose((first[end:] + after + ending)[:CHARACTERS_AFTER])
            yield left + first[start:end] + right, left + rival[start:end] + right


def _as_prose(text: str) -> str:
    """Some tokenizers drop a line's end, and all refuse the surrogates that stand for bad bytes."""
    return _BARE_LINE_END.sub(_FULL_STOP, text).encode(errors="replace").decode()


def _common_length(one: Tokens, other: Tokens) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))
