"""Keeps a terminal's bottom row for the bar while a program draws on the rows above it.

The program is told of one row fewer, and a scroll region ends there. Its output is not
emulated, so scrollback, images and every other feature stay the terminal's own; only the few
sequences that could reach the bottom row are rewritten or noted.
"""

import re

from imesys.terminal.modes import SAVING_ALTERNATE_SCREEN, Modes
from imesys.terminal.wrapper.saved_cursor import QUESTION, RESTORES, SAVES, SavedCursor

_FEWEST_ROWS = 3
_HARD_RESET, _SOFT_RESET = b"\x1bc", b"\x1b[!p"
_NO_REGION = b"\x1b[r"
_ERASE_BELOW = b"\r\x1b[J"
_DOWN_OR_SCROLL, _UP = b"\x1bD", b"\x1b[A"
_PLAIN, _ASCII_GLYPHS, _CANCEL_STRING = b"\x1b[m", b"\x1b(B", b"\x18"

_WATCHED = re.compile(
    rb"""\x1b(?: [78c] | \[ (?: (?:1;1)?H\x1b\[0?J | !p | [su] | 6n | [<>=][0-9]{0,9}(?:;[0-9]?)?u
    | >4;?[0-9]?m | (?P<private>\?)? (?P<numbers>[0-9;]{0,64}) (?P<final>[rJHfdhl]) ))""",
    re.VERBOSE,
)
_UNFINISHED = re.compile(rb"\x1b(?:\[[0-?]{0,64}[ -/]{0,2}|[ -/]{0,2})")
_STRING_START = re.compile(rb"\x1b[]P_^Xk]")
_STRING_END = re.compile(rb"[\x07\x18\x1a]")
_PART_OF_CHARACTER = re.compile(
    rb"(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})\Z"
)
# The size in cells (8), in pixels (4), or in both (48). Each gives the height before the width.
_SIZE_REPORT = re.compile(rb"\x1b\[(4|8|48);([0-9]{1,9}(?:;[0-9]{1,9}){1,3})t")


