"""Training finds where raw text disagrees with the tagged corpus."""

import random

import pytest

from imesys.evaluation.corpora import GoldSentence
from imesys.modelfile import model_folder
from imesys.segmentation.model import open_model
from imesys.training.dictionaries import ListedWord
from imesys.training.segmentation import patterns, texts, usage
from imesys.training.segmentation.word_lists import WordLists


@pytest.fixture(scope="module")
def alphabet():
    return open_model(model_folder()).alphabet


def sentence(tagged):
    words, tags = zip(*(item.split("/") for item in tagged.split()), strict=True)
    return GoldSentence([*words], [*tags], [])


def test_a_corpus_word_that_raw_text_uses_as_two_is_a_habit_unless_it_is_listed(alphabet):
    corpus = [sentence("你/r 说/v 他/r 行/v 吗/y")] * 100 + [sentence("你行/n 贷款/v")]
    raw = texts.scan(alphabet, ["你行你来\n他说你行\n你说行吗\n" * 100])
    habits = usage.habits(corpus, alphabet, raw, WordLists(alphabet, {}))
    assert habits == {"你行": [("你", "r"), ("行", "v")]}
    assert usage.part_habits(corpus[-1], habits) == sentence("你/r 行/v 贷款/v")
    listed = WordLists(alphabet, {"words": [ListedWord("你行", 1, "")]})
    assert usage.habits(corpus, alphabet, raw, listed) == {}


def test_a_broken_word_is_joined_but_not_one_that_the_corpus_cuts(alphabet):
    chance = random.Random(0)
    others = [chr(code) for code in range(0x4E00, 0x6000) if alphabet.key(chr(code)) > "\x10"]
    others = [word for word in others if word not in "刷喝单"]
    middles = [["刷", "单"], ["喝", "汤"]] * 30 + [[]] * 4000
    lines = [[*chance.sample(others, 3), *pair, *chance.sample(others, 3)] for pair in middles]
    cut = [GoldSentence(words, ["n"] * len(words), []) for words in lines]
    raw = texts.scan_gold(alphabet, cut, set()).units
    gold = texts.scan_gold(alphabet, [sentence("他/r 喝/v 汤/n")], set())
    lexicon = WordLists(alphabet, {})
    keys = [*map(chr, range(alphabet.size)), alphabet.key("一起")]
    chosen = patterns.select(keys, [], gold, raw, lexicon)
    mended, words = usage.mend_broken_words(raw, chosen, gold, lexicon, ())
    assert words == {alphabet.key("刷单")}
    assert len(raw.bounds) - len(mended.bounds) == 30
