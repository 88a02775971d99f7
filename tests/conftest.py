import argparse
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import imesys

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A run in the background ignores these, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
for name in {"SIGHUP", "SIGQUIT"} & set(dir(signal)):
    signal.signal(getattr(signal, name), signal.SIG_DFL)

ROOT = Path(__file__).resolve().parent.parent


def pytest_make_parametrize_id(val, argname):
    """Bytes make unreadable test names, and gzip's differ between xdist's workers."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Every test gets its own history and settings, and never touches the developer's."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("IMESYS_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """Third-party corpora and sample files, which the repository cannot hold."""
    folder = Path(os.environ.get("IMESYS_DATA", ROOT.parent / "shared"))
    if not folder.is_dir():
        pytest.skip("no data folder; set IMESYS_DATA")
    return folder


@pytest.fixture(scope="session")
def cli():
    """Runs `imesys ARGS...` in a process of its own. Input is text or bytes; output is text."""

    def run(*args, input="", env=None, cwd=None):
        done = subprocess.run(
            [sys.executable, "-m", "imesys", *map(str, args)],
            input=input.encode() if isinstance(input, str) else input,
            capture_output=True,
            env={**os.environ, **(env or {})},
            cwd=cwd,
            timeout=300,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        return done

    return run


@pytest.fixture(scope="session")
def parsers():
    """The argument parser of every command and subcommand, by the words that call it."""
    from imesys.commands import main

    def with_subcommands(parser):
        yield parser
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                for child in action.choices.values():
                    yield from with_subcommands(child)

    return {
        parser.prog: parser
        for name in main._COMMANDS
        for part in main._PARTS.get(name, [None])
        for parser in with_subcommands(main.command_parser(name, part))
    }


class Typist:
    """Presses keys, and keeps the text that an application would end up with."""

    def __init__(self, converter=None, **options):
        self.composition = imesys.Composition(converter, **options)
        self.text = ""
        self.messages = []

    def press(self, *keys):
        for key in keys:
            self.view = view = self.composition.press(key)
            passed = {"space": " ", "enter": "\n", None: ""}.get(view.passed, view.passed)
            self.text += view.commit + (passed if len(passed) <= 1 else f"<{passed}>")
            self.messages += filter(None, [view.message])
        return self.view

    def type(self, keys):
        self.press(*keys)
        return self.text

    def page(self, keys):
        """The first page for some keys, at the start of a line."""
        self.composition.context = ""
        candidates = self.press(*keys).candidates
        self.press("escape")
        return candidates

    def highlight(self, text):
        while self.view.candidates[self.view.highlighted] != text:
            before = self.view
            assert self.press("tab") != before, f"{text} is not a candidate"

    def pick(self, keys, *texts):
        self.press(*keys)
        for text in texts:
            self.highlight(text)
            self.press("space")


@pytest.fixture(scope="session")
def new_typist():
    return Typist


@pytest.fixture
def typist():
    return Typist()
