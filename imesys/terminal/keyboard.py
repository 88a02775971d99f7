"""Cuts what a terminal sends into keys, pastes and reports, without changing a byte."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from imesys.errors import InputError
from imesys.ime.bindings import KEY_NAMES

# The names of what is not one key.
TYPED = "<typed>"  # a run of printable ASCII
TEXT = "<text>"  # pasted, or from a desktop input method
PASTE_MARK = "<paste mark>"
REPORT = "<report>"  # the mouse, a reply to a query, a key's release, an unknown sequence

# How long the rest of a sequence may take. Escape and Alt+O are keys in their own right.
_SECONDS_FOR_KEY = 0.04
_SECONDS_FOR_SEQUENCE = 0.5
_SECONDS_FOR_PASTE = 5.0

PASTE_START, PASTE_END = b"\x1b[200~", b"\x1b[201~"
_PIECE = re.compile(
    rb"""(?P<typed>[ -~]+) | (?P<text>[\x80-\xff]+)
    | (?P<string>\x1b(?:\][0-9] | P[0-9>!$+=] | _G))
    | (?P<unfinished>\x1b(?:\[M.{0,2} | \[\[ | \[[0-?]{0,200}[ -/]{0,2} | O[0-9;]{0,4} | [\]P_])?\Z)
    | \x1b\[M... | \x1b\[\[[A-E] | \x1b\[[0-?]{0,200}[ -/]{0,2}[@-~] | \x1bO[0-9;]{0,4}[@-~]
    | \x1b[ -~\x7f\r\t] | .""",
    re.VERBOSE | re.DOTALL,
)
_STRING_END = re.compile(rb"\x07|\x1b\\")
_KEY_SEQUENCE = re.compile(r"\x1b[\[O]([0-9:;]*)([A-Zu~])")

_BY_LETTER = {
    **dict(zip("ABCDHF", ("up", "down", "right", "left", "home", "end"), strict=True)),
    **{letter: f"f{i}" for i, letter in enumerate("PQRS", 1)},
}
_BY_NUMBER = {
    **dict(enumerate(("home", "insert", "delete", "end", "pageup", "pagedown", "home", "end"), 1)),
    **{n: f"f{i}" for i, n in enumerate((11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24), 1)},
}
#: Keys that every terminal sends alike, and the Linux console's own.
_BY_BYTES = {
    **{chr(code): f"ctrl+{chr(code + 96)}" for code in range(1, 27)},
    **{chr(code): f"ctrl+{chr(code + 64)}" for code in range(28, 32)},
    **KEY_NAMES,
    **{f"\x1b[[{letter}": f"f{i}" for i, letter in enumerate("ABCDE", 1)},
    "\0": "ctrl+space",
    "\x1b[Z": "shift+tab",
    "\x1b\t": "shift+tab",
}
#: The keypad in application mode, by the letter after ESC O, and in the kitty protocol.
_KEYPAD_BY_LETTER = {
    "M": "enter",
    "X": "=",
    **dict(zip("jklmnopqrstuvwxy", "*+,-./0123456789", strict=True)),
}
_KEYPAD_BY_CODE = dict(
    enumerate(
        (
            *(*"0123456789./*-+", "enter", "=", ",", "left", "right", "up", "down"),
            *("pageup", "pagedown", "home", "end", "insert", "delete"),
        ),
        57399,
    )
)
_SHIFT, _ALT, _CTRL, _SUPER, _CAPS_LOCK = 1, 2, 4, 8, 64
_RELEASE = 3
_FIRST_PRIVATE_CODE = 0xE000  # the kitty protocol's codes for Shift itself, media keys and so on


class Piece(NamedTuple):
    data: bytes
    name: str

    @property
    def is_keypad_mark(self) -> bool:
        """The keypad's decimal point is never Chinese punctuation."""
        return self.name in (".", ",") and self.data.startswith((b"\x1bO", b"\x1b[574"))


class Keyboard:
    """Keeps an unfinished sequence until its rest comes, or until `give_up`."""

    def __init__(self) -> None:
        self._rest = b""
        self._in_paste = self._in_string = False

    @property
    def patience(self) -> float | None:
        """The seconds of silence after which to call `give_up`, if anything is unfinished."""
        if self._in_paste:
            return _SECONDS_FOR_PASTE
        if self._in_string or self._rest.startswith(b"\x1b[") or len(self._rest) > 2:
            return _SECONDS_FOR_SEQUENCE
        return _SECONDS_FOR_KEY if self._rest else None

    def give_up(self) -> list[Piece]:
        rest, self._rest = self._rest, b""
        name = TEXT if self._in_paste else REPORT if self._in_string else name_key(rest)
        self._in_paste = self._in_string = False
        return [Piece(rest, name)] if rest else []

    def feed(self, data: bytes) -> list[Piece]:
        data, self._rest = self._rest + data, b""
        return [piece for piece in self._cut(data) if piece.data]

    def _cut(self, data: bytes) -> Iterator[Piece]:
        start = 0
        while start < len(data):
            if self._in_paste:
                if (end := data.find(PASTE_END, start)) < 0:
                    yield Piece(self._hold_back(data[start:], PASTE_END), TEXT)
                    return
                yield from (Piece(data[start:end], TEXT), Piece(PASTE_END, PASTE_MARK))
                start, self._in_paste = end + len(PASTE_END), False
            elif self._in_string:
                if not (found := _STRING_END.search(data, start)):
                    yield Piece(self._hold_back(data[start:], b"\x1b"), REPORT)
                    return
                yield Piece(data[start : found.end()], REPORT)
                start, self._in_string = found.end(), False
            else:
                found = _PIECE.match(data, start)
                assert found is not None
                start = found.end()
                if found.lastgroup == "unfinished":
                    self._rest = found[0]
                else:
                    yield Piece(found[0], self._name(found))

    def _name(self, found: re.Match[bytes]) -> str:
        self._in_paste = found[0] == PASTE_START
        self._in_string = found.lastgroup == "string"
        if found[0] in (PASTE_START, PASTE_END):
            return PASTE_MARK
        names = {"typed": TYPED, "text": TEXT, "string": REPORT}
        return names[found.lastgroup] if found.lastgroup else name_key(found[0])

    def _hold_back(self, data: bytes, ending: bytes) -> bytes:
        """`data` without a last few bytes that may be the start of `ending`."""
        start = data.rfind(b"\x1b")
        if start >= 0 and ending.startswith(data[start:]):
            data, self._rest = data[:start], data[start:]
        return data


def name_key(data: bytes) -> str:
    """The key that `data` stands for, in the usual, xterm's or the kitty protocol's spelling."""
    text = data.decode("latin-1")
    if text in _BY_BYTES:
        return _BY_BYTES[text]
    if len(text) == 2:
        return f"alt+{KEY_NAMES.get(text[1], text[1])}"
    if text.startswith("\x1bO") and text[2:] in _KEYPAD_BY_LETTER:
        return _KEYPAD_BY_LETTER[text[2:]]
    if not (found := _KEY_SEQUENCE.fullmatch(text)):
        return REPORT
    fields = [[int(n or 0) for n in field.split(":")] for field in found[1].split(";")]
    codes, (modifiers, *event), typed, *_ = *fields, [0], [0]
    modifiers = max(modifiers - 1, 0)
    if event == [_RELEASE] or modifiers & _SUPER:
        return REPORT
    if found[2] == "u":
        return _name_code(codes, modifiers, typed[0])
    if found[2] == "~" and codes == [27]:
        return _name_code(typed, modifiers, typed[0])
    name = _BY_NUMBER.get(codes[0]) if found[2] == "~" else _BY_LETTER.get(found[2])
    # A cursor report, such as CSI 5;9 R, also ends in a key's letter.
    if not name or (found[2] != "~" and codes[0] > 1) or (found[2] == "R" and found[1]):
        return REPORT
    return _prefix(modifiers) + name


def sequences(key: str) -> list[bytes]:
    """What terminals send for a key by default; nothing if they cannot tell it from another."""
    known = [
        *_BY_BYTES,
        *(f"\x1b{chr(code)}" for code in range(0x20, 0x7F) if chr(code) not in "[O"),
        *(f"\x1b{start}{letter}" for letter in _BY_LETTER for start in "O["),
        *(f"\x1b[{number}~" for number in _BY_NUMBER),
        *(f"\x1b[1;{bits}{letter}" for letter in _BY_LETTER for bits in range(2, 9)),
        *(f"\x1b[{number};{bits}~" for number in _BY_NUMBER for bits in range(2, 9)),
    ]
    return [data for text in known if name_key(data := text.encode()) == key]


def check_terminal_key(key: str) -> None:
    if not sequences(key) and len(key) > 1:
        raise InputError(f"terminals cannot tell {key!r} from another key")


def _name_code(codes: list[int], modifiers: int, typed: int) -> str:
    """`codes` is the key's character, and perhaps its shifted one; `typed` is its text."""
    if codes[0] in _KEYPAD_BY_CODE:
        return _prefix(modifiers & ~_SHIFT) + _KEYPAD_BY_CODE[codes[0]]
    if not 0 < codes[0] < _FIRST_PRIVATE_CODE:
        return REPORT
    key = chr(codes[0])
    if key in KEY_NAMES:
        return _prefix(modifiers) + KEY_NAMES[key]
    if key == "[" and _prefix(modifiers) == "ctrl+":
        return "escape"  # as it is where a terminal cannot tell them apart
    if modifiers & (_ALT | _CTRL):
        return _prefix(modifiers) + key
    shifted = typed or (modifiers & _SHIFT and codes[1:] and codes[1])
    if shifted and shifted < _FIRST_PRIVATE_CODE:
        key = chr(shifted)
    elif modifiers & (_SHIFT | _CAPS_LOCK):
        key = key.upper()
    return key if len(key) == 1 and "!" <= key <= "~" else TEXT


def _prefix(modifiers: int) -> str:
    names = ((_CTRL, "ctrl+"), (_ALT, "alt+"), (_SHIFT, "shift+"))
    return "".join(name for bit, name in names if modifiers & bit)
