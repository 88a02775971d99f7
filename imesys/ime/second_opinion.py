"""Lets a neural network change the first candidate, within a moment of the last key.

A key only notes the time. All else happens in `poll`, which a front end calls when no key is
waiting, and whose view it draws at once. So Space always commits what is on the screen.
"""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Sequence
from functools import cache, partial

from imesys.conversion.converter import Converter, is_users_word
from imesys.conversion.neural.background import BackgroundRescorer
from imesys.conversion.rescoring import Contest
from imesys.conversion.search import Search, Sentence
from imesys.ime.composition import Composition, reconsider
from imesys.ime.view import View

#: After this many seconds the user may have read the page, so it stays as it is.
MOMENT = 0.25

_SECONDS_BETWEEN_POLLS = 0.01


@cache
def shared_rescorer(model: str) -> BackgroundRescorer:
    """One network serves all the sessions of a process."""
    return BackgroundRescorer(model)


class SecondOpinion:
    """Belongs to one session. `model` is a name or a folder; empty, it is the default model."""

    def __init__(self, converter: Converter, model: str = "") -> None:
        self._is_users = partial(is_users_word, converter)
        self._rescorer = shared_rescorer(model)
        self._preedit = ("", 0)
        self._deadline: float | None = None
        self._contest: Contest | None = None

    @property
    def patience(self) -> float | None:
        """The seconds after which to call `poll`, or None if no answer is awaited."""
        if self._deadline is not None and time.monotonic() > self._deadline:
            self._stop()
        return None if self._deadline is None else _SECONDS_BETWEEN_POLLS

    def start(self) -> None:
        """Begins to load the network. Otherwise the first letter does."""
        self._rescorer.start()

    def follow(self, view: View) -> View:
        """Notes the view that a key or a click has given, and adds the notice of a failure."""
        preedit, self._preedit = self._preedit, (view.preedit, view.caret)
        self._stop()
        if view.preedit:
            self.start()
            # With the same preedit, the user is moving about in the page and has read it.
            if self._preedit != preedit and view.candidates and self._rescorer.is_ready:
                self._deadline = time.monotonic() + MOMENT
        elif not view.message and (notice := self._rescorer.take_notice()):
            return dataclasses.replace(view, message=f"no second opinion: {notice}")
        return view

    def forget(self) -> None:
        """Drops what is kept of the text, as when the focus moves."""
        self._stop()
        self._rescorer.forget()

    def poll(self, composition: Composition) -> View | None:
        """The new view, if the network has just changed the page."""
        return None if self.patience is None else reconsider(composition, self._judge)

    def _judge(self, search: Search, context: str) -> Sequence[Sentence]:
        """The network's choice and then the search's, if it has chosen and they differ."""
        contest = self._contest = self._contest or Contest(search, self._is_users)
        question = contest.question(context)
        gains = self._rescorer.gains(question) if question else []
        if gains is None:
            return ()
        self._stop()
        winners = contest.result(question, gains) if question else []
        if not winners or winners[0].text == contest.sentences[0].text:
            return ()
        return *winners, *search.sentences(2)

    def _stop(self) -> None:
        self._deadline = self._contest = None
