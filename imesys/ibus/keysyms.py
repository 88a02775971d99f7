"""Turns the X keysyms and modifier bits that IBus sends into the names of `imesys.ime`."""

from collections.abc import Collection
from typing import NamedTuple

RELEASE = 1 << 30
_SHIFT, _CAPS_LOCK, _CTRL, _ALT = 1, 1 << 1, 1 << 2, 1 << 3
_SUPER = 1 << 6 | 1 << 26  # X's Mod4, and GTK's own bit

_SHIFT_KEYS = (0xFFE1, 0xFFE2)
_MOVES = ("home", "left", "up", "right", "down", "pageup", "pagedown", "end")
_NAMES = {
    0x20: "space",
    0xFF08: "backspace",
    0xFF09: "tab",
    0xFE20: "tab",  # what Shift makes of Tab
    0xFF0D: "enter",
    0xFF1B: "escape",
    0xFF63: "insert",
    0xFFFF: "delete",
    **dict(enumerate(_MOVES, 0xFF50)),
    **{0xFFBD + number: f"f{number}" for number in range(1, 13)},
    # The keypad, without and with Num Lock.
    0xFF8D: "enter",
    **dict(enumerate(_MOVES, 0xFF95)),
    0xFF9E: "insert",
    0xFF9F: "delete",
    **dict(enumerate("0123456789", 0xFFB0)),
}
_KEYPAD_MARKS = {**dict(enumerate("*+,-./", 0xFFAA)), 0xFFBD: "="}
# Shift is often still down from a capital when one of these follows.
_SAME_WITH_SHIFT = ("space", "backspace", "enter", "escape")

_LEVEL_KEYS = range(0xFE00, 0xFE20)  # AltGr and the layout switches
_FUNCTION_KEYS = range(0xFF00, 0x10000)  # with Ctrl, Alt and the other modifiers
_FIRST_VENDOR_KEY = 0x10000000  # volume, brightness and the like


class Key(NamedTuple):
    """With a `name`, the key goes to the composition. Without one, it is the program's."""

    name: str = ""
    #: Whether it types something that is never converted, such as é or the keypad's point.
    is_literal: bool = False
    #: The ASCII character that it types, if any.
    character: str = ""


def read_key(keysym: int, state: int, bound: Collection[str]) -> Key:
    """The key that was pressed. `bound` holds the keys that the user's settings name."""
    if state & _SUPER:
        return Key()
    prefix = "ctrl+" * bool(state & _CTRL) + "alt+" * bool(state & _ALT)
    shift = "shift+" * bool(state & _SHIFT)
    name = _NAMES.get(keysym) or (chr(keysym) if 0x20 < keysym < 0x7F else "")
    if not name:
        is_silent = keysym in _LEVEL_KEYS or keysym in _FUNCTION_KEYS or keysym >= _FIRST_VENDOR_KEY
        mark = _KEYPAD_MARKS.get(keysym, "")
        if prefix or not keysym or (is_silent and not mark):
            return Key()
        return Key(is_literal=True, character=mark)
    if len(name) > 1:
        if not prefix and name in _SAME_WITH_SHIFT and shift + name not in bound:
            shift = ""
        name = prefix + shift + name
        return Key(name, character=" " if name == "space" else "")
    if prefix:
        return Key(prefix + (shift + name.lower() if name.isalpha() else name))
    if state & _CAPS_LOCK and not name.isdigit():
        return Key(is_literal=True, character=name)
    return Key(name, character=name)


def is_lone_shift(keysym: int, state: int) -> bool:
    return keysym in _SHIFT_KEYS and not state & (_CTRL | _ALT | _SUPER)
