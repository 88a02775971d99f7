"""A network in a process of its own, so that no key ever waits for it.

A thread would not do: importing torch holds Python's lock for seconds in all. The process, which
is `worker.py`, reads a question a line as JSON. It replies to each, in order, with the gains, with
null if a newer question has outdated it, or with the text of an error.
"""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import IO

from imesys.conversion.rescoring import Question
from imesys.errors import ImesysError

_ANSWERS_KEPT = 64
# So few fit in a pipe, so that writing one never waits for the process.
_MOST_OPEN_QUESTIONS = 4


class BackgroundRescorer:
    """Never downloads, and never blocks. A new question breaks off the work on the one before."""

    def __init__(self, model: str) -> None:
        self._model = model
        self._lock = threading.Lock()
        self._has_started = False
        self._pipe: IO[bytes] | None = None
        #: Those that await a reply. None stands for one that was forgotten.
        self._open: deque[Question | None] = deque()
        self._answers: dict[Question, list[float]] = {}
        self._notice = ""

    @property
    def is_ready(self) -> bool:
        """Whether the network is loaded and has not failed."""
        return self._pipe is not None

    def start(self) -> None:
        """Begins to load the network, unless that was done before."""
        with self._lock:
            if not self._has_started:
                self._has_started = True
                threading.Thread(target=self._listen, daemon=True).start()

    def gains(self, question: Question) -> list[float] | None:
        """The answer if it has come. Otherwise the question is asked, if it is not open already."""
        with self._lock:
            answer = self._answers.get(question)
            is_new = answer is None and not (self._open and self._open[-1] == question)
            if self._pipe and is_new and len(self._open) < _MOST_OPEN_QUESTIONS:
                self._open.append(question)
                with suppress(OSError):  # the listener reports that the process has ended
                    self._pipe.write(json.dumps(question).encode() + b"\n")
                    self._pipe.flush()
        return answer

    def forget(self) -> None:
        """Drops all questions and answers, since they hold what was typed."""
        with self._lock:
            self._open, self._answers = deque([None] * len(self._open)), {}

    def take_notice(self) -> str:
        """Why there is no network, if there is none. It is given once."""
        with self._lock:
            notice, self._notice = self._notice, ""
        return notice

    def _listen(self) -> None:
        notice = "the neural model has stopped; to see why, run: imesys convert --neural nihao"
        with suppress(OSError, ValueError), _launch(self._model) as process:
            atexit.register(process.kill)
            assert process.stdout
            try:
                _read_reply(process.stdout)
                self._pipe = process.stdin
                while True:
                    self._keep(_read_reply(process.stdout))
            except ImesysError as error:
                notice = str(error)
            finally:
                with self._lock:
                    self._pipe = None
        with self._lock:
            self._notice = notice

    def _keep(self, gains: list[float] | None) -> None:
        with self._lock:
            if (question := self._open.popleft()) and gains:
                self._answers[question] = gains
            if len(self._answers) > _ANSWERS_KEPT:
                del self._answers[next(iter(self._answers))]


def _launch(model: str) -> subprocess.Popen[bytes]:
    # Threads that spin while they wait would take the cores from the user's programs.
    env = {"OMP_WAIT_POLICY": "PASSIVE", **os.environ, "HF_HUB_OFFLINE": "1"}
    # The process finds its modules where this one does: -P keeps the current folder out.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.worker", model],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=env | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )


def _read_reply(replies: IO[bytes]) -> list[float] | None:
    reply: list[float] | str | None = json.loads(replies.readline())
    if isinstance(reply, str):
        raise ImesysError(reply)
    return reply
