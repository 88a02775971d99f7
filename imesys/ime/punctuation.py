"""Chinese punctuation. Each choice follows from the text before it, so there is no state."""

from collections.abc import Mapping, Sequence

from imesys.errors import InputError

#: For each key its mark, or an opening and a closing mark that take turns.
MarkMap = Mapping[str, str | Sequence[str]]

_DEFAULT_MARKS: MarkMap = {
    **dict(zip(",.?!:;()<>\\[]~", "，。？！：；（）《》、【】～", strict=True)),
    "^": "……",
    "_": "——",
    '"': ("“", "”"),
    "'": ("‘", "’"),
}
_LONGEST_MARK = 8


class Marks:
    """The default marks with the user's `own` over them; with `own` None, no marks at all."""

    def __init__(self, own: MarkMap | None) -> None:
        marks = {} if own is None else {**_DEFAULT_MARKS, **check_marks(own)}
        self._marks = {key: mark for key, mark in marks.items() if mark != key}

    def of(self, key: str, context: str) -> str | None:
        """The mark that `key` types after `context`, or None if it stays as it is."""
        mark = self._marks.get(key)
        if mark is None or isinstance(mark, str):
            return mark
        return self.closing(key, context) or mark[0]

    def closing(self, key: str, context: str) -> str:
        """The closing mark of `key`'s pair, if that pair is open in `context`."""
        pair = self._marks.get(key, "")
        if isinstance(pair, str) or context.rfind(pair[0]) <= context.rfind(pair[1]):
            return ""
        return pair[1]


def check_marks(marks: MarkMap) -> MarkMap:
    for key, mark in marks.items():
        if len(key) != 1 or not "!" <= key <= "~" or key.isalnum():
            raise InputError(f"marks: {key!r} is not a punctuation key")
        is_pair = isinstance(mark, list | tuple) and len(mark) == 2
        if not all(map(_is_mark, mark if is_pair else [mark])):
            raise InputError(
                f"marks: {key!r} needs 1 to {_LONGEST_MARK} printable characters, or a list of an "
                f"opening and a closing mark; not {mark!r}"
            )
    return marks


def may_be_in_number(key: str, context: str) -> bool:
    """Whether only the next key can tell which mark is meant: 2.75, 9:40, 1,000, main.py."""
    last = context[-1:]
    return last.isascii() and (last.isalnum() if key == "." else key in ",:" and last.isdigit())


def _is_mark(text: object) -> bool:
    is_short = isinstance(text, str) and 1 <= len(text) <= _LONGEST_MARK
    return is_short and str(text).replace("\u3000", " ").isprintable()
