"""The loop of `imesys run`: moves bytes between the terminal and a program, and draws the bar."""

import os
import select
import signal
import termios
import time
import tty
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from imesys.ime.settings import Settings
from imesys.terminal import bar
from imesys.terminal.keyboard import REPORT, Keyboard, Piece
from imesys.terminal.wrapper.child import Child, Size, exit_status, terminal_size
from imesys.terminal.wrapper.router import Router
from imesys.terminal.wrapper.screen import Screen

_INPUT, _OUTPUT = 0, 1
_READ_BYTES = 1 << 16
_MOST_QUEUED_BYTES = 1 << 20
# More than a pseudo-terminal can hold, so all that a finished program wrote.
_MOST_BYTES_AT_EXIT = 1 << 20
# Output this long is probably cut off in mid-line, where some terminals lose a pending wrap.
_STREAM_BYTES = 1000
_SECONDS_OF_QUIET = 0.1
_SECONDS_FOR_REPORT = 0.5
_FATAL_SIGNALS = (
    *(signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM),
    *(signal.SIGALRM, signal.SIGUSR1, signal.SIGUSR2),
)


class Wrapper:
    def __init__(self, settings: Settings, model: str | None) -> None:
        self._size = terminal_size(_OUTPUT)
        self._modes = termios.tcgetattr(_INPUT)
        self._screen = Screen(self._size.rows)
        self._keyboard = Keyboard()
        self._session = settings.open_session(
            settings.open_converter(model),
            chinese=False,
            fits=lambda preedit, candidates: bar.bar_fits(preedit, candidates, self._bar_width),
        )
        self.composition = self._session.composition
        self._router = Router(self._session, settings, self._screen)
        self._for_program = bytearray()
        self._give_up_at: float | None = None
        self._draw_at: float | None = None
        self._is_warming_up = True

    def run(self, command: Sequence[str]) -> int:
        """Runs the program to its end, and returns its exit status."""
        self._child = Child(command, self._modes, self._program_size)
        with _signal_pipe((*_FATAL_SIGNALS, signal.SIGWINCH, signal.SIGCHLD)) as signals:
            try:
                self._take_terminal()
                status = self._check_child()
                while status is None:
                    status = self._step(signals)
                return status
            finally:
                with suppress(OSError, termios.error):  # the terminal itself may be gone
                    self._release_terminal()
                self._child.hang_up()

    @property
    def _bar_width(self) -> int:
        return self._size.columns - 1  # writing the last cell makes some terminals scroll

    @property
    def _program_size(self) -> Size:
        height = self._screen.pixel_height(self._size.pixel_height)
        return self._size._replace(rows=self._screen.rows, pixel_height=height)

    def _step(self, signals: int) -> int | None:
        """Waits for something to happen, and handles it. Returns the exit status at the end."""
        program = self._child.terminal
        sources = [signals, program]
        if len(self._for_program) < _MOST_QUEUED_BYTES:
            sources.append(_INPUT)
        deadlines = [moment for moment in (self._give_up_at, self._draw_at) if moment]
        timeout = max(min(deadlines) - time.monotonic(), 0) if deadlines else None
        if (patience := self._session.patience) is not None:
            timeout = patience if timeout is None else min(timeout, patience)
        if self._is_warming_up:
            self._is_warming_up, timeout = self.composition.warm_up(), 0
        # Not poll, which macOS lacks for terminals.
        ready = select.select(sources, [program] if self._for_program else [], [], timeout)[0]

        if signals in ready and (status := self._handle_signals(signals)) is not None:
            return status
        now = time.monotonic()
        if _INPUT in ready:
            if not (data := _read(_INPUT)):
                return 128 + signal.SIGHUP
            self._route(self._keyboard.feed(data))
        elif self._give_up_at and now >= self._give_up_at and _INPUT in sources:
            self._route(self._keyboard.give_up())
        elif self._screen.can_draw and program not in ready:  # what changes must be drawn at once
            self._session.poll()
        if self._for_program:
            with suppress(OSError):  # it is full, or the program has just ended
                del self._for_program[: os.write(program, self._for_program)]
        output = self._read_program(_READ_BYTES) if program in ready else b""
        _write(output + self._draw(len(output), now, after_key=_INPUT in ready))
        return None

    def _route(self, pieces: list[Piece]) -> None:
        self._session.set_password(self._child.asks_for_password())
        for piece in pieces:
            self._for_program += self._router.route(piece)
        patience = self._keyboard.patience
        self._give_up_at = patience and time.monotonic() + patience

    def _read_program(self, most: int) -> bytes:
        data = b""
        while len(data) < most and (more := _read(self._child.terminal)):
            data += more
        output = self._screen.filter(data)
        self._for_program += self._router.follow(output)
        return output

    def _draw(self, output_length: int, now: float, *, after_key: bool) -> bytes:
        """The bar, if it has changed and this is a safe moment; else it waits for one."""
        is_due = not output_length and self._draw_at is not None and now >= self._draw_at
        is_streaming = output_length >= _STREAM_BYTES and not after_key
        if not is_due and (is_streaming or not self._screen.can_draw):
            if output_length or self._draw_at is None:
                self._draw_at = now + _SECONDS_OF_QUIET
            return b""
        self._draw_at = None
        if self._session.chinese:
            self._session.set_password(self._child.asks_for_password())
        row = bar.to_bytes(self._router.bar(self._bar_width), self._bar_width)
        return self._screen.draw(row, paste_marks=self._session.chinese)

    def _handle_signals(self, signals: int) -> int | None:
        numbers = os.read(signals, _READ_BYTES)
        for number in _FATAL_SIGNALS:
            if number in numbers:
                return 128 + number
        if signal.SIGWINCH in numbers and terminal_size(_OUTPUT) != self._size:
            self._reserve_row()
        return self._check_child()

    def _check_child(self) -> int | None:
        if (status := self._child.poll()) is None:
            return None
        _write(self._read_program(_MOST_BYTES_AT_EXIT))
        if not os.WIFSTOPPED(status):
            return exit_status(status)
        self._release_terminal()
        os.killpg(0, signal.SIGTSTP)  # returns at `fg`, or at once if no shell could say that
        self._take_terminal()
        self._child.resume()
        return None

    def _take_terminal(self) -> None:
        tty.setraw(_INPUT, termios.TCSADRAIN)  # keeps what was typed ahead
        self._reserve_row()

    def _reserve_row(self) -> None:
        self._size = terminal_size(_OUTPUT)
        self._session.refresh()
        _write(self._screen.reserve(self._size.rows))
        _write(self._draw(0, time.monotonic(), after_key=False))
        self._child.resize(self._program_size)

    def _release_terminal(self) -> None:
        try:
            _write(self._screen.release())
            # A reply to a question of ours must not reach the next program as typing.
            deadline = time.monotonic() + _SECONDS_FOR_REPORT
            while self._screen.cursor.awaits_answer and (left := deadline - time.monotonic()) > 0:
                if select.select([_INPUT], [], [], left)[0]:
                    for data, name in self._keyboard.feed(_read(_INPUT)):
                        if name == REPORT:
                            self._screen.filter_report(data)
        finally:
            termios.tcsetattr(_INPUT, termios.TCSADRAIN, self._modes)


@contextmanager
def _signal_pipe(numbers: Sequence[int]) -> Iterator[int]:
    """A descriptor from which the signals' numbers can be read as they come."""
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    handlers = {number: signal.signal(number, lambda *_: None) for number in numbers}
    previous = signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    try:
        yield reader
    finally:
        signal.set_wakeup_fd(previous)
        for number, handler in handlers.items():
            signal.signal(number, handler)
        os.close(reader)
        os.close(writer)


def _read(descriptor: int) -> bytes:
    """Nothing, if there is nothing yet or the other end has closed, which Linux calls EIO."""
    try:
        return os.read(descriptor, _READ_BYTES)
    except OSError:
        return b""


def _write(data: bytes) -> None:
    while data:
        try:
            data = data[os.write(_OUTPUT, data) :]
        except BlockingIOError:  # another program left the terminal non-blocking
            select.select([], [_OUTPUT], [])
