"""Scores words, tags and entities against gold files, by exact spans."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

from imesys.errors import InputError
from imesys.evaluation.corpora import GoldSentence, running_text
from imesys.segmentation.entities.entities import Entity
from imesys.segmentation.tagging.tagsets import Token
from imesys.text.reading import Source, read_lines, source_name

Segment = Callable[[list[str]], list[list[str]]]
Tag = Callable[[list[str]], list[list[Token]]]
LabelledSpan = tuple[int, int, str]


class Score(NamedTuple):
    """Counts of spans. The measures are in percent."""

    right: int
    found: int
    gold: int

    @property
    def precision(self) -> float:
        return 100 * self.right / max(self.found, 1)

    @property
    def recall(self) -> float:
        return 100 * self.right / max(self.gold, 1)

    @property
    def f1(self) -> float:
        return 200 * self.right / max(self.found + self.gold, 1)


def score_words(
    sentences: list[GoldSentence], segment: Segment, is_known: Callable[[str], object] = bool
) -> tuple[Score, Score]:
    """The score of all words, and that of the unknown ones, whose recall is the OOV recall."""
    texts = [running_text(sentence.words) for sentence in sentences]
    every, unknown = [], []
    for (text, gold), words in zip(texts, segment([text for text, _ in texts]), strict=True):
        ends = zip(words, accumulate(map(len, words)), strict=True)
        pair = [{(end - len(word), end) for word, end in ends if not word.isspace()}, set(gold)]
        every.append(pair)
        unknown.append([{(s, e) for s, e in spans if not is_known(text[s:e])} for spans in pair])
    return _total(every), _total(unknown)


def word_errors(sentences: list[GoldSentence], segment: Segment) -> Iterator[tuple[str, str, str]]:
    """Each shortest stretch that is cut wrongly: the gold words, ours, and the sentence."""
    texts = [running_text(sentence.words) for sentence in sentences]
    for (text, spans), words in zip(texts, segment([text for text, _ in texts]), strict=True):
        gold, ours = {0, *chain(*spans)}, {0, *accumulate(map(len, words))}
        for start, end in pairwise(sorted(gold & ours)):
            expected, found = (
                " ".join(
                    text[a:b] for a, b in pairwise(n for n in range(start, end + 1) if n in cuts)
                )
                for cuts in (gold, ours)
            )
            if expected != found:
                yield expected, found, text


def score_tags(sentences: list[GoldSentence], tag: Tag) -> Score:
    """A word is right if its span and its tag are."""
    texts = [running_text(sentence.words) for sentence in sentences]
    tagged = tag([text for text, _ in texts])
    return _total(
        (
            {((token.start, token.end), token.tag) for token in tokens if token.text.strip()},
            set(zip(spans, sentence.tags, strict=True)),
        )
        for sentence, (_, spans), tokens in zip(sentences, texts, tagged, strict=True)
    )


def score_entities(
    examples: list[tuple[str, set[LabelledSpan]]], find: Callable[[str], list[Entity]]
) -> dict[str, Score]:
    """A score for each label that the gold file uses, and for "all" of them."""
    right: Counter[str] = Counter()
    found: Counter[str] = Counter()
    gold: Counter[str] = Counter()
    for text, spans in examples:
        ours = {(entity.start, entity.end, entity.label) for entity in find(text)}
        for counts, counted in ((right, ours & spans), (found, ours), (gold, spans)):
            counts.update(label for _, _, label in counted)
    scores = {label: Score(right[label], found[label], gold[label]) for label in sorted(gold)}
    return {"all": Score(right.total(), sum(map(found.__getitem__, gold)), gold.total()), **scores}


def read_entities(
    source: Source, encoding: str | None = None
) -> Iterator[tuple[str, set[LabelledSpan]]]:
    """JSON lines of `text` and `entities`, each of which is [start, end, label]."""
    for number, line in enumerate(read_lines(source, encoding), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            text = record["text"]
            spans = {(int(start), int(end), str(label)) for start, end, label in record["entities"]}
            if not isinstance(text, str) or any(not 0 <= s < e <= len(text) for s, e, _ in spans):
                raise ValueError
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            raise InputError(
                f"{source_name(source)}:{number}: expected "
                '{"text": "...", "entities": [[start, end, label], ...]}, each inside the text'
            ) from None
        yield text, spans


def _total(pairs: Iterable[Iterable[set[Any]]]) -> Score:
    right = found_count = gold_count = 0
    for found, gold in pairs:
        right += len(found & gold)
        found_count += len(found)
        gold_count += len(gold)
    return Score(right, found_count, gold_count)
