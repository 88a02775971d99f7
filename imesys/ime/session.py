"""One place to type in: Chinese or English, and what is on show there."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from imesys.ime.composition import Composition
from imesys.ime.view import View

if TYPE_CHECKING:
    from imesys.ime.second_opinion import SecondOpinion


class Session:
    """What every front end keeps around a composition. Each method returns the view to act on."""

    def __init__(
        self,
        composition: Composition,
        toggle_keys: Collection[str],
        *,
        chinese: bool,
        opinion: SecondOpinion | None = None,
    ) -> None:
        self.composition = composition
        self.toggle_keys = toggle_keys
        self.chinese = chinese
        self.password = False
        self.view = View()
        #: It outlasts its key, up to the next composition, so that it can be read.
        self.message = ""
        self._opinion = opinion
        if opinion and chinese:
            opinion.start()

    @property
    def converts(self) -> bool:
        """Whether keys are the input method's. Otherwise they all pass unchanged."""
        return self.chinese and not self.password

    @property
    def is_open(self) -> bool:
        return bool(self.view.preedit or self.view.candidates)

    @property
    def patience(self) -> float | None:
        """If not None: call `poll` when so many seconds have passed without a key."""
        return self._opinion.patience if self._opinion else None

    def poll(self) -> View | None:
        """The new view, if the second opinion has reordered the page. Draw it at once."""
        view = self._opinion.poll(self.composition) if self._opinion else None
        return self._show(view) if view else None

    def press(self, key: str) -> View:
        if key in self.toggle_keys:
            return self.switch(not self.chinese)
        return self._show(self.composition.press(key)) if self.converts else View(passed=key)

    def switch(self, chinese: bool) -> View:
        """Sets the mode. Keys that were being composed are committed as typed."""
        view = self.flush()
        self.chinese, self.message = chinese, ""
        return view

    def set_password(self, password: bool) -> None:
        """At a password prompt keys pass unchanged, and what was typed ahead is dropped."""
        if password and not self.password:
            self.reset()
        self.password = password

    def select(self, index: int) -> View:
        return self._show(self.composition.select(index))

    def turn_page(self, step: int) -> View:
        return self._show(self.composition.turn_page(step))

    def flush(self) -> View:
        """Before text that the composition will not see, and after which its context is stale."""
        view = self._show(self.composition.flush())
        self.composition.context = ""
        return view

    def reset(self) -> View:
        if self._opinion:
            self._opinion.forget()
        return self._show(self.composition.reset())

    def refresh(self) -> View:
        """Fits the page anew, as after a change of width."""
        return self._show(self.composition.view())

    def _show(self, view: View) -> View:
        self.view = view = self._opinion.follow(view) if self._opinion else view
        self.message = view.message or ("" if view.preedit else self.message)
        return view
