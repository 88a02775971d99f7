"""Chooses the lexicon's words: cuts the text with every candidate, and keeps what it uses."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain, filterfalse
from pathlib import Path

import numpy as np

from imesys.conversion._lexicon import NUMBER
from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.lm.counting.workspace import Array
from imesys.pinyin.syllables import SYLLABLE_IDS, SYMBOL_IDS
from imesys.training.conversion.corpus import Ids, text_blocks, word_blocks
from imesys.training.conversion.lexicon_file import Spelled, write_lexicon
from imesys.training.conversion.manifest import LexiconSources
from imesys.training.conversion.numerals import numeral_reading, numeral_shares
from imesys.training.conversion.readings import Pronouncer
from imesys.training.dictionaries import jieba_words, read_word_list
from imesys.training.discovery import APART, Cohesion, cohesive_pairs

_read_list = partial(read_word_list, separator="\t", uncounted=0)

_LONGEST_WORD = 10
# A Latin word counts where it stands in Chinese text, not in a quoted program or address.
_LATIN_IN_CHINESE = re.compile(r"(?<=[一-鿿]) ?([A-Za-z]{2,12})(?![\w./:-](?<![一-鿿]))")
_LATIN_WORDS = 8000
_LEAST_LATIN_COUNT = 6
# A longer word is seldom initials or a slip, so it counts wherever it stands.
_LONG_LATIN = re.compile(r"(?<![A-Za-z])[A-Za-z]{5,12}(?![A-Za-z])")
_PINYIN = re.compile(f"(?:{'|'.join(SYLLABLE_IDS)})+")
# These are left to the class of numbers.
_LONG_NUMERAL = re.compile("[〇零一二两三四五六七八九十百千万]{3}")

_DISCOVERY_ROUNDS = 2
_COHESION = Cohesion(times=10, share=0.1, lift=150)
_LEAST_USES = 3
# The pseudo-count of a word that the text never uses.
_UNSEEN = 0.3
_UNSEEN_RARE = 0.003


def choose_words(sources: LexiconSources, texts: Sequence[Path], path: Path) -> None:
    """Writes each word with its count in the text and its merit in the word lists, as JSON."""
    pronouncer = Pronouncer(sources)
    standard = {word for word, _, _ in _read_list(sources.standard_characters)}
    merits, trusted = _candidates(sources, pronouncer, standard)
    latin = dict.fromkeys(_latin_words(texts), 1.0)

    draft = path.with_suffix(".draft")
    seeds = dict.fromkeys(pronouncer.alone, 1.0) | merits | latin
    for _ in range(_DISCOVERY_ROUNDS):
        counts, new_words = _recount(seeds, texts, draft, standard, discover=True)
        seeds = _smoothed(counts | new_words)
    counts, _ = _recount(seeds, texts, draft, standard, discover=False)

    def is_sure(word: str) -> bool:
        return len(word) == 1 or word in trusted or word in latin or counts[word] >= _LEAST_USES

    chosen = [word for word in counts if word not in CLASSES and is_sure(word)]
    doubtful = [word for word in merits if not is_sure(word) and merits[word] >= 1]
    doubtful.sort(key=lambda word: (-merits[word] * (1 + 10 * counts[word]), word))
    n_characters = sum(len(word) == 1 for word in chosen)
    chosen += doubtful[: max(0, sources.size + n_characters - len(chosen))]
    draft.unlink()
    rows = [(word, counts[word], merits.get(word, 1)) for word in (*CLASSES, *chosen)]
    path.write_text(json.dumps(rows))


def _candidates(
    sources: LexiconSources, pronouncer: Pronouncer, standard: set[str]
) -> tuple[dict[str, float], set[str]]:
    """Every listed word with a rough count in jieba's scale, and the words that are sure."""
    merits: dict[str, float] = {word: count for word, count, _ in jieba_words()}
    merits |= dict.fromkeys(pronouncer.lettered, 0.9)
    trusted = pronouncer.edited_words | set(pronouncer.own_words)
    for path in (*sources.trusted, *sources.offensive):
        trusted |= {word for word, _, _ in _read_list(path)}
    for path in sources.candidates:
        for word, count, _ in _read_list(path):
            merits[word] = max(merits.get(word, 0), min(count, 10_000) ** 0.5 / 2)
    for path in sources.names:
        for word, _, _ in _read_list(path):
            merits.setdefault(word, 0.1)
    for word in sorted(trusted):
        merits[word] = max(merits.get(word, 0), 3)

    def can_be_typed(word: str) -> bool:
        if len(word) == 1:
            return word in pronouncer.alone
        if word in pronouncer.lettered:
            return True
        if _LONG_NUMERAL.search(word) and word not in trusted:
            return False
        # Outside the standard set, only an edited dictionary tells a word from a misprint.
        allowed = pronouncer.alone.keys() if word in pronouncer.edited_words else standard
        return len(word) <= _LONGEST_WORD and all(character in allowed for character in word)

    return {word: max(merit, 0.1) for word, merit in merits.items() if can_be_typed(word)}, trusted


