"""Any keys and any text, through every kernel that reads them."""

from hypothesis import strategies as st

import imesys
from imesys import lm

KEY_PIECES = "zh uang xian n g er a v u: lüe ǎ ' ; 3 1 , WiFi zzzz shi de 中 @ . -"
TEXT_PIECES = "的 研究 生命 欧阳 小明 先生 北京 大学 2024 年 三百 元 % 3.5 a@b.cn http:// 𠮷 學 ·"
NAMED_KEYS = "space enter backspace delete escape left right up down home end tab"
# Lone surrogates too, which Python strings may hold.
any_character = st.characters(exclude_categories=())


def strings(pieces):
    piece = st.sampled_from([*pieces.split(), " ", "\n", "\u200d", "\u0301"])
    repeated = st.builds(str.__mul__, piece, st.integers(2, 70))
    return st.lists(st.one_of(piece, piece, any_character, repeated), max_size=12).map("".join)


def test_keys(fuzz):
    converters = [imesys.Converter(), imesys.Converter(scheme="microsoft", fuzzy="z-zh")]

    def use(case):
        converter, keys, context = case
        assert converter.candidates(keys, 3, context)
        converter.observe(context)

    cases = st.tuples(st.sampled_from(converters), strings(KEY_PIECES), strings(TEXT_PIECES))
    fuzz(use, cases, 60)


def test_keystrokes(fuzz):
    converter = imesys.Converter()

    def use(keys):
        composition = imesys.Composition(converter, suggestions=True)
        for key in keys:
            view = composition.press(key)
            assert not view.candidates or 0 <= view.highlighted < len(view.candidates)

    keys = st.sampled_from([*"aeinghszxuvBU'12,=-._/", *NAMED_KEYS.split()])
    fuzz(use, st.lists(keys, min_size=10, max_size=60), 30)


def test_text(fuzz):
    coarse = imesys.Segmenter(standard="coarse")

    def use(case):
        text, word = case
        segmenter = imesys.Segmenter(adapt=True)
        segmenter.add_word(word or "词")
        assert "".join(segmenter.segment(text)) == text
        for span in (*segmenter.tag(text), *segmenter.entities(text)):
            assert text[span.start : span.end] == span.text
        assert len(imesys.readings(text)) == len(text)
        assert "".join(coarse.segment(text)) == text
        assert all(word in text for word in segmenter.segment(text, search=True))
        assert all(text[typo.start : typo.end] == typo.text for typo in imesys.check(text))

    words = strings(TEXT_PIECES).map(lambda word: word[:5])
    fuzz(use, st.tuples(strings(TEXT_PIECES), words), 100)


def test_training_text(fuzz):
    def use(case):
        lines, characters, order = case
        model = lm.train(lm.Corpus(lines, characters=characters), order=order)
        assert model.perplexity(lines).unknown == 0

    texts = st.lists(strings(TEXT_PIECES + " <s>"), min_size=1, max_size=4)
    fuzz(use, st.tuples(texts, st.booleans(), st.integers(1, 6)), 40, imesys.InputError)
