"""The names of keys, and which action each one has in a composition."""

import re
from collections.abc import Mapping, Sequence

from imesys.errors import InputError

#: The keys that pick from a page, in order.
DIGITS = "1234567890"
NAMED_KEYS = (
    *("space", "enter", "escape", "backspace", "delete", "insert", "tab"),
    *("left", "right", "up", "down", "home", "end", "pageup", "pagedown"),
)
#: Characters that are also known by a name.
KEY_NAMES = {
    " ": "space",
    "\r": "enter",
    "\n": "enter",
    "\t": "tab",
    "\x1b": "escape",
    "\x7f": "backspace",
    "\b": "backspace",
}

#: The actions whose keys a user may choose. The defaults are fcitx5's, and Rime's to forget.
DEFAULT_BINDINGS: Mapping[str, Sequence[str]] = {
    "previous_page": ("-", "up", "pageup"),
    "next_page": ("=", "down", "pagedown"),
    "previous_candidate": ("shift+tab", "ctrl+p"),
    "next_candidate": ("tab", "ctrl+n"),
    "second_candidate": (),
    "third_candidate": (),
    "first_character": ("[",),
    "last_character": ("]",),
    "forget": ("ctrl+k", "ctrl+delete", "shift+delete"),
}
_FIXED_ACTIONS = {
    "space": "pick",
    "enter": "keep_letters",
    "escape": "cancel",
    "backspace": "backspace",
}
_EDITING_BINDINGS = {
    "delete": ("delete", "ctrl+d"),
    "delete_syllable": ("ctrl+backspace", "ctrl+w"),
    "cancel": ("ctrl+g", "ctrl+u"),
    "choose_to_forget": ("ctrl+7", "ctrl+_"),  # terminals send the first as the second
    "left": ("left", "ctrl+b"),
    "right": ("right", "ctrl+f"),
    "syllable_left": ("ctrl+left",),
    "syllable_right": ("ctrl+right",),
    "home": ("home", "ctrl+a"),
    "end": ("end", "ctrl+e"),
}
_KEY = re.compile(rf"(ctrl\+)?(alt\+)?(shift\+)?([!-~]|f[1-9]|f1[0-2]|{'|'.join(NAMED_KEYS)})")


def check_key(key: str) -> str:
    """`key`, if an action can be bound to it."""
    if not _KEY.fullmatch(key):
        raise InputError(
            f"{key!r} is not a key; use a mark, f1 to f12, {', '.join(NAMED_KEYS)}, "
            "or one of them or a letter after ctrl+, alt+ or shift+"
        )
    if key in _FIXED_ACTIONS or (len(key) == 1 and key.isalnum()):
        raise InputError(f"{key!r} is needed for typing; choose another key")
    return key


def actions_by_key(bindings: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The user's `bindings` replace the default keys of the actions that they name."""
    for action in bindings:
        if action not in DEFAULT_BINDINGS:
            raise InputError(
                f"unknown action {action!r}; choose from {', '.join(DEFAULT_BINDINGS)}"
            )
    defaults = {**_EDITING_BINDINGS, **DEFAULT_BINDINGS}
    actions = {key: name for name, keys in defaults.items() if name not in bindings for key in keys}
    for action, keys in bindings.items():
        for key in [keys] if isinstance(keys, str) else keys:
            actions[check_key(key)] = action
    return actions | _FIXED_ACTIONS