def _latin_words(texts: Sequence[Path]) -> list[str]:
    embedded: Counter[str] = Counter()
    long: Counter[str] = Counter()
    for block in text_blocks(texts, "finding Latin words"):
        embedded.update(map(str.lower, _LATIN_IN_CHINESE.findall(block)))
        long.update(map(str.lower, _LONG_LATIN.findall(block)))
    common = embedded.most_common(_LATIN_WORDS)
    common += [pair for pair in long.most_common(_LATIN_WORDS) if not _PINYIN.fullmatch(pair[0])]
    # aaaa is how people type 啊啊啊啊.
    return [word for word, count in common if count >= _LEAST_LATIN_COUNT and word.strip("aeo")]


def _smoothed(counts: Mapping[str, int]) -> dict[str, float]:
    return {word: count + _UNSEEN for word, count in counts.items() if word not in CLASSES}


def _recount(
    weights: Mapping[str, float],
    texts: Sequence[Path],
    draft: Path,
    standard: set[str],
    *,
    discover: bool,
) -> tuple[dict[str, int], dict[str, int]]:
    """Cuts the text by these weights. Returns each word's count, and new words with theirs."""
    words = [*CLASSES, *weights]
    write_lexicon(draft, words, [*[1.0] * len(CLASSES), *weights.values()])
    lexicon = Lexicon(draft)
    groups = [list(word_blocks([text], lexicon, f"counting {text.stem}")) for text in texts]
    new_words: dict[str, int] = {}
    # A term may hold together in its own field alone. The last round is over all the text.
    for blocks in [*groups * discover, list(chain(*groups))]:
        counts = np.zeros(len(words), np.int64)
        for block in blocks:
            counts += np.bincount(block, minlength=len(words))
        if discover:
            new_words |= _cohesive_pairs(blocks, words, counts, standard)
    new_words = {word: n for word, n in new_words.items() if not _LONG_NUMERAL.search(word)}
    return dict(zip(words, counts.tolist(), strict=True)), new_words


def _cohesive_pairs(
    blocks: list[Ids], words: list[str], counts: Array, standard: set[str]
) -> dict[str, int]:
    lengths = np.array([len(word) if standard.issuperset(word) else APART for word in words], "B")
    pairs = cohesive_pairs(blocks, lengths, counts, _COHESION)
    found = zip(pairs.firsts, pairs.seconds, pairs.together.tolist(), strict=True)
    known = set(words)
    joined = {words[first] + words[second]: count for first, second, count in found}
    return {word: count for word, count in joined.items() if word not in known}


def build_lexicon(sources: LexiconSources, chosen: Path, path: Path) -> None:
    """Numbers the words by frequency, which keeps the n-gram keys small."""
    rows = json.loads(chosen.read_text())
    counts: dict[str, int] = {word: count for word, count, _ in rows}
    merits: dict[str, float] = {word: merit for word, _, merit in rows}
    standard = {word for word, _, _ in _read_list(sources.standard_characters)}
    pronouncer = Pronouncer(sources)
    pronouncer.weigh(counts)

    def is_rare(word: str) -> bool:
        return len(word) == 1 and word not in standard

    def weight(word: str) -> float:
        if is_rare(word):
            return counts[word] + _UNSEEN_RARE
        return counts[word] + _UNSEEN * math.sqrt(min(merits[word] + 1, 100)) / 2

    listed = [word for word in counts if word not in CLASSES]
    listed.sort(key=lambda word: (is_rare(word), -weight(word), word))

    def spelled(word: str) -> Spelled:
        if word.isascii():
            return {}  # the spelling tables lead straight to a Latin word
        return {
            _symbol_ids(reading): probability
            for reading, probability in pronouncer.readings(word).items()
        }

    rare = list(filter(is_rare, listed))
    numbers = counts[CLASSES[NUMBER]] + 1
    numerals = [
        (numeral, share * numbers, {_symbol_ids(numeral_reading(numeral)): 1.0})
        for numeral, share in numeral_shares().items()
    ]
    words, weights, readings = zip(
        *((name, counts[name] + _UNSEEN, {}) for name in CLASSES),
        *((word, weight(word), spelled(word)) for word in filterfalse(is_rare, listed)),
        *numerals,
        *((word, weight(word), spelled(word)) for word in rare),
        strict=True,
    )
    write_lexicon(path, words, weights, readings, n_numerals=len(numerals), n_rare=len(rare))


def _symbol_ids(reading: Sequence[str]) -> tuple[int, ...]:
    return tuple(SYMBOL_IDS[symbol] for symbol in reading)
