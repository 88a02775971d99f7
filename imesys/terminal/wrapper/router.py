"""Decides, for each piece of input, whether it is the program's or the input method's."""

from itertools import pairwise

from imesys.ime.composition import LazyComposition
from imesys.ime.settings import Settings
from imesys.ime.view import View
from imesys.terminal import bar
from imesys.terminal.keyboard import PASTE_MARK, REPORT, TEXT, TYPED, Piece, name_key
from imesys.terminal.wrapper.screen import Screen

_INTERRUPTS = ("ctrl+c", "ctrl+z", "ctrl+\\")


class Router:
    """Starts in English, where every byte is the program's."""

    def __init__(self, composition: LazyComposition, settings: Settings, screen: Screen) -> None:
        self.chinese = False
        self._composition = composition
        self._settings = settings
        self._screen = screen
        self._view = View()
        self._message = ""
        self._password = False

    def set_password(self, password: bool) -> None:
        """At a password prompt keys pass unchanged, and what was typed ahead is dropped."""
        if password and not self._password:
            self._drop_composition()
        self._password = password

    def route(self, piece: Piece) -> bytes:
        """The bytes for the program."""
        data, name = piece
        if name == REPORT:
            return self._screen.filter_report(data)
        if self._screen.modes.own_input_method:
            return self._keep_letters() + data
        if name in self._settings.toggle_keys:
            self.chinese, self._message = not self.chinese, ""
            return self._keep_letters()
        if not self.chinese:
            return data
        if name == PASTE_MARK:
            return self._keep_letters() + (data if self._screen.modes.paste_marks else b"")
        if self._password:
            return data
        if name == TEXT:
            return self._keep_letters() + data
        if name == TYPED:
            return b"".join(
                self._press(key, key.encode())
                for key, next_key in pairwise([*data.decode(), ""])
                if not self._composition.queue(key, next_key)
            )
        if name.startswith("alt+") and len(data) == 2 and self._is_escape_then_key(data):
            key = Piece(data[1:], TYPED if b" " <= data[1:] <= b"~" else name_key(data[1:]))
            return self._press("escape", data[:1]) + self.route(key)
        return self._press(name, data)

    def bar(self, width: int) -> list[bar.Fragment]:
        if self._screen.modes.own_input_method:
            return []
        if self._view.preedit or self._view.candidates:
            return bar.composing_bar(self._view, width)
        if self.chinese and self._password:
            return bar.idle_bar(False, "password: keys pass unchanged", "", width)
        other_mode = "English" if self.chinese else "Chinese"
        hint = f"{bar.key_label(self._settings.toggle_keys)}: {other_mode}"
        return bar.idle_bar(self.chinese, hint, self._message, width)

    def refit(self) -> None:
        self._view = self._composition.view()

    def _is_escape_then_key(self, data: bytes) -> bool:
        """A quick Escape and key look like Alt+key. In a shell it is that, but in vim it is not."""
        return bool(self._view.preedit) or self._screen.modes.alternate_screen or data == b"\x1b:"

    def _press(self, key: str, data: bytes) -> bytes:
        view = self._view = self._composition.press(key)
        # A message outlasts its key, up to the next composition, so that it can be read.
        self._message = view.message or ("" if view.preedit else self._message)
        if view.passed is None:
            return view.commit.encode()
        if key in _INTERRUPTS:
            self._drop_composition()
        elif key == "escape" and self._settings.escape_to_english:
            self.chinese = False
        return view.commit.encode() + data

    def _keep_letters(self) -> bytes:
        return self._press("enter", b"")

    def _drop_composition(self) -> None:
        self._composition.press("escape")
        self._view = View()
