"""Lays out the mode, the preedit and the candidates in a row of a given width."""

import functools
import os
from collections.abc import Iterable, Sequence

from wcwidth import wcwidth

from imesys.ime.bindings import DIGITS
from imesys.ime.view import View, with_notes
from imesys.userdata.formats.entries import is_text

#: A style, in prompt_toolkit's words, and a text.
Fragment = tuple[str, str]

PREEDIT = "underline"
NOTE = "ansiyellow"
_MODE = "reverse"
_CHINESE_MODE = _HIGHLIGHT = "reverse ansicyan"
_NUMBER = "ansicyan"
_CODES = {"underline": "4", "reverse": "7", "ansicyan": "36", "ansiyellow": "33"}

_MODE_CELLS = len(" EN  ")
_ARROW_CELLS = len(" <>")


def cells(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_character_cells, text))


def key_label(keys: Iterable[str]) -> str:
    return " or ".join(key.title() for key in keys)


def mode_label(chinese: bool) -> list[Fragment]:
    return [(_CHINESE_MODE, " 中 ") if chinese else (_MODE, " EN "), ("", " ")]


def candidates_fit(candidates: Sequence[str], width: int) -> bool:
    return sum(cells(text) + len(" 1  ") for text in candidates) + _ARROW_CELLS <= width


def candidate_list(view: View, width: int) -> list[Fragment]:
    """A lone candidate that is too wide loses its start, since the end is what is being typed."""
    fragments: list[Fragment] = []
    for place, text in enumerate(with_notes(view.candidates, view.notes)):
        text = _keep_end(text, width - len(" 1  ") - _ARROW_CELLS)
        if place == view.highlighted and view.preedit:
            fragments.append((_HIGHLIGHT, f" {DIGITS[place]} {text} "))
        else:
            fragments += [(_NUMBER, f" {DIGITS[place]} "), ("", f"{text} ")]
    arrows = ("<" if view.page else "") + (">" if view.has_next_page else "")
    return [*fragments, (_NUMBER, f" {arrows}")] if arrows else fragments


def bar_fits(preedit: str, candidates: Sequence[str], width: int) -> bool:
    return candidates_fit(candidates, _room_for_candidates(preedit, candidates, width))


def composing_bar(view: View, width: int) -> list[Fragment]:
    """A correction shows if there is room left."""
    room = _room_for_candidates(view.preedit, view.candidates, width)
    candidates = candidate_list(view, room)
    preedit_room = width - _MODE_CELLS - 1 - sum(cells(text) for _, text in candidates)
    if view.message:
        start = [(NOTE, _keep_end(view.message, width - _MODE_CELLS - 1))]
    else:
        start = [(PREEDIT, _around_caret(view.preedit, view.caret, preedit_room))]
        if view.correction and (left := preedit_room - cells(start[0][1])) > len(" (...)"):
            start.append((NOTE, f" ({_keep_end(view.correction, left - len(' ()'))})"))
    return [*mode_label(True), *start, ("", " "), *candidates]


def idle_bar(chinese: bool, hint: str, message: str, width: int) -> list[Fragment]:
    if message:
        return [*mode_label(chinese), (NOTE, _keep_end(message, width - _MODE_CELLS))]
    return [*mode_label(chinese), ("", hint)]


def to_bytes(fragments: Iterable[Fragment], width: int) -> bytes:
    """The row for a terminal, cut at `width`, with no control character of the text's own."""
    coloured = not os.environ.get("NO_COLOR")
    row = ""
    for style, text in fragments:
        if not is_text(text):
            text = "".join(character if is_text(character) else "?" for character in text)
        text = _keep_start(text, width)
        width -= cells(text)
        codes = [_CODES[word] for word in style.split() if coloured or "ansi" not in word]
        row += f"\x1b[{';'.join(codes)}m{text}\x1b[m" if codes else text
    return row.encode()


def _room_for_candidates(preedit: str, candidates: Sequence[str], width: int) -> int:
    """The preedit keeps a third of the row, or a sixth beside one long sentence."""
    share = width // (3 if len(candidates) > 1 else 6)
    return width - _MODE_CELLS - min(cells(preedit) + 1, share) - 1


def _around_caret(preedit: str, caret: int, width: int) -> str:
    """The terminal's cursor stays with the program, so a bar stands in for it."""
    if caret == len(preedit):
        return _keep_end(preedit, width)
    after = _keep_start(preedit[caret:], max(width // 2, width - 1 - cells(preedit[:caret])))
    return _keep_end(f"{preedit[:caret]}|{after}", width)


def _keep_start(text: str, width: int) -> str:
    if cells(text) <= width:
        return text
    for end, character in enumerate(text):
        if (width := width - _character_cells(character)) < 0:
            return text[:end]
    return text


def _keep_end(text: str, width: int) -> str:
    return text if cells(text) <= width else ".." + _keep_start(text[::-1], width - 2)[::-1]


@functools.lru_cache(maxsize=1 << 14)
def _character_cells(character: str) -> int:
    return max(int(wcwidth(character)), 0)
