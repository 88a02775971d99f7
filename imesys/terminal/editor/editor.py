"""The editor of `imesys type`: the preedit at the cursor, and the candidates beneath it."""

import asyncio
import base64
import os
import selectors
import sys
from collections.abc import Callable, Sequence

from prompt_toolkit.application import Application, get_app
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.input import Input, create_input
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import (
    ConditionalContainer,
    Float,
    FloatContainer,
    FormattedTextControl,
    HSplit,
    Layout,
    Window,
)
from prompt_toolkit.output import Output, create_output

from imesys.errors import ImesysError
from imesys.ime.bindings import DEFAULT_BINDINGS
from imesys.ime.settings import Settings
from imesys.ime.view import View
from imesys.terminal import bar
from imesys.terminal.editor.preedit import PreeditControl
from imesys.terminal.editor.rows import one_row_away
from imesys.terminal.modes import OWN_INPUT_METHOD, RUN_MARKER

_NOT_KEYS = (Keys.Any, Keys.CPRResponse, Keys.Vt100MouseEvent, Keys.WindowsMouseEvent, Keys.Ignore)
_KEY_NAMES = {
    Keys.ControlAt: "ctrl+space",
    Keys.ControlH: "backspace",
    Keys.ControlI: "tab",
    Keys.ControlJ: "enter",
    Keys.ControlM: "enter",
}
_SECONDS_FOR_ESCAPE = 0.05


class Editor:
    """`save` is given the finished text, and may refuse it with an ImesysError or OSError.

    `prefix` is shown before the text, and is the first context.
    """

    def __init__(
        self,
        settings: Settings,
        model: str | None,
        *,
        text: str = "",
        prefix: str = "",
        multiline: bool = False,
        save: Callable[[str], None] | None = None,
    ) -> None:
        self._input, self._output = _open_terminal()
        converter = settings.open_converter(model)
        self._session = settings.open_session(converter, chinese=True, fits=self._fits)
        self.composition = self._session.composition
        self._toggle_keys = settings.toggle_keys
        self._composing_hint = _composing_hint(settings)
        self._original, self._prefix, self._multiline, self._save = text, prefix, multiline, save
        # Git's message template starts with an empty line to write on.
        cursor = 0 if text.startswith("\n") else len(text)
        self._buffer = Buffer(document=Document(text, cursor), multiline=multiline)
        self._warned = False
        self._poll_timer: asyncio.TimerHandle | None = None
        self._columns = self._output.get_size().columns

    def run(self) -> str | None:
        """The text, or None if the user gave up."""
        application: Application[str | None] = Application(
            self._layout(),
            key_bindings=self._bindings(),
            erase_when_done=True,
            max_render_postpone_time=None,  # no key comes between a reordered page and its drawing
            before_render=self._before_render,
            input=self._input,
            output=self._output,
        )
        application.ttimeoutlen = application.timeoutlen = _SECONDS_FOR_ESCAPE
        self._output.write_raw("\r")  # a shell's binding leaves the cursor in its line

        def start() -> None:
            application.create_background_task(self._warm_up())

        try:
            with asyncio.Runner(loop_factory=_new_loop) as runner:
                return runner.run(application.run_async(start))
        except EOFError:  # the terminal has gone
            return None

    def copy(self, text: str) -> None:
        """Asks the terminal to put `text` on the clipboard (OSC 52)."""
        encoded = base64.b64encode(text.encode(errors="surrogateescape")).decode()
        self._output.write_raw(f"\x1b]52;c;{encoded}\x07")
        self._output.flush()

    async def _warm_up(self) -> None:
        while self.composition.warm_up():
            await asyncio.sleep(0)

    def _layout(self) -> Layout:
        control = PreeditControl(self._buffer, lambda: self._session.view, self._prefix)
        candidates = ConditionalContainer(
            Window(FormattedTextControl(self._candidates), height=1),
            Condition(lambda: bool(self._session.view.candidates)),
        )
        # An empty row keeps room for the candidates under the last line.
        text = HSplit([Window(control, wrap_lines=True, dont_extend_height=True), Window(height=1)])
        return Layout(
            HSplit(
                [
                    FloatContainer(text, [Float(candidates, xcursor=True, ycursor=True)]),
                    Window(FormattedTextControl(self._hint), height=1),
                ]
            )
        )

    def _fits(self, _: str, candidates: Sequence[str]) -> bool:
        return bar.candidates_fit(candidates, self._columns - 1)

    def _poll_later(self) -> None:
        if self._poll_timer:
            self._poll_timer.cancel()
        if (patience := self._session.patience) is not None:
            self._poll_timer = asyncio.get_running_loop().call_later(patience, self._poll)

    def _poll(self) -> None:
        if self._session.poll():
            get_app().invalidate()
        self._poll_later()

    def _before_render(self, _: object) -> None:
        self._poll_later()
        if RUN_MARKER in os.environ:
            self._output.write_raw(f"\x1b[?{OWN_INPUT_METHOD}h")
        if (columns := self._output.get_size().columns) != self._columns:
            self._columns = columns
            self._session.refresh()

    def _candidates(self) -> StyleAndTextTuples:
        return [*bar.candidate_list(self._session.view, self._columns - 1), ("", " ")]

    def _hint(self) -> StyleAndTextTuples:
        if self._session.view.correction:
            hint = f"read as {self._session.view.correction}"
        elif self._session.view.candidates and self._session.view.preedit:
            hint = self._composing_hint
        else:
            finish = "Ctrl+D: save" if self._save else "Ctrl+D: done"
            other_mode = "English" if self._session.chinese else "Chinese"
            toggle = f"{bar.key_label(self._toggle_keys)}: {other_mode}"
            hint = f"{finish if self._multiline else 'Enter: done'}  Ctrl+C: cancel  {toggle}"
        return [
            *bar.idle_bar(self._session.chinese, hint, self._session.message, self._columns - 1)
        ]

    def _bindings(self) -> KeyBindings:
        """Eager bindings come before all of prompt_toolkit's, which do the plain editing."""
        bindings = KeyBindings()
        bindings.add("up")(lambda _: self._move(-1))
        bindings.add("down")(lambda _: self._move(1))
        bindings.add("tab")(lambda _: self._buffer.insert_text("\t"))
        bindings.add("c-z")(lambda event: event.app.suspend_to_background())
        for key in Keys:
            if key not in _NOT_KEYS:
                wanted = Condition(lambda key=key: self._wants(_name(key)))  # type: ignore[misc]
                bindings.add(key, filter=wanted, eager=True)(self._handle)
        for toggle in self._toggle_keys:
            if len(character := toggle.removeprefix("alt+").replace("space", " ")) == 1:
                bindings.add(Keys.Escape, character)(lambda _: self._toggle())
        # Like prompt_toolkit's own, this one lets a run of letters be undone at once.
        bindings.add(Keys.Any, save_before=lambda event: not event.is_repeat)(self._type)
        return bindings

    def _wants(self, key: str) -> bool:
        return self._session.is_open or key in (
            *self._toggle_keys,
            "enter",
            "ctrl+c",
            self._finish_key,
        )

    @property
    def _finish_key(self) -> str:
        return "ctrl+d" if self._multiline or not self._buffer.text else "enter"

    def _type(self, event: KeyPressEvent) -> None:
        if len(event.data) != 1 or not (event.data >= " " and event.data != "\x7f"):
            return
        if self._warned:
            self._warned, self._session.message = False, ""
        waiting = event.key_processor.input_queue
        if waiting and self.composition.queue(event.data, waiting[0].key):
            return
        if not self._session.converts or self._press(event.data):
            self._buffer.insert_text(event.data)

    def _handle(self, event: KeyPressEvent) -> None:
        press = event.key_sequence[0]
        key = _name(Keys(press.key))
        if key in self._toggle_keys:
            self._toggle()
        elif key in ("ctrl+c", Keys.SIGINT):
            self._cancel(event)
        elif self._session.is_open:
            is_paste = key == Keys.BracketedPaste
            passed = self._apply(self._session.flush()) if is_paste else self._press(key)
            if (passed or is_paste) and not self._session.view.preedit:
                event.key_processor.feed(press, first=True)
        elif key == "enter" and self._multiline:
            self._buffer.insert_text("\n")
        else:
            self._finish(event)

    def _press(self, key: str) -> bool:
        """Whether the key is passed on."""
        if not self._session.view.preedit:
            self.composition.context = (
                self._prefix + self._buffer.document.text_before_cursor[-400:]
            )
        return self._apply(self._session.press(key))

    def _apply(self, view: View) -> bool:
        if view.commit:
            self._buffer.insert_text(view.commit)
        return view.passed is not None

    def _move(self, step: int) -> None:
        self._buffer.cursor_position = one_row_away(self._buffer.document, step, self._columns)

    def _toggle(self) -> None:
        self._apply(self._session.switch(not self._session.chinese))

    def _cancel(self, event: KeyPressEvent) -> None:
        if self._multiline and self._buffer.text != self._original and not self._warned:
            self._warned, self._session.message = (
                True,
                "Ctrl+C again drops your changes; Ctrl+D keeps them",
            )
        else:
            event.app.exit(result=None)

    def _finish(self, event: KeyPressEvent) -> None:
        try:
            if self._save:
                self._save(self._buffer.text)
        except (ImesysError, OSError) as error:
            self._session.message = f"not saved: {error}"
        else:
            event.app.exit(result=self._buffer.text)


