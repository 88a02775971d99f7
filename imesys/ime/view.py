"""What a front end does and shows after a key."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from imesys._exports import public_in


@public_in("imesys")
@dataclass(frozen=True, slots=True, kw_only=True)
class View:
    """First insert `commit`, then act on `passed`, then show the rest."""

    commit: str = ""
    """Finished text."""
    passed: str | None = None
    """The key, if it is the application's to handle."""
    preedit: str = ""
    """The parts picked so far, then the other keys, with spaces between syllables."""
    caret: int = 0
    """An index into `preedit`."""
    candidates: tuple[str, ...] = ()
    """One page, picked with 1, 2, 3... With no preedit, they are suggestions."""
    highlighted: int = 0
    """The index in `candidates` of the one that Space picks."""
    page: int = 0
    has_next_page: bool = False
    correction: str = ""
    """The pinyin of the highlighted candidate, if that is not what was typed."""
    message: str = ""
    """One line for the user. It is given once."""
    notes: tuple[str, ...] = ()
    """Empty, or a note to show beside each candidate, such as a character's pinyin."""


def _set_state(view: View, values: Sequence[object]) -> None:
    """A pickle from an earlier release lacks the last fields, which then get their defaults."""
    for index, field in enumerate(fields(view)):
        value = values[index] if index < len(values) else field.default
        object.__setattr__(view, field.name, value)


# Not in the class, where early releases of Python 3.11 would replace it.
View.__setstate__ = _set_state  # type: ignore[attr-defined]


def with_notes(candidates: Sequence[str], notes: Sequence[str]) -> Sequence[str]:
    """The candidates as a row shows them: 炎(yán)."""
    if not notes:
        return candidates
    return [
        f"{text}({note})" if note else text for text, note in zip(candidates, notes, strict=True)
    ]
