"""Picks sentences from raw text, and has them tagged and labelled with readings."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from imesys.segmentation.segmenter import Segmenter, analyzer_of
from imesys.text.progress import track
from imesys.text.reading import Source, read_blocks
from imesys.training.polyphones.dictionaries import Reading
from imesys.training.polyphones.labelling import Labeller
from imesys.training.polyphones.rules import ReadingRule, Word

SENTENCE_ENDS = "。！？!?\n"

_SENTENCE = re.compile(f"[^{SENTENCE_ENDS}]{{1,80}}(?:[{SENTENCE_ENDS}]|[，；])")
_BATCH_SENTENCES = 256


class Example(NamedTuple):
    text: str
    readings: list[Reading | None]


class Labelled(NamedTuple):
    """Examples, and how often each character starts and ends a word of each kind."""

    examples: list[Example]
    starts: dict[str, Counter[str]]
    ends: dict[str, Counter[str]]


def pick_sentences(
    source: Source, encoding: str | None, polyphones: set[str], characters: int, quota: int
) -> Iterator[str]:
    """The first `characters` of a file, and then sentences until each polyphone has its quota."""
    counts: Counter[str] = Counter()
    wanted = set(polyphones)
    for block in read_blocks(source, encoding):
        for sentence in _SENTENCE.findall(block):
            if characters > 0 or not wanted.isdisjoint(sentence):
                characters -= len(sentence)
                found = wanted.intersection(sentence)
                counts.update(found)
                wanted -= {character for character in found if counts[character] >= quota}
                yield sentence.rstrip("\n")


def rule_examples(rules: dict[str, list[ReadingRule]]) -> Iterator[Example]:
    """Each word beside each neighbour that a rule names, since the text may hold too few."""
    for word, word_rules in rules.items():
        for rule in word_rules:
            # Half of a rule about both sides would say too much.
            if "-" in word or (rule.before and rule.after):
                continue
            for other in sorted(name for name in rule.before | rule.after if not name.isascii()):
                unread: list[Reading | None] = [None] * len(other)
                if rule.before:
                    yield Example(other + word, [*unread, *rule.readings])
                else:
                    yield Example(word + other, [*rule.readings, *unread])


def label_sentences(sentences: Iterable[str], segmenter: Segmenter, labeller: Labeller) -> Labelled:
    labelled = Labelled([], defaultdict(Counter), defaultdict(Counter))
    word_counts: Counter[Word] = Counter()
    batches = []
    for _, group in groupby(sorted(dict.fromkeys(sentences), key=len), key=len):
        texts = list(group)
        batches += [
            texts[at : at + _BATCH_SENTENCES] for at in range(0, len(texts), _BATCH_SENTENCES)
        ]
    for texts in track(batches, "labelling"):
        tagged = [
            [token[:2] for token in tokens] for tokens in analyzer_of(segmenter).tag_batch(texts)
        ]
        labelled.examples.extend(map(Example, texts, labeller.label(tagged)))
        for words in tagged:
            word_counts.update(words)
    for (word, word_tag), count in word_counts.items():
        kind = word_tag + ("+" if len(word) > 1 else "")
        labelled.starts[word[0]][kind] += count
        labelled.ends[word[-1]][kind] += count
    return labelled
