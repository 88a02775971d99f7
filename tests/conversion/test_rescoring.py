"""What a rescorer is asked and may change, with the shipped model and no network."""

import pytest

import imesys
from imesys.conversion import rescoring
from imesys.conversion.converter import candidates_of_lines

# Nothing in these keys tells 他 from 她, so any model finds them close.
KEYS = "tashiwodepengyou"


class Contrarian:
    """Prefers whatever the search liked least."""

    def __init__(self):
        self.calls = []

    def gains(self, questions):
        self.calls.append(questions)
        return [[100.0 * place for place in range(len(question.texts))] for question in questions]

    @property
    def questions(self):
        return [question for call in self.calls for question in call]


@pytest.fixture
def contrarian():
    return Contrarian()


@pytest.fixture
def rescored(contrarian, monkeypatch):
    monkeypatch.setattr(
        "imesys.conversion.neural.loading.load_rescorer", lambda *_, **__: contrarian
    )
    return lambda **options: imesys.Converter(neural=True, **options)


def texts(candidates):
    return [candidate.text for candidate in candidates]


def test_the_rescorers_choice_wins_whatever_n_is(rescored, contrarian):
    converter = rescored()
    winner = converter.convert(KEYS)
    asked = contrarian.questions[0].texts
    assert asked[0] == imesys.convert(KEYS) != winner == asked[-1]
    for n in (2, 5, 30):
        found = converter.candidates(KEYS, n)
        assert found[0].text == winner
        assert [c.score for c in found] == sorted((c.score for c in found), reverse=True)
    assert sorted(texts(found)) == sorted(texts(imesys.candidates(KEYS, 30)))


def test_only_close_rivals_of_equal_length_are_asked_about(rescored, contrarian):
    for keys in (KEYS, "woquxianle", "zhegefanganbuxing"):
        found = imesys.candidates(keys, 30)
        scores = dict(found)
        rescored().convert(keys)
        for text in contrarian.calls[-1][0].texts if contrarian.calls[-1] else ():
            assert len(text) == len(found[0].text)
            assert scores[text] >= found[0].score - rescoring.RULES.margin
    assert contrarian.questions


@pytest.mark.parametrize("keys", ["shijian", "ta", "gongshi", "", "123", "https://a.cn/b"])
def test_a_single_word_and_other_text_keep_their_places(rescored, contrarian, keys):
    assert rescored().candidates(keys, 9) == imesys.candidates(keys, 9)
    assert not contrarian.questions


def test_a_sentence_with_latin_words_stays(rescored, contrarian):
    keys = "tayongPythonxiele"
    assert rescored().candidates(keys) == imesys.candidates(keys)
    assert not contrarian.questions


def test_a_users_word_is_not_replaced(rescored):
    converter = rescored()
    converter.add_word("实践", boost=1.0)
    plain = imesys.Converter()
    plain.add_word("实践", boost=1.0)
    keys = "tacanjialeshehuishijian"
    assert plain.convert(keys).endswith("实践")
    assert converter.convert(keys).endswith("实践")
    assert converter.convert(keys) != plain.convert(keys)


def test_a_corrected_sentence_keeps_the_exact_reading_beside_it(rescored):
    keys = "tashiwodepengyuo"
    plain, found = imesys.candidates(keys, 2), rescored().candidates(keys, 2)
    assert found[0].text != plain[0].text
    assert found[1].text == plain[1].text


def test_a_question_has_the_text_on_both_sides(rescored, contrarian):
    rescored().convert(f"昨天{KEYS}，对吧", context="你说：")
    (question,) = contrarian.questions
    assert (question.before, question.after) == ("你说：昨天", "，对吧")


def test_a_long_line_gives_short_questions(rescored, contrarian):
    rescored().convert(f"{KEYS}，" * 50, context="好" * 500)
    assert len(contrarian.questions) > 40
    assert max(len(q.before) for q in contrarian.questions) == rescoring.CHARACTERS_BEFORE
    assert max(len(q.after) for q in contrarian.questions) == rescoring.CHARACTERS_AFTER


def test_many_lines_are_one_call_with_the_same_results(rescored, contrarian):
    lines = [KEYS, "", "nihao", f"{KEYS}，tabuzai"]
    converter = rescored()
    together = candidates_of_lines(converter, lines, 3, "")
    assert len(contrarian.calls) == 1
    assert together == [converter.candidates(line, 3) for line in lines]


def test_the_winner_is_shown_in_traditional_characters(rescored):
    pytest.importorskip("opencc")
    assert "學" in rescored(traditional=True).convert("tashiwodetongxue")
