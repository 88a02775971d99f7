"""One IBus engine: calls from the desktop go to a session, and its views come back as signals."""

from collections.abc import Collection
from contextlib import suppress

from imesys.ibus import signals
from imesys.ibus.keysyms import RELEASE, is_lone_shift, read_key
from imesys.ibus.signals import Signal, Variant
from imesys.ime.session import Session
from imesys.ime.view import View, with_notes

_PASSWORD_PURPOSES = (8, 9)  # a password, a PIN
_PRIVATE_HINT, _HIDDEN_HINT = 1 << 11, 1 << 12
_LEFT_BUTTON = 1
# A program may send its whole document. A composition looks at far less.
_CONTEXT_CHARACTERS = 400
_EDITING_KEYS = ("backspace", "enter")


class Engine:
    """It serves every field in turn, so it keeps nothing of one when the focus leaves.

    `bound` holds the keys that the user's settings name. `notice` is shown with the first
    composition. Without `learns`, every field is treated as a private one.
    """

    def __init__(
        self, session: Session, bound: Collection[str], *, notice: str, learns: bool
    ) -> None:
        self.session = session
        #: What is still to be sent.
        self.outbox: list[Signal] = []
        self._bound = bound
        self._notice = notice
        self._learns = learns
        self._shift_is_alone = False
        #: The text before the cursor as the program gave it, until we know it to be out of date.
        self._reported: str | None = None
        self._shown = _display(View(), "")
        self._shows_chinese = session.chinese
        self.set_content_type(0, 0)

    def process_key(self, keysym: int, keycode: int, state: int) -> bool:
        """Whether the key is used up. Otherwise the program gets it."""
        session = self.session
        if session.password:
            return False
        is_shift, was_alone = is_lone_shift(keysym, state), self._shift_is_alone
        if state & RELEASE:
            # A letter's release may fall inside a quick tap of Shift, and does not spoil it.
            if is_shift and was_alone:
                self._shift_is_alone = False
                self.show(session.switch(not session.chinese))
            return False
        self._shift_is_alone = is_shift
        key = read_key(keysym, state, self._bound)
        if not (key.name or key.is_literal):
            return False
        # IBus sends no text that is unchanged, as it is after Ctrl+S or a reset.
        if self._reported is not None and not session.view.preedit:
            session.composition.context = self._reported
        view = session.flush() if key.is_literal else session.press(key.name)
        is_passed = key.is_literal or view.passed is not None
        if is_passed and (key.is_literal or key.character or key.name in _EDITING_KEYS):
            self._reported = None
        # Some programs take a passed key before the text that came with it: 3.5 would be 35.
        joined = key.character if is_passed and view.commit else ""
        self.show(view, joined)
        return bool(joined) or not is_passed

    def poll(self) -> None:
        if view := self.session.poll():
            self.show(view)

    def click(self, index: int, button: int, state: int) -> None:
        if button == _LEFT_BUTTON:
            self.show(self.session.select(index))

    def previous_page(self) -> None:
        self.show(self.session.turn_page(-1))

    def next_page(self) -> None:
        self.show(self.session.turn_page(1))

    def activate_property(self, name: str, state: int) -> None:
        if name == signals.MODE_PROPERTY:
            self.show(self.session.switch(not self.session.chinese))

    def set_surrounding_text(self, text: Variant, cursor: int, anchor: int) -> None:
        if not self.session.password:
            end = min(cursor, anchor)  # typing replaces a selection
            self._reported = signals.read_text(text)[max(end - _CONTEXT_CHARACTERS, 0) : end]

    def set_content_type(self, purpose: int, hints: int) -> None:
        """IBus sends it only when it differs from the last field's, so it outlasts the focus."""
        is_password = purpose in _PASSWORD_PURPOSES or bool(hints & _HIDDEN_HINT)
        if is_password:
            self.leave_field()
        self.session.set_password(is_password)
        self.session.composition.learning_paused = bool(hints & _PRIVATE_HINT) or not self._learns

    def enter_field(self) -> None:
        self.leave_field()
        self.enable()

    def enable(self) -> None:
        self.outbox += signals.register_mode(self.session.chinese), signals.REQUIRE_SURROUNDING_TEXT

    def leave_field(self) -> None:
        self._reported = None
        self.reset()

    def reset(self) -> None:
        """IBus has already committed a preedit that was to be kept."""
        self._shift_is_alone = False
        # A message here is about the user's store, and would be gone before it could be read.
        self._notice = self.session.reset().message or self._notice
        self._draw(View(), "")

    def recover(self, report: str) -> None:
        """After an error: commits the open keys as typed, starts afresh, and shows `report`."""
        with suppress(Exception):
            self.show(self.session.flush())
        with suppress(Exception):
            self.leave_field()
        self._draw(View(), report)

    def show(self, view: View, joined: str = "") -> None:
        if view.commit:
            self.outbox.append(signals.commit(view.commit + joined))
            self._reported, self._notice = None, ""
        notice = self._notice if view.candidates else ""
        self._draw(view, view.message or notice or view.correction)
        if self._shows_chinese != self.session.chinese:
            self._shows_chinese = self.session.chinese
            self.outbox.append(signals.update_mode(self.session.chinese))

    def _draw(self, view: View, remark: str) -> None:
        """Sends only the parts that have changed."""
        shown = _display(view, remark)
        self.outbox += (new for new, old in zip(shown, self._shown, strict=True) if new != old)
        self._shown = shown


def _display(view: View, remark: str) -> tuple[Signal, ...]:
    # A held mark or an address is text already. Pinyin is not, and goes with the focus.
    is_text = bool(view.preedit) and view.candidates in ((), (view.preedit,))
    return (
        signals.preedit(view.preedit, view.caret, is_kept=is_text),
        signals.remark(remark),
        signals.candidates(
            with_notes(view.candidates, view.notes),
            view.highlighted if view.preedit else None,
            has_previous=view.page > 0,
            has_next=view.has_next_page,
        ),
    )
