"""Floors for the shipped model, on things that people type.

The lines in everyday/ are model-written, with keys from pypinyin. Each floor lies a few lines under
what was measured, so that retraining can change a close call but cannot break a kind of input.
"""

from pathlib import Path

import pytest

from imesys import Composition, Converter
from imesys.evaluation.by_word import score_words, typed_words
from imesys.evaluation.conversion import read_pairs, score

FLOORS = {"words": 92, "phrases": 93, "numbers": 85, "latin": 85}


def pairs(name):
    return list(read_pairs(Path(__file__).with_name("everyday") / f"{name}.tsv"))


@pytest.mark.parametrize(("name", "floor"), FLOORS.items())
def test_first_candidates(name, floor):
    scores = score(Converter(), pairs(name))
    assert scores.line_accuracy() >= floor, scores.errors


def test_committed_text_helps_with_the_next_word():
    converter = Converter()
    words = list(typed_words(converter, pairs("phrases")))
    alone, in_context = score_words(converter, words)
    assert in_context.line_accuracy() >= max(88, alone.line_accuracy() + 3)


@pytest.mark.parametrize("name", FLOORS)
def test_typing_shows_first_what_convert_gives(name):
    converter = Converter()
    for keys, _ in pairs(name):
        if keys.isalpha():
            composition = Composition(converter, learning=False)
            views = [composition.press(key) for key in keys]
            assert views[-1].candidates[0] == converter.convert(keys), keys
