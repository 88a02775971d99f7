"""Runs of keys, the syllable graph and the keyboard schemes."""

from array import array

import pytest
from hypothesis import given, strategies as st

from imesys.pinyin._graph import SpellingTable, SyllableGraph
from imesys.pinyin._latin import CODES, LatinLetters
from imesys.pinyin.runs import find_runs
from imesys.pinyin.schemes import SCHEMES, scheme_spellings
from imesys.pinyin.spellings import Kind, full_pinyin, pack_spellings
from imesys.pinyin.styles import Style
from imesys.pinyin.syllables import NASALS, SYLLABLES, normalize_syllable

UNGATED = SyllableGraph(
    [SpellingTable(*pack_spellings(full_pinyin()))],
    array("f", [0] * len(SYLLABLES)),
    LatinLetters(bytes(CODES**3)),
    Style({Kind.EXACT: 0.0, Kind.LITERAL: 10.0}, margin=1e6),
)
SPELLINGS = [(s.letters, s.symbol) for s in full_pinyin() if s.kind == Kind.EXACT]


def naive_splits(keys, start=0):
    if start == len(keys):
        yield []
    for letters, symbol in SPELLINGS:
        if keys.startswith(letters, start):
            for rest in naive_splits(keys, start + len(letters)):
                yield [(start, start + len(letters), symbol), *rest]


@given(st.lists(st.sampled_from(SYLLABLES), min_size=1, max_size=4).map("".join))
def test_graph_holds_exactly_the_steps_of_every_split(keys):
    [run] = find_runs(keys)
    steps = {step[:3] for step in UNGATED.list_steps(run.keys)}
    assert steps == {step for split in naive_splits(keys) for step in split}


@pytest.mark.parametrize(
    ("line", "runs"),
    [
        ("ni hao, shi'jie", ["ni hao", "shi'jie"]),
        ("ni3hao3", ["ni3hao3"]),
        ("di3ge", ["di", "ge"]),
        ("kan www.example.org ba", ["kan", "ba"]),
        ("xie gei ma@example.org", ["xie gei"]),
        ("123 中文", []),
    ],
)
def test_runs(line, runs):
    assert [line[run.starts[0] : run.ends[-1]] for run in find_runs(line)] == runs


@pytest.mark.parametrize("scheme", SCHEMES[1:])
def test_shuangpin_spells_every_syllable_in_two_keys(scheme):
    exact = [s for s in scheme_spellings(scheme, ()) if s.kind == Kind.EXACT]
    assert {len(spelling.letters) for spelling in exact} == {2}
    assert {SYLLABLES[spelling.symbol] for spelling in exact} == set(SYLLABLES) - set(NASALS)


def test_normalizing():
    assert {normalize_syllable(s) for s in ("Lüè", "lu:e4", "lue", "lve")} == {"lve"}
    assert normalize_syllable("lu") == "lu"
    assert normalize_syllable("liong") is None
