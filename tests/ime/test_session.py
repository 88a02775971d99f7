"""The commands that front ends use besides keys."""

import imesys
from imesys.ime.settings import Settings
from imesys.userdata.history import History


def typed(target, keys):
    return [target.press(key) for key in keys][-1]


def teach(composition):
    view = typed(composition, "qiyunge")
    for character in "栖云阁":
        while character not in view.candidates:
            view = composition.turn_page(1)
        view = composition.select(view.candidates.index(character))
    assert view.commit == "栖云阁"


def test_select_picks_from_the_page_in_view():
    composition = imesys.Composition()
    first = typed(composition, "shi")
    third = composition.turn_page(2)
    assert (third.page, composition.turn_page(-9)) == (2, first)
    assert composition.select(7) == composition.select(-1) == first
    composition.turn_page(2)
    assert composition.select(1).commit == third.candidates[1]
    assert composition.select(0) == composition.turn_page(1) == imesys.View()


def test_flush_keeps_picks_letters_and_a_held_mark():
    composition = imesys.Composition()
    view = typed(composition, "womenxyz")
    composition.select(view.candidates.index("我们"))
    assert composition.flush() == imesys.View(commit="我们xyz")
    assert typed(composition, "3.").preedit == "."
    assert composition.flush() == imesys.View(commit=".")
    assert composition.flush() == imesys.View()


def test_reset_drops_the_keys_and_the_context():
    composition = imesys.Composition()
    for keys in ("nihao women", "3."):
        typed(composition, keys)
        assert (composition.reset(), composition.context) == (imesys.View(), "")
    assert composition.press("1") == imesys.View(passed="1")


def test_nothing_is_learned_during_a_pause(tmp_path):
    with imesys.Composition(history=tmp_path / "h") as composition, History(tmp_path / "h") as kept:
        composition.learning_paused = True
        teach(composition)
        assert list(kept.words()) == []
        composition.learning_paused = False
        teach(composition)
        assert "栖云阁" in [entry.text for entry in kept.words()]


def test_compositions_share_the_words_and_outlive_each_other(tmp_path):
    converter = imesys.Converter()
    one, other = (imesys.Composition(converter, history=tmp_path / "h") for _ in range(2))
    assert one._composer.learner is other._composer.learner
    one.close()
    one.close()
    teach(other)
    other.close()
    with imesys.Composition(converter, history=tmp_path / "h") as later:
        assert "栖云阁" in typed(later, "qiyunge").candidates


def test_a_session_switches_modes_and_spares_passwords():
    session = Settings().open_session(imesys.Converter(), chinese=True)
    typed(session, "ls")
    assert (session.press("f2").commit, session.press("a").passed) == ("ls", "a")
    typed(session, ["f2", "m", "i"])
    session.set_password(True)
    assert not session.is_open
    assert session.press("m") == imesys.View(passed="m")
