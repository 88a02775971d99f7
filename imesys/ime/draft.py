"""The keys being composed: the parts that are picked, the rest, and a caret in the rest."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from imesys.ime.pages import Option

_SPELLING = re.compile("[A-Za-z';]*")


class Pick(NamedTuple):
    keys: str
    text: str
    option: Option


class Lead(NamedTuple):
    """Keys up to a mark, which become `text` if a candidate is picked: shi/ is 是/ in 是/否."""

    keys: str
    text: str


class Draft:
    def __init__(self, keys: str = "", lead: Lead | None = None) -> None:
        self.picks: list[Pick] = []
        self.keys = keys
        self.caret = len(keys)
        #: The start of `keys`, for as long as only pinyin follows it and the caret is past it.
        self.lead = lead
        #: The offsets in `keys` at which syllables end.
        self.breaks: list[int] = []

    def __len__(self) -> int:
        return len(self.keys) + sum([len(pick.keys) for pick in self.picks])

    @property
    def picked_text(self) -> str:
        return "".join([pick.text for pick in self.picks]) if self.picks else ""

    @property
    def active_keys(self) -> str:
        """The keys to convert: a caret among them limits the candidates to those before it."""
        return self.keys[: self.caret] or self.keys

    @property
    def is_verbatim(self) -> bool:
        """Whether the keys are an address, an identifier or the like, with no pinyin to convert."""
        return not (self.lead or _SPELLING.fullmatch(self.keys))

    @property
    def pinyin(self) -> str:
        """The active keys after the lead; none if the keys are verbatim."""
        if self.lead:
            return self.active_keys[len(self.lead.keys) :]
        keys = self.keys
        return (keys[: self.caret] or keys) if _SPELLING.fullmatch(keys) else ""

    def insert(self, key: str) -> None:
        self._set(self.keys[: self.caret] + key + self.keys[self.caret :], self.caret + 1)

    def edit(self, action: str) -> None:
        """Moves the caret, or deletes beside it. Backspace undoes a pick before anything else."""
        caret, length = self.caret, len(self.keys)
        syllable_start = max((end for end in self.breaks if end < caret), default=0)
        places = {
            "left": max(caret - 1, 0),
            "right": min(caret + 1, length),
            "syllable_left": syllable_start,
            "syllable_right": min((end for end in self.breaks if end > caret), default=length),
            "home": 0,
            "end": length,
        }
        spans = {
            "backspace": (places["left"], caret),
            "delete": (caret, caret + 1),
            "delete_syllable": (syllable_start, caret),
        }
        if action in places:
            self.caret = places[action]
            self._check_lead()
        elif action == "backspace" and self.picks:
            self._set(self.picks.pop().keys + self.keys)
        else:
            start, end = spans[action]
            self._set(self.keys[:start] + self.keys[end:], start)

    def mark_breaks(self, breaks: list[int]) -> None:
        """Sets the breaks of the active keys. A caret that moves back leaves them as they are."""
        if breaks[-1:] > self.breaks[-1:]:
            self.breaks = breaks

    def pick(self, option: Option, text: str) -> None:
        rest = self.keys[option.end :].lstrip("'")
        self.picks.append(Pick(self.keys[: len(self.keys) - len(rest)], text, option))
        self.lead = None
        self._set(rest)

    def preedit(self) -> tuple[str, int]:
        """The text to show, and the caret's index in it."""
        keys, text = self.keys, self.picked_text
        caret, start = len(text) + self.caret, 0
        for end in self.breaks:
            if start < end < len(keys) and "'" not in keys[end - 1 : end + 1]:
                text += keys[start:end] + " "
                caret += end < self.caret
                start = end
        return text + keys[start:], caret

    def _set(self, keys: str, caret: int | None = None) -> None:
        self.keys, self.breaks = keys, []
        self.caret = len(keys) if caret is None else caret
        self._check_lead()

    def _check_lead(self) -> None:
        if lead := self.lead:
            is_intact = self.keys.startswith(lead.keys, 0, self.caret)
            if not (is_intact and _SPELLING.fullmatch(self.keys, len(lead.keys))):
                self.lead = None
