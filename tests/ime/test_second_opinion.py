"""When a page may change. The network and the clock are the test's; tests/neural has real ones."""

import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from imesys.ime import second_opinion
from imesys.ime.settings import Settings

KEYS = "tashiwodepengyou"


class Network:
    """Prefers the last rival, and answers only when it is told to."""

    is_ready = True

    def __init__(self):
        self.waiting, self.answers = None, {}

    def answer(self):
        self.answers[self.waiting] = [100.0 * place for place in range(len(self.waiting.texts))]
        return self.waiting.texts[-1]

    def gains(self, question):
        self.waiting = question
        return self.answers.get(question)

    def forget(self):
        self.answers.clear()

    def start(self):
        pass

    def take_notice(self):
        return ""


@pytest.fixture
def network(monkeypatch):
    network = Network()
    monkeypatch.setattr(second_opinion, "shared_rescorer", lambda _: network)
    return network


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(second_opinion, "time", clock)
    return clock


def open_session(**options):
    settings = Settings(neural=True, **options)
    return settings.open_session(settings.open_converter(None), chinese=True)


@pytest.fixture
def session(network, clock):
    session = open_session()
    with session.composition:
        yield session


def type_keys(session, keys):
    return [session.press(key) for key in keys][-1]


def test_an_answer_in_time_goes_first_and_the_old_first_second(session, network):
    first = type_keys(session, KEYS).candidates[0]
    assert network.waiting is None  # keys do no work for it
    assert session.patience and session.poll() is None
    choice = network.answer()
    assert session.poll().candidates[:2] == (choice, first)
    assert session.patience is None
    assert session.press("space").commit == choice


def test_space_commits_what_was_shown_though_an_answer_has_come(session, network):
    first = type_keys(session, KEYS).candidates[0]
    session.poll()
    assert network.answer() != first
    assert session.press("space").commit == first
    assert session.poll() is None


def test_a_late_answer_changes_nothing(session, network, clock):
    first = type_keys(session, KEYS).candidates[0]
    session.poll()
    network.answer()
    clock.now += second_opinion.MOMENT + 0.01
    assert session.poll() is None and session.patience is None
    assert session.press("space").commit == first


@pytest.mark.parametrize("keys", [["tab"], ["="], ["=", "-"]])
def test_a_page_that_the_user_moves_in_stays(session, network, keys):
    type_keys(session, KEYS)
    session.poll()
    network.answer()
    type_keys(session, keys)
    assert session.poll() is None


def test_a_newer_key_outdates_the_question(session, network):
    type_keys(session, KEYS)
    session.poll()
    outdated = network.answer()
    type_keys(session, "ma")
    assert session.poll() is None
    assert len(network.waiting.texts[0]) == len(outdated) + 1


def test_the_text_before_is_the_context_until_a_reset(session, network):
    session.composition.context = "我有一个妹妹，"
    type_keys(session, KEYS)
    session.poll()
    assert network.waiting.before == "我有一个妹妹，"
    network.answer()
    session.reset()
    assert not network.answers


def test_a_custom_phrase_stays_first(cli, network, clock):
    assert cli("dict", "add", "老朋友一个", "--keys", KEYS).returncode == 0
    session = open_session()
    with session.composition:
        type_keys(session, KEYS)
        session.poll()
        choice = network.answer()
        assert session.poll().candidates[:2] == ("老朋友一个", choice)


def test_a_missing_extra_is_told_once_and_typing_goes_on(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['torch'] = None\n")
    monkeypatch.syspath_prepend(tmp_path)
    session = open_session(neural_model=str(tmp_path))
    with session.composition:
        deadline = time.monotonic() + 60
        while not (view := type_keys(session, "nihao ")).message:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert view.commit == "你好" and "pip install" in view.message
        assert not type_keys(session, "nihao ").message


def test_without_the_setting_nothing_of_it_is_imported():
    script = (
        "import sys; from imesys.ime.settings import Settings; s = Settings();"
        "s.open_session(s.open_converter(None), chinese=True).press('a'); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "imesys.ime.session" in modules
    assert not any(name in modules for name in ("neural", "rescoring", "second_opinion", "torch"))
