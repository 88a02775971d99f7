"""A network in a process of its own, so that no key ever waits for it.

A thread would not do: importing torch holds Python's lock for seconds in all. The process reads
one question a line as JSON, and answers with the gains, or with the text of an error.
"""

from __future__ import annotations

import atexit
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from imesys.conversion.rescoring import Question
from imesys.errors import ImesysError

_ANSWERS_KEPT = 64
# The process gives way to the one that handles the keys.
_NICENESS = 5


class BackgroundRescorer:
    """Never downloads, and never blocks. Of the questions that wait, only the newest is scored."""

    def __init__(self, model: str) -> None:
        self._model = model
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self._waiting: Question | None = None
        self._answers: dict[Question, list[float]] = {}
        self._notice = ""
        #: Whether the network is loaded and has not failed.
        self.is_ready = False

    def start(self) -> None:
        """Begins to load the network, unless that was done before."""
        with self._changed:
            if self._thread is None:
                self._thread = threading.Thread(target=self._converse, daemon=True)
                self._thread.start()

    def gains(self, question: Question) -> list[float] | None:
        """The answer if it has come. Otherwise this question is the next to be scored."""
        with self._changed:
            answer = self._answers.get(question)
            self._waiting = question if answer is None else None
            self._changed.notify()
        return answer

    def drop_question(self) -> None:
        with self._changed:
            self._waiting = None

    def forget(self) -> None:
        """Drops the answers too, since their questions hold what was typed."""
        with self._changed:
            self._waiting, self._answers = None, {}

    def take_notice(self) -> str:
        """Why there is no network, if there is none. It is given once."""
        with self._changed:
            notice, self._notice = self._notice, ""
        return notice

    def _converse(self) -> None:
        try:
            with _launch(self._model) as process:
                atexit.register(process.kill)
                assert process.stdin and process.stdout
                _read_reply(process.stdout)
                self.is_ready = True
                while True:
                    self._answer_next(process.stdin, process.stdout)
        except ImesysError as error:
            notice = str(error)
        except (OSError, ValueError):
            notice = "the neural model has stopped; to see why, run: imesys convert --neural nihao"
        with self._changed:
            self.is_ready, self._notice = False, notice

    def _answer_next(self, questions: IO[bytes], replies: IO[bytes]) -> None:
        with self._changed:
            while not (question := self._waiting) or question in self._answers:
                self._changed.wait()
            answers = self._answers  # `forget` replaces it, and so drops this answer too
        questions.write(json.dumps(question).encode() + b"\n")
        questions.flush()
        gains = _read_reply(replies)
        with self._changed:
            answers[question] = gains
            if self._waiting == question:
                self._waiting = None
            if len(answers) > _ANSWERS_KEPT:
                del answers[next(iter(answers))]


def _launch(model: str) -> subprocess.Popen[bytes]:
    # The process finds its modules where this one does: -P keeps the current folder out.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, model],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "HF_HUB_OFFLINE": "1"},
    )


def _read_reply(replies: IO[bytes]) -> list[float]:
    reply: list[float] | str = json.loads(replies.readline())
    if isinstance(reply, str):
        raise ImesysError(reply)
    return reply


def _serve(model: str) -> None:
    from imesys.conversion.neural.loading import load_rescorer

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # it ends when its input does
    with suppress(AttributeError):  # Windows has no such call
        os.nice(_NICENESS)
    replies, sys.stdout = sys.stdout, sys.stderr  # a library's chatter must not pass for a reply
    try:
        rescorer = load_rescorer(model, download=False)
        print("[]", file=replies, flush=True)
        for line in sys.stdin:
            before, texts, after = json.loads(line)
            gains = rescorer.gains([Question(before, tuple(texts), after)])[0]
            print(json.dumps(gains), file=replies, flush=True)
    except ImesysError as error:
        print(json.dumps(str(error)), file=replies, flush=True)


if __name__ == "__main__":
    _serve(sys.argv[1])
