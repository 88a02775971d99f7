"""The text that the checker is fitted and measured on, and how a result is scored."""

import random
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from imesys.conversion._tokenizer import LexiconCutter
from imesys.conversion.lexicon import Lexicon
from imesys.conversion.model import LEXICON_FILE
from imesys.evaluation.corpora import read_corpus, running_text
from imesys.modelfile import model_folder
from imesys.pinyin.syllables import SYMBOL_IDS
from imesys.text.reading import read_lines

#: A text as written, and as it should be.
Pair = tuple[str, str]


def read_pairs(path: Path) -> list[Pair]:
    rows = (line.split("\t") for line in read_lines(path) if "\t" in line)
    return [(row[0], row[1]) for row in rows]


def unsegmented(path: Path) -> list[str]:
    return [running_text(sentence.words)[0] for sentence in read_corpus(path)]


def sentences(lines: Iterable[str]) -> list[str]:
    return [found for line in lines for found in re.findall("[^。！？]+[。！？]*[”’]?", line)]


def sentence_f1(pairs: Sequence[Pair], results: Sequence[str]) -> float:
    """A hit is a faulty sentence made exactly right, and an error any that ends up wrong."""
    both = list(zip(pairs, results, strict=True))
    hits = sum(written != right == result for (written, right), result in both)
    errors = sum(result != right for (_, right), result in both)
    return 200 * hits / (2 * hits + errors)


def with_wrong_picks(texts: Iterable[str]) -> list[Pair]:
    """Each text with one word swapped for one of its three commonest homophones.

    That is what a typist gets who takes the wrong candidate. Learners' typos are of another kind.
    """
    lexicon, chance = Lexicon(model_folder() / LEXICON_FILE), random.Random(0)
    index = lexicon.index
    cutter = LexiconCutter(index)
    pairs = []
    for text in texts:
        word = chance.choice(cutter.words(text))
        reading, right = next(iter(lexicon.readings(word)), ()), index.text(word)
        homophones = index.homophones(SYMBOL_IDS[syllable] for syllable in reading)
        others = [index.text(other) for other, _ in homophones if other != word][:3]
        if others and text.count(right) == 1 and right not in "他她它":
            pairs.append((text.replace(right, chance.choice(others)), text))
    return pairs
