"""Marks the patterns that are dictionary words, derived words, names, or parts of names."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from imesys.evaluation.corpora import GoldSentence
from imesys.segmentation.cutting._boundaries import Flag
from imesys.segmentation.cutting._text import Alphabet, Symbol
from imesys.segmentation.entities import derivation
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG
from imesys.training.dictionaries import ListedWord
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.texts import Gold, Units
from imesys.training.segmentation.usage import tally
from imesys.training.segmentation.word_lists import WordLists

_DICTIONARIES = WordLists.bit(
    "words", "proper_names", "terms", "idioms", "counted", "known_persons", "known_places"
) | WordLists.bit("modern_words", "mended")
_MIN_FORM_COUNT = 3
_LETTERED = re.compile(r"\d?[A-Za-z]{1,4}[一-鿿]{1,2}|[一-鿿]{1,3}[A-Za-z]{1,4}")


def derived_words(
    alphabet: Alphabet,
    sentences: list[GoldSentence],
    entries: dict[str, list[ListedWord]],
    raw: Units,
) -> dict[str, int]:
    """The flags of the forms that the rules make of the corpus's words, and that raw text has."""
    tags: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            tags[word][tag[0]] += 1

    def mostly(*wanted: str) -> list[str]:
        return [word for word, seen in tags.items() if seen.most_common(1)[0][0] in wanted]

    verbs = derivation.verb_forms(mostly("v"), [entry.word for entry in entries["separable_verbs"]])
    forms = dict.fromkeys(derivation.noun_forms(mostly("a", "v"), mostly("n")), Flag.DERIVED.value)
    forms |= dict.fromkeys(verbs, Flag.DERIVED | Flag.VERBAL)
    for word, _, tag in entries["everyday_words"]:
        forms[word] = Flag.DERIVED | Flag.VERBAL * (tag == "v")
    # The scorer keeps these whole of itself, once it has them as words.
    forms |= dict.fromkeys(derivation.doubled_forms(mostly("a")), Flag.WORD)
    by_key = {alphabet.key(form): flags for form, flags in forms.items()}
    keys = [key for key in by_key if ord(min(key)) >= Symbol.FIRST_CHARACTER]
    counts = tally(keys, raw)["count"].tolist()
    used = [key for key, count in zip(keys, counts, strict=True) if count >= _MIN_FORM_COUNT]
    lettered = {
        alphabet.key(word): Flag.DERIVED | Flag.VERBAL * (tag == "v")
        for word, tag in lettered_words(entries).items()
    }
    return lettered | {key: by_key[key] for key in used}


def lettered_words(entries: dict[str, list[ListedWord]]) -> dict[str, str]:
    """The listed words of Latin letters and Chinese characters, such as T恤, with their tags."""
    return {
        word.lower(): tag
        for kind in ("counted", "words", "proper_names", "modern_words")
        for word, _, tag in entries[kind]
        if _LETTERED.fullmatch(word)
    }


def pattern_flags(
    gold: Gold, patterns: PatternSet, lexicon: WordLists, derived: dict[str, int]
) -> NDArray[np.uint8]:
    keys = patterns.keys
    flags = np.array([derived.get(key, 0) for key in keys], np.uint8)

    def among(words: Iterable[str]) -> NDArray[np.bool_]:
        chosen = set(words)
        return np.array([key in chosen for key in keys])

    def mark(flag: Flag, where: NDArray[np.bool_]) -> None:
        flags[where] |= flag.value

    in_gold = patterns.gold["words"] > 0
    found_in_raw = patterns.raw["words"] >= np.maximum(20, patterns.raw["count"] // 2)
    spelled = np.array([ord(min(key)) >= Symbol.FIRST_CHARACTER for key in keys])
    mark(Flag.WORD, spelled & (in_gold | found_in_raw | (patterns.lists & _DICTIONARIES != 0)))

    listed = [name for name, count in lexicon.kinds["surnames"].items() if count > 5 or name[1:]]
    mark(Flag.SURNAME, among([*gold.surnames, *listed]))
    mark(Flag.FOREIGN, among(_usual((c for name in lexicon.kinds["foreigners"] for c in name), 6)))
    mark(Flag.PLACE_SUFFIX, among(_usual((name[-1] for name in lexicon.kinds["places"]), 60)))

    pairs = zip(gold.words, gold.tags, strict=True)
    as_name = Counter(word for word, tag in pairs if tag == FULL_NAME_TAG)
    names = np.array([as_name.get(key, 0) for key in keys])
    tags = lexicon.tags(keys)
    ordinary = patterns.lists & WordLists.bit("words", "idioms", "places", "known_places") != 0
    ordinary |= patterns.lists & WordLists.bit("terms", "known_organisations", "modern_words") != 0
    ordinary |= (tags > 0) & (tags != WordLists.tag_number("nr")) & (patterns.lists & _PERSONS == 0)
    mark(Flag.FULL_NAME, in_gold & (2 * names > patterns.gold["words"]))
    mark(Flag.NO_NAME, np.where(in_gold, 2 * names <= patterns.gold["words"], ordinary))
    return flags


_PERSONS = WordLists.bit("persons")


def _usual(characters: Iterable[str], least: int) -> list[str]:
    return [character for character, count in Counter(characters).items() if count >= least]
