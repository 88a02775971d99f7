"""The signals with which an engine tells IBus what to insert and to show."""

from collections.abc import Sequence
from typing import Any, NamedTuple

#: A D-Bus signature, and a value of that type.
Variant = tuple[str, Any]

#: GNOME Shell and IBus's own panel show the symbol of the property with this key.
MODE_PROPERTY = "InputMode"

_UNDERLINE = _SINGLE = 1
_HORIZONTAL = 0


class Signal(NamedTuple):
    name: str
    signature: str = ""
    body: tuple[Any, ...] = ()


REQUIRE_SURROUNDING_TEXT = Signal("RequireSurroundingText")


def commit(text: str) -> Signal:
    return Signal("CommitText", "v", (_text(text),))


def preedit(text: str, caret: int, *, is_kept: bool) -> Signal:
    """If it `is_kept`, IBus commits the text as it stands when the focus or the cursor leaves."""
    line = _object("IBusAttribute", "uuuu", _UNDERLINE, _SINGLE, 0, len(text))
    body = _text(text, [line] if text else []), caret, bool(text), int(is_kept)
    return Signal("UpdatePreeditText", "vubu", body)


def candidates(
    texts: Sequence[str], highlighted: int | None, *, has_previous: bool, has_next: bool
) -> Signal:
    """One page, which the panel numbers 1, 2, 3..."""
    if not texts:
        return Signal("HideLookupTable")
    # GNOME Shell has paging buttons only for a table of two pages, and enables "previous" on
    # the first only if the table wraps. So a blank second page stands for all the others.
    items = [_text(text) for text in (*texts, *[""] * (has_previous or has_next))]
    cursor = highlighted or 0, highlighted is not None
    fields = len(texts), *cursor, has_previous, _HORIZONTAL, items, list[Variant]()
    return Signal(
        "UpdateLookupTable", "vb", (_object("IBusLookupTable", "uubbiavav", *fields), True)
    )


def remark(text: str) -> Signal:
    """A line above the candidates."""
    return Signal("UpdateAuxiliaryText", "vb", (_text(text), bool(text)))


def register_mode(chinese: bool) -> Signal:
    return Signal("RegisterProperties", "v", (_object("IBusPropList", "av", [_mode(chinese)]),))


def update_mode(chinese: bool) -> Signal:
    return Signal("UpdateProperty", "v", (_mode(chinese),))


def read_text(text: Variant) -> str:
    """The string in an IBusText."""
    return str(text[1][2])


def _mode(chinese: bool) -> Variant:
    label, symbol = ("中文", "中") if chinese else ("English", "英")
    tooltip, children = _text("Shift switches 中/英"), _object("IBusPropList", "av", [])
    # Key, type (a button), label, icon, tooltip, sensitive, visible, state, children, symbol.
    fields = MODE_PROPERTY, 0, _text(label), "", tooltip, True, True, 0, children, _text(symbol)
    return _object("IBusProperty", "suvsvbbuvv", *fields)


def _text(text: str, attributes: Sequence[Variant] = ()) -> Variant:
    # D-Bus refuses a NUL, and the stray bytes that a file's name may bring into a message.
    text = text.replace("\0", "?").encode(errors="replace").decode()
    return _object("IBusText", "sv", text, _object("IBusAttrList", "av", list(attributes)))


def _object(kind: str, signature: str, *fields: object) -> Variant:
    """IBus sends each object as its type's name, a table of attachments, and its fields."""
    return f"(sa{{sv}}{signature})", (kind, {}, *fields)