class Screen:
    """Each method returns the bytes to send to the terminal. `rows` are the program's."""

    def __init__(self, terminal_rows: int) -> None:
        self.modes = Modes()
        self.cursor = SavedCursor()
        self._set_rows(terminal_rows)
        self._bar: bytes | None = None
        self._unfinished = self._last_bytes = b""
        self._in_string = False
        self._last_save = 0

    @property
    def can_draw(self) -> bool:
        """False in the middle of something that the program is sending."""
        in_character = _PART_OF_CHARACTER.search(self._last_bytes)
        return self.cursor.can_borrow and not (self._in_string or in_character)

    def reserve(self, terminal_rows: int) -> bytes:
        """Takes the bottom row: at the start, and after a resize, which may move the old bar."""
        self._set_rows(terminal_rows)
        self._bar = None
        return self._make_room(below=_ERASE_BELOW)

    def release(self) -> bytes:
        """Gives the row back, and undoes what the program has left on."""
        undo = _CANCEL_STRING * self._in_string + self.modes.undo()
        self.modes, self._in_string = Modes(), False
        return undo + self.cursor.borrow(_NO_REGION + self._clear_bar()) + _PLAIN

    def draw(self, bar: bytes, *, paste_marks: bool) -> bytes:
        output = self.modes.force_paste_marks(paste_marks)
        if bar != self._bar and self._has_bar:
            output += self.cursor.borrow(self._margins() + self._clear_bar() + _ASCII_GLYPHS + bar)
        self._bar = bar
        return output

    def filter(self, data: bytes) -> bytes:
        """The program's output, made safe for the bottom row."""
        data, self._unfinished = self._unfinished + data, b""
        last_escape = data.rfind(b"\x1b")
        if last_escape >= 0 and _UNFINISHED.fullmatch(data, last_escape):
            data, self._unfinished = data[:last_escape], data[last_escape:]
            last_escape = data.rfind(b"\x1b")
        if last_escape >= 0:
            self._in_string = bool(_STRING_START.match(data, last_escape))
        if self._in_string:
            self._in_string = not _STRING_END.search(data, max(last_escape, 0))
        self._last_bytes = (self._last_bytes + data[-3:])[-3:]
        if last_escape < 0:
            return data
        self._last_save = max(map(data.rfind, SAVES))
        return _WATCHED.sub(self._rewrite, data)

    def filter_report(self, report: bytes) -> bytes:
        """What the program should get of a reply from the terminal."""
        if self.cursor.take_answer(report):
            return b""
        if found := _SIZE_REPORT.fullmatch(report):
            sizes = [int(size) for size in found[2].split(b";")]
            sizes[0] = self.pixel_height(sizes[0]) if found[1] == b"4" else self.rows
            sizes[2:3] = map(self.pixel_height, sizes[2:3])
            return b"\x1b[%s;%st" % (found[1], b";".join(b"%d" % size for size in sizes))
        return report

    def pixel_height(self, of_terminal: int) -> int:
        """The program's share of it. Image viewers divide that by the rows, for a cell's height."""
        return of_terminal * self.rows // (self.rows + self._has_bar)

    def _set_rows(self, terminal_rows: int) -> None:
        self._has_bar = terminal_rows >= _FEWEST_ROWS
        self.rows = terminal_rows - self._has_bar
        self._region = (1, self.rows)

    def _rewrite(self, found: re.Match[bytes]) -> bytes:
        sequence, final = found[0], found["final"]
        if final is None:
            return self._rewrite_fixed(sequence, found.start())
        numbers = [int(number or 0) for number in found["numbers"].split(b";")]
        if final == b"J":
            self._bar = None
            return self._hide_bar() + sequence if numbers[0] == 2 else sequence
        if found["private"]:
            return self._switch(sequence, numbers, final == b"h") if final in b"hl" else sequence
        if final == b"r":
            top, bottom = max(numbers[0], 1), min([*numbers, 0][1] or self.rows, self.rows)
            if top >= bottom:
                return b""
            self._region = top, bottom
            return self._margins()
        if final in b"Hfd" and numbers[0] > self.rows:
            return b"\x1b[%d" % self.rows + sequence[2:].lstrip(b"0123456789")
        return sequence

    def _rewrite_fixed(self, sequence: bytes, offset: int) -> bytes:
        if sequence in SAVES:
            return sequence + self.cursor.after_save(ask=offset == self._last_save)
        if sequence in RESTORES:
            return sequence + self.cursor.after_restore(self.rows)
        if sequence in (_HARD_RESET, _SOFT_RESET):
            if sequence == _HARD_RESET:
                self.modes = Modes()
            self.cursor.note_reset()
            self._region = (1, self.rows)
            return self._hide_bar() + sequence + self.cursor.borrow(self._margins())
        if sequence.endswith(b"J"):  # from the top left, which is the whole screen
            return self._hide_bar() + sequence
        if sequence == QUESTION:
            self.cursor.note_question()
        else:
            self.modes.note_keyboard(sequence)
        return sequence

    def _switch(self, sequence: bytes, modes: list[int], value: bool) -> bytes:
        was_alternate = self.modes.alternate_screen
        self.modes.note_switch(modes, value)
        if was_alternate == self.modes.alternate_screen:
            return sequence
        if not was_alternate:
            return self._hide_bar() + sequence
        self._bar = None
        # After a resize, the main screen's cursor may come back on the bottom row.
        if SAVING_ALTERNATE_SCREEN in modes and self.cursor.can_borrow:
            return sequence + self._make_room()
        return sequence

    def _make_room(self, below: bytes = b"") -> bytes:
        """Scrolls if the cursor is on the bottom row, and does `below` on the row under it."""
        aside = self.cursor.borrow
        if not self._has_bar:
            return aside(_NO_REGION)
        return aside(_NO_REGION) + _DOWN_OR_SCROLL + aside(below) + _UP + aside(self._margins())

    def _hide_bar(self) -> bytes:
        """Terminals keep a screen that is cleared or left, and the bar must not be on it."""
        self._bar = None
        return self.cursor.borrow(self._clear_bar()) if self.cursor.can_borrow else b""

    def _margins(self) -> bytes:
        return b"\x1b[%d;%dr" % self._region

    def _clear_bar(self) -> bytes:
        """Also leaves origin mode, in which the row is out of reach; a restore brings it back."""
        return b"\x1b[?6l\x1b[%d;1H\x1b[m\x1b[2K" % (self.rows + 1) if self._has_bar else b""
