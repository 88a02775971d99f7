"""Follows whether vim or neovim is inserting, from its keys and from what it draws.

Neither says so outright. vim writes "-- INSERT --", and neovim also makes the cursor a bar. A
file or a pager may show the same, so a sign counts only after a key that can begin an insert.
"""

import re

_WORDS = "(?:INSERT|REPLACE|插入|替换|取代)".encode()
_STYLE = rb"(?:\x1b\[[0-9;]*m|\x1b\(B|\x0f)"
_SIGN = re.compile(
    rb"""\x1b\[ (?: (?P<bar>[56]\ q) | (?P<block>[012]?\ q)
    | (?P<bold>(?:0;)?1m %(style)s{0,4} --\ %(words)s)
    | (?P<row>[0-9]{1,4}) ; (?: (?P<cleared>1H\x1b\[K)
        | 1H %(style)s{0,4} --\ %(words)s | 4H %(style)s{0,4} %(words)s ))"""
    % {b"style": _STYLE, b"words": _WORDS},
    re.VERBOSE,
)
_LONGEST_SIGN = 64
_BEGINS_INSERT = frozenset((*"iIaAoOsScCR", "insert"))
# Enough for a change with a count and a motion, or for a few keys that outrun the screen.
_KEYS_FOR_SIGN = 8


class InsertMode:
    def __init__(self) -> None:
        self.is_on = False
        self._tail = b""
        self._keys_left = 0
        self._is_paused = self._is_typing = False

    def note_key(self, key: str) -> None:
        """Notes a key that the program gets, or a character of text."""
        may_be_mapped = key.startswith(("ctrl+", "alt+")) or key[1:].isdigit()  # f1 to f12
        self._is_typing = self.is_on and not may_be_mapped
        if key in ("escape", "ctrl+c") or (key == "ctrl+o" and self.is_on):
            self.is_on, self._keys_left, self._is_paused = False, 0, key == "ctrl+o"
        elif key in _BEGINS_INSERT and not self.is_on:
            self._keys_left = _KEYS_FOR_SIGN
        else:
            self._keys_left = 0 if key == "enter" else max(self._keys_left - 1, 0)

    def note_output(self, data: bytes, last_row: int) -> None:
        start, data = len(self._tail), self._tail + data
        self._tail = data[-_LONGEST_SIGN:]
        for sign in _SIGN.finditer(data):
            if sign.end() <= start or (sign["row"] and int(sign["row"]) != last_row):
                continue
            if not (sign["block"] or sign["cleared"]):
                if self._keys_left or self._is_paused:
                    self.is_on, self._is_paused = True, False
            # vim also clears its last row to scroll, and then writes the sign again.
            elif self.is_on and (sign["block"] or not self._is_typing):
                self.is_on, self._is_paused = False, True
