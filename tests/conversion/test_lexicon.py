"""The shipped lexicon and the files around it."""

import math
from functools import cache

import pytest
from pypinyin import lazy_pinyin
from pypinyin_dict.pinyin_data import ktghz2013

from imesys import Converter
from imesys.conversion.converter import model_of
from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.conversion.search import Search
from imesys.modelfile import model_folder


@pytest.fixture(scope="module")
def lexicon():
    return Lexicon(model_folder() / "lexicon.bin")


@cache
def strict_search():
    return Search(model_of(Converter(strict=True)))


def offered(keys):
    search = strict_search()
    search.update(keys)
    return [word.text for word in search.first_words() if word.end == len(keys)]


def test_it_has_300_000_words_of_several_characters(lexicon):
    index = lexicon.index
    assert sum(len(index.tokens(word)) > 1 for word in range(index.n_words)) >= 300_000


def test_readings_of_a_word_sum_to_one(lexicon):
    for word in range(len(CLASSES), lexicon.index.n_words, 97):
        if not (text := lexicon.index.text(word)).isascii() and text not in "她它":
            total = sum(math.exp(-cost) for cost in lexicon.readings(word).values())
            assert total == pytest.approx(1, abs=0.07), text


def test_every_standard_character_is_offered(lexicon):
    standard = {chr(code_point) for code_point in ktghz2013.pinyin_dict}
    assert len(standard) == 8105
    by_syllable = {}
    for character in standard:
        [syllable] = next(iter(lexicon.readings(lexicon.index.find(character))))
        by_syllable.setdefault(syllable, set()).add(character)
    for syllable, characters in by_syllable.items():
        assert characters <= set(offered(syllable)), syllable


def test_rarer_characters_come_last():
    found = [text for text in offered("gun") if len(text) == 1]
    is_standard = [ord(character) in ktghz2013.pinyin_dict for character in found]
    assert is_standard == sorted(is_standard, reverse=True)
    assert "丨" in found
    assert "𰻝" in offered(lazy_pinyin("𰻝")[0])


def test_the_model_keeps_its_size_budget():
    sizes = {path.name: path.stat().st_size for path in model_folder().iterdir()}
    typing = ("lexicon.bin", "spellings.bin", "words.lm", "characters.lm", "vectors.bin")
    assert sum(sizes[name] for name in (*typing, "lone-words.bin")) <= 72e6
    assert sum(sizes.values()) <= 100e6
    assert max(sizes.values()) <= 45e6