def _composing_hint(settings: Settings) -> str:
    keys = {**DEFAULT_BINDINGS, **settings.keys}
    pages = " ".join(key.title() for key in (*keys["previous_page"][:1], *keys["next_page"][:1]))
    forget = bar.key_label(keys["forget"][:1])
    return f"Space, digit: pick  {pages}: page  Enter: letters  Esc: drop  {forget}: forget"


def _name(key: Keys) -> str:
    if key in _KEY_NAMES:
        return _KEY_NAMES[key]
    return key.value.replace("c-", "ctrl+").replace("s-", "shift+")


def _new_loop() -> asyncio.AbstractEventLoop:
    """On macOS only select can watch /dev/tty."""
    return asyncio.SelectorEventLoop(selectors.SelectSelector())


def _open_terminal() -> tuple[Input, Output]:
    """The terminal itself, wherever standard input and output lead."""
    if sys.platform == "win32" and sys.stdin.isatty():
        return create_input(), create_output(always_prefer_tty=True)
    try:
        keys = os.open("/dev/tty", os.O_RDWR) if not os.isatty(0) else 0
        screen = next((fd for fd in (2, 1) if os.isatty(fd)), None) or os.open(
            "/dev/tty", os.O_RDWR
        )
    except OSError:
        raise ImesysError("there is no terminal to type in; use `imesys convert`") from None
    return (
        create_input(os.fdopen(keys, encoding="utf-8", closefd=False)),
        create_output(os.fdopen(screen, "w", encoding="utf-8", closefd=False)),
    )
