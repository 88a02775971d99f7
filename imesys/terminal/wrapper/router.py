"""Decides, for each piece of input, whether it is the program's or the input method's."""

from itertools import pairwise

from imesys.ime.session import Session
from imesys.ime.settings import Settings
from imesys.terminal import bar
from imesys.terminal.keyboard import PASTE_MARK, REPORT, TEXT, TYPED, Piece, name_key
from imesys.terminal.wrapper.screen import Screen

_INTERRUPTS = ("ctrl+c", "ctrl+z", "ctrl+\\")


class Router:
    """Starts in English, where every byte is the program's."""

    def __init__(self, session: Session, settings: Settings, screen: Screen) -> None:
        self._session = session
        self._settings = settings
        self._screen = screen

    def route(self, piece: Piece) -> bytes:
        """The bytes for the program."""
        data, name = piece
        session = self._session
        if name == REPORT:
            return self._screen.filter_report(data)
        if self._screen.modes.own_input_method:
            return self._keep_letters() + data
        if name in session.toggle_keys:
            return self._press(name, data)
        if not session.chinese:
            return data
        if name == PASTE_MARK:
            return self._keep_letters() + (data if self._screen.modes.paste_marks else b"")
        if session.password:
            return data
        if name == TEXT:
            return self._keep_letters() + data
        if name == TYPED:
            return b"".join(
                self._press(key, key.encode())
                for key, next_key in pairwise([*data.decode(), ""])
                if not session.composition.queue(key, next_key)
            )
        if name.startswith("alt+") and len(data) == 2 and self._is_escape_then_key(data):
            key = Piece(data[1:], TYPED if b" " <= data[1:] <= b"~" else name_key(data[1:]))
            return self._press("escape", data[:1]) + self.route(key)
        return self._press(name, data)

    def bar(self, width: int) -> list[bar.Fragment]:
        session = self._session
        if self._screen.modes.own_input_method:
            return []
        if session.is_open:
            return bar.composing_bar(session.view, width)
        if session.chinese and session.password:
            return bar.idle_bar(False, "password: keys pass unchanged", "", width)
        other_mode = "English" if session.chinese else "Chinese"
        hint = f"{bar.key_label(self._settings.toggle_keys)}: {other_mode}"
        return bar.idle_bar(session.chinese, hint, session.message, width)

    def _is_escape_then_key(self, data: bytes) -> bool:
        """A quick Escape and key look like Alt+key. In a shell it is that, but in vim it is not."""
        is_composing = bool(self._session.view.preedit)
        return is_composing or self._screen.modes.alternate_screen or data == b"\x1b:"

    def _press(self, key: str, data: bytes) -> bytes:
        view = self._session.press(key)
        if view.passed is None:
            return view.commit.encode()
        if key in _INTERRUPTS:
            self._session.reset()
        elif key == "escape" and self._settings.escape_to_english:
            self._session.switch(chinese=False)
        return view.commit.encode() + data

    def _keep_letters(self) -> bytes:
        return self._session.flush().commit.encode()
