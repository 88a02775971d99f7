"""Decides, for each piece of input, whether it is the program's or the input method's."""

from itertools import pairwise

from imesys.ime.session import Session
from imesys.ime.settings import Settings
from imesys.terminal import bar
from imesys.terminal.keyboard import (
    PASTE_END,
    PASTE_MARK,
    PASTE_START,
    REPORT,
    TEXT,
    TYPED,
    Piece,
    name_key,
)
from imesys.terminal.wrapper.insert_mode import InsertMode
from imesys.terminal.wrapper.screen import Screen

_INTERRUPTS = ("ctrl+c", "ctrl+z", "ctrl+\\")


class Router:
    """Starts in English, where every byte is the program's."""

    def __init__(self, session: Session, settings: Settings, screen: Screen) -> None:
        self._session = session
        self._settings = settings
        self._screen = screen
        self._insert_mode = InsertMode()
        #: Whether it was the end of an insert that switched to English, and not the user.
        self._resumes = False

    def route(self, piece: Piece) -> bytes:
        """The bytes for the program."""
        data, name = piece
        session = self._session
        if name == REPORT:
            return self._screen.filter_report(data)
        if self._screen.modes.own_input_method:
            return self._keep_letters() + data
        if name in session.toggle_keys:
            return self._switch(not session.chinese)
        if not session.chinese:
            if self._screen.modes.alternate_screen:
                for key in _keys_of(piece):
                    self._insert_mode.note_key(key)
            return data
        if name == PASTE_MARK:
            return self._keep_letters() + (data if self._screen.modes.paste_marks else b"")
        if session.password:
            return data
        if name == TEXT or (piece.is_keypad_mark and not session.is_open):
            return self._keep_letters() + data
        if name == TYPED:
            return b"".join(
                self._press(key, key.encode())
                for key, next_key in pairwise([*data.decode(), ""])
                if not session.composition.queue(key, next_key)
            )
        if name.startswith("alt+") and len(data) == 2 and self._is_escape_then_key(data):
            rest = Piece(data[1:], TYPED if b" " <= data[1:] <= b"~" else name_key(data[1:]))
            return self._press("escape", data[:1]) + self.route(rest)
        return self._press(name, data)

    def follow(self, output: bytes) -> bytes:
        """Switches the mode if the program's output calls for it. Returns bytes for the program."""
        modes, session = self._screen.modes, self._session
        if (chinese := modes.take_language()) is not None:
            return self._switch(chinese)
        if not modes.alternate_screen:
            self._insert_mode, self._resumes = InsertMode(), False
            return b""
        was_on = self._insert_mode.is_on
        self._insert_mode.note_output(output, self._screen.rows)
        if self._insert_mode.is_on:
            return self._switch(chinese=True) if self._resumes else b""
        has_left = was_on and session.chinese and not session.is_open
        return self._leave_insert() if has_left else b""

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
        commit = self._as_text(view.commit)
        if view.passed is None:
            if commit:
                self._insert_mode.note_key(TEXT)
            return commit
        if key in _INTERRUPTS:
            self._session.reset()
        was_on = self._insert_mode.is_on
        self._insert_mode.note_key(key)
        # A shell's Ctrl+C only drops the line, and the next one may be Chinese too.
        is_escape = key == "escape" or (key == "ctrl+c" and self._screen.modes.alternate_screen)
        if is_escape or (was_on and not self._insert_mode.is_on):
            commit += self._leave_insert()
        return commit + data

    def _leave_insert(self) -> bytes:
        if not self._settings.escape_to_english:
            return b""
        commit = self._switch(chinese=False)
        self._resumes = self._settings.insert_to_chinese and self._screen.modes.alternate_screen
        return commit

    def _switch(self, chinese: bool) -> bytes:
        self._resumes = False
        if chinese == self._session.chinese:
            return b""
        return self._as_text(self._session.switch(chinese).commit)

    def _keep_letters(self) -> bytes:
        return self._as_text(self._session.flush().commit)

    def _as_text(self, commit: str) -> bytes:
        """The line ends and tabs of a custom phrase must not run or complete a command."""
        if "\n" not in commit and "\t" not in commit:
            return commit.encode()
        if self._screen.modes.paste_marks:
            return PASTE_START + commit.replace("\n", "\r").encode() + PASTE_END
        return commit.replace("\n", " ").replace("\t", " ").encode()


def _keys_of(piece: Piece) -> list[str]:
    """The keys as an editor takes them: there Alt+key is a quick Escape and the key."""
    data, name = piece
    if name.startswith("alt+") and len(data) == 2:
        return ["escape", name.removeprefix("alt+")]
    return [*data.decode()] if name == TYPED else [name]
