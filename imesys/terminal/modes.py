"""The terminal's modes as the wrapped program sets them, so that they can be undone."""

from collections.abc import Sequence

#: The variable that `imesys run` sets for its program, to the name of the program's terminal.
RUN_MARKER = "IMESYS_RUN"
#: A mode of our own, by which `imesys type` asks `imesys run` for every key. It ends when
#: bracketed paste does, so that the next shell command ends it even after a kill.
OWN_INPUT_METHOD = 7391
#: A mode of our own, by which any program switches to Chinese (set) or English (reset).
CHINESE_INPUT = 7392
SAVING_ALTERNATE_SCREEN = 1049

_ALTERNATE_SCREENS = (47, 1047, SAVING_ALTERNATE_SCREEN)
_CURSOR_KEYS, _AUTOWRAP, _VISIBLE_CURSOR, _PASTE_MARKS = 1, 7, 25, 2004
_MOUSE_AND_FOCUS_REPORTS = (9, 1000, 1002, 1003, 1004, 1005, 1006, 1015, 1016)
_HELD_OUTPUT, _COLOUR_SCHEME_REPORTS, _SIZE_REPORTS = 2026, 2031, 2048
_USUAL = {
    **dict.fromkeys((*_ALTERNATE_SCREENS, *_MOUSE_AND_FOCUS_REPORTS), False),
    **dict.fromkeys((_CURSOR_KEYS, _PASTE_MARKS, _HELD_OUTPUT), False),
    **dict.fromkeys((_COLOUR_SCHEME_REPORTS, _SIZE_REPORTS), False),
    **dict.fromkeys((_AUTOWRAP, _VISIBLE_CURSOR), True),
}


class _KeyboardStack:
    """The flags of the kitty keyboard protocol. Each of the two screens has a stack of them."""

    def __init__(self) -> None:
        self._pushes = 0
        self._bottom_flags = 0

    def note(self, sequence: bytes) -> None:
        """`CSI > flags u` pushes, `CSI < count u` pops, and `CSI = flags ; how u` sets the top."""
        number, how, *_ = *(int(field or 0) for field in sequence[3:-1].split(b";")), 1
        if sequence.startswith(b"\x1b[>"):
            self._pushes += 1
        elif sequence.startswith(b"\x1b[<"):
            self._pushes = max(self._pushes - (number or 1), 0)
        elif not self._pushes:
            old = self._bottom_flags
            self._bottom_flags = {2: old | number, 3: old & ~number}.get(how, number)

    def undo(self) -> bytes:
        pops = b"\x1b[<%du" % self._pushes if self._pushes else b""
        return pops + (b"\x1b[=0u" if self._bottom_flags else b"")


class Modes:
    def __init__(self) -> None:
        self.own_input_method = False
        self._values = dict(_USUAL)
        self._main_keyboard, self._alternate_keyboard = _KeyboardStack(), _KeyboardStack()
        self._language: bool | None = None
        self._modifies_keys = self._forces_paste_marks = False

    @property
    def paste_marks(self) -> bool:
        """Whether the program has asked for bracketed paste."""
        return self._values[_PASTE_MARKS]

    @property
    def alternate_screen(self) -> bool:
        return any(self._values[mode] for mode in _ALTERNATE_SCREENS)

    def note_switch(self, modes: Sequence[int], value: bool) -> None:
        self._values.update((mode, value) for mode in modes if mode in _USUAL)
        if _PASTE_MARKS in modes and not value:
            self._forces_paste_marks = self.own_input_method = False
        if OWN_INPUT_METHOD in modes:
            self.own_input_method = value
        if CHINESE_INPUT in modes:
            self._language = value

    def take_language(self) -> bool | None:
        """True for Chinese or False for English, once, if the program has asked for either."""
        language, self._language = self._language, None
        return language

    def note_keyboard(self, sequence: bytes) -> None:
        """Notes xterm's modifyOtherKeys, or a change of flags in the kitty keyboard protocol."""
        if sequence.endswith(b"m"):
            self._modifies_keys = sequence.endswith((b";1m", b";2m"))
        else:
            stack = self._alternate_keyboard if self.alternate_screen else self._main_keyboard
            stack.note(sequence)

    def force_paste_marks(self, force: bool) -> bytes:
        """Makes the terminal mark pastes even if the program has not asked, or stops that."""
        if force == self._forces_paste_marks:
            return b""
        self._forces_paste_marks = force
        return _switch(_PASTE_MARKS, force or self.paste_marks)

    def undo(self) -> bytes:
        """What puts right the modes that are left on, as by a program that was killed."""
        sequences = self.force_paste_marks(False)
        # A screen's keyboard stack can be reached only while that screen is shown.
        if self.alternate_screen:
            sequences += self._alternate_keyboard.undo()
        elif left_on := self._alternate_keyboard.undo():
            visit = SAVING_ALTERNATE_SCREEN
            sequences += _switch(visit, True) + left_on + _switch(visit, False)
        if self._modifies_keys:
            sequences += b"\x1b[>4m"
        if self._values[_CURSOR_KEYS]:
            sequences += b"\x1b>"  # the keypad's mode, which programs set along with it
        changed = [mode for mode, usual in _USUAL.items() if self._values[mode] != usual]
        sequences += b"".join(_switch(mode, _USUAL[mode]) for mode in changed)
        return sequences + self._main_keyboard.undo()


def _switch(mode: int, value: bool) -> bytes:
    return b"\x1b[?%d%s" % (mode, b"h" if value else b"l")
