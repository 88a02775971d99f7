"""Shares the terminal's one slot for a saved cursor with the wrapped program.

To draw the bar we must save and restore the cursor. So when the program saves it, we ask the
terminal where it is, and put it back there if the program restores it after we used the slot.
"""

import re
from collections import deque

SAVES = (b"\x1b7", b"\x1b[s")
RESTORES = (b"\x1b8", b"\x1b[u")
QUESTION = b"\x1b[6n"

_ANSWER = re.compile(rb"\x1b\[(\d+);(\d+)R")
_PROGRAM = 0


class SavedCursor:
    def __init__(self) -> None:
        self._saves = 0
        # Answers come in order. Each open question is the program's, or about one of its saves.
        self._questions: deque[int] = deque(maxlen=1000)
        self._position: tuple[int, int] | None = None
        self._awaits_restore = self._borrowed = False

    @property
    def awaits_answer(self) -> bool:
        return any(self._questions)

    @property
    def can_borrow(self) -> bool:
        return not self._awaits_restore or self._position is not None

    def borrow(self, sequences: bytes) -> bytes:
        """`sequences`, leaving the cursor and its attributes as they were."""
        self._borrowed = True
        return SAVES[0] + sequences + RESTORES[0]

    def after_save(self, *, ask: bool) -> bytes:
        """There is no need to `ask` about a save that another is known to follow."""
        self._saves += 1
        self._position, self._awaits_restore, self._borrowed = None, True, False
        if not ask:
            return b""
        self._questions.append(self._saves)
        return QUESTION

    def after_restore(self, rows: int) -> bytes:
        self._awaits_restore = False
        if not (self._borrowed and self._position):
            return b""
        self._borrowed = False
        row, column = self._position
        return b"\x1b[%d;%dH" % (min(row, rows), column) + SAVES[0]

    def note_reset(self) -> None:
        self._position, self._awaits_restore = None, False

    def note_question(self) -> None:
        self._questions.append(_PROGRAM)

    def take_answer(self, report: bytes) -> bool:
        """Whether `report` answers a question of ours."""
        if not (self._questions and (found := _ANSWER.fullmatch(report))):
            return False
        question = self._questions.popleft()
        if question == _PROGRAM:
            return False
        if question == self._saves:
            self._position = int(found[1]), int(found[2])
        return True
