"""What holds for any string."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate

import pytest
from hypothesis import given, settings, strategies as st

import imesys
from imesys.segmentation.segmenter import analyzer_of

PIECES = [
    *"的了王李市省年月日点分万元副性不得一二十百·%.,:/-@_# \t\n\0\u3000\u200d\u0301\ufe0f\ud800",
    *["北京", "研究", "周海宁", "大学", "公司", "12", "３", "2.5", "ab", "kg", "www.", "://"],
    *["👩", "🏽", "🇨", "𰻝", "圖書館", "下午", "百分之", "美元", "\r\n"],
]
# Hypothesis draws a string far faster than a list, so a private character stands for each piece.
STAND_INS = {0xE000 + index: piece for index, piece in enumerate(PIECES)}
texts = st.text("".join(map(chr, STAND_INS)), max_size=40).map(
    lambda text: text.translate(STAND_INS)
) | st.text(st.characters(exclude_categories=()), max_size=20)


def cuts(words):
    return set(accumulate(map(len, words)))


@given(texts, st.booleans())
@settings(max_examples=400)
def test_words_join_back(pku, text, joint):
    for words in (imesys.segment(text), pku.segment(text, joint=joint)):
        assert "".join(words) == text
        assert all(words)


@given(texts, st.sampled_from(["pku", "first-level", "universal"]))
@settings(max_examples=300)
def test_tokens_are_the_joint_words_at_their_offsets(pku, text, tagset):
    for segmenter in (pku, imesys.Segmenter()):
        tokens = segmenter.tag(text, tagset=tagset)
        assert [token.text for token in tokens] == segmenter.segment(text, joint=True)
        assert all(text[token.start : token.end] == token.text and token.tag for token in tokens)
        assert {token.end for token in tokens} == cuts(token.text for token in tokens)


@given(texts)
@settings(max_examples=400)
def test_entities_lie_in_order_at_their_offsets(text):
    end = 0
    for entity in imesys.entities(text):
        assert end <= entity.start < entity.end
        assert text[entity.start : entity.end] == entity.text
        end = entity.end


@given(texts)
def test_classes_cover_the_text(text):
    assert "".join(item.text for item in analyzer_of(imesys.Segmenter()).classes(text)) == text


@given(texts, st.lists(st.tuples(texts, st.sampled_from([0, 5]), st.booleans()), max_size=4))
@settings(max_examples=80)
def test_any_user_words_leave_the_text_whole(text, entries):
    segmenter = imesys.Segmenter(adapt=len(text) % 2 == 0)
    for word, frequency, force in entries:
        segmenter.add_word(word[:3] or "的", frequency, force=force)
        text += word
    assert "".join(segmenter.segment(text)) == text
    assert "".join(token.text for token in segmenter.tag(text)) == text
    assert all(word in text for word in segmenter.segment(text, search=True))


@given(texts)
def test_words_are_ordinary_strings(text):
    # A string that a kernel stored in too wide a form would equal nothing.
    assert all(word == "".join(list(word)) for word in imesys.segment(text))


@pytest.mark.parametrize("call", [imesys.segment, imesys.tag, imesys.entities])
def test_empty_text_gives_nothing_and_other_types_say_what_to_pass(call):
    assert call("") == []
    with pytest.raises(TypeError, match="must be a str, not bytes; decode"):
        call("你好".encode())
    with pytest.raises(TypeError, match="must be a str, not NoneType"):
        call(None)


@pytest.mark.parametrize(
    "piece", ["的", "王", "研究生", "大学", "1", "1.", "a@", "一", " ", "\u0301"]
)
def test_long_repetition_ends(piece):
    text = piece * (50_000 // len(piece))
    assert "".join(imesys.segment(text)) == text
    assert imesys.tag(text)[-1].end == len(text)
    assert all(entity.end <= 3000 for entity in imesys.entities(text[:3000]))


def test_threads_share_a_segmenter(segmenter, prose):
    segmenter.add_word("小火慢炖")

    def analyse(line):
        return segmenter.segment(line), segmenter.tag(line), segmenter.entities(line)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(analyse, prose * 5)) == [analyse(line) for line in prose] * 5


def test_a_batch_gives_what_single_calls_give(segmenter, prose):
    lines = [*prose, "", "  ", *prose]
    assert list(segmenter.segment_many(lines, jobs=2)) == [*map(imesys.segment, lines)]
    assert list(segmenter.tag_many(lines, jobs=2)) == [*map(imesys.tag, lines)]
    assert list(segmenter.entities_many(lines, jobs=2)) == [*map(imesys.entities, lines)]


def test_a_pickle_is_small_and_keeps_the_options_and_words():
    segmenter = imesys.Segmenter(standard="pku")
    segmenter.add_word("星穹列车", tag="nz")
    segmenter.remove_word("到站")
    text = "周海宁说星穹列车出发了"
    expected = segmenter.tag(text)
    assert len(pickle.dumps(segmenter)) < 1000
    assert pickle.loads(pickle.dumps(segmenter)).tag(text) == expected != imesys.tag(text)
