"""A program on a pseudo-terminal of its own, with job control."""

import fcntl
import os
import shutil
import signal
import struct
import termios
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from imesys.terminal.modes import RUN_MARKER

_CANNOT_RUN = 126
_LOCAL_MODES = 3
_WINDOW_SIZE = struct.Struct("4H")


class Size(NamedTuple):
    """As the kernel keeps it. The pixels are 0 where the terminal does not tell them."""

    rows: int
    columns: int
    pixel_width: int
    pixel_height: int


def terminal_size(terminal: int) -> Size:
    """A container's or serial line's terminal may not know its size."""
    size = Size(*_WINDOW_SIZE.unpack(fcntl.ioctl(terminal, termios.TIOCGWINSZ, bytes(8))))
    return size._replace(rows=size.rows or 24, columns=size.columns or 80)


class Child:
    """`terminal` is our end of the pseudo-terminal, and never blocks."""

    def __init__(self, command: Sequence[str], modes: list[Any], size: Size) -> None:
        self.terminal, program_end = os.openpty()
        termios.tcsetattr(program_end, termios.TCSANOW, modes)
        fcntl.ioctl(program_end, termios.TIOCSWINSZ, _WINDOW_SIZE.pack(*size))
        self._pid = os.fork()
        if not self._pid:
            try:
                os.close(self.terminal)
                os.environ[RUN_MARKER] = os.ttyname(program_end)
                os.login_tty(program_end)
                _lead_session(command)
            finally:
                os._exit(_CANNOT_RUN)
        os.close(program_end)
        os.set_blocking(self.terminal, False)

    def resize(self, size: Size) -> None:
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, _WINDOW_SIZE.pack(*size))

    def asks_for_password(self) -> bool:
        """Line editors turn echo off too, but they also turn off the line mode."""
        modes: int = termios.tcgetattr(self.terminal)[_LOCAL_MODES]
        return modes & (termios.ECHO | termios.ICANON) == termios.ICANON

    def poll(self) -> int | None:
        """The wait status, if the program has ended or been suspended."""
        pid, status = os.waitpid(self._pid, os.WNOHANG | os.WUNTRACED)
        return status if pid else None

    def resume(self) -> None:
        os.kill(self._pid, signal.SIGCONT)

    def hang_up(self) -> None:
        """The program, if it still runs, gets SIGHUP, as when its window closes."""
        os.close(self.terminal)


def can_run(program: str) -> bool:
    return shutil.which(program) is not None


def exit_status(wait_status: int) -> int:
    """As a shell reports it: 128 plus the number of a fatal signal."""
    code = os.waitstatus_to_exitcode(wait_status)
    return code if code >= 0 else 128 - code


def _lead_session(command: Sequence[str]) -> NoReturn:
    """Does for the program what a shell does for a job.

    The kernel ignores Ctrl+Z for a session's leader, so the program is the leader's child.
    When it stops, the leader stops too, which the wrapper can see.
    """
    pid = os.fork()
    if not pid:
        _become(command)

    def pass_on(number: int, _: object) -> None:
        with suppress(ProcessLookupError):
            os.killpg(pid, number)

    signal.signal(signal.SIGHUP, pass_on)
    while os.WIFSTOPPED(status := os.waitpid(pid, os.WUNTRACED)[1]):
        os.kill(os.getpid(), signal.SIGSTOP)
        pass_on(signal.SIGCONT, None)
    os._exit(exit_status(status))


def _become(command: Sequence[str]) -> NoReturn:
    os.setpgid(0, 0)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    os.tcsetpgrp(0, os.getpid())
    # An ignored signal stays ignored in the new program, and Python ignores the last two.
    for name in ("SIGINT", "SIGQUIT", "SIGTSTP", "SIGTTIN", "SIGTTOU", "SIGPIPE", "SIGXFSZ"):
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    try:
        os.execvp(command[0], list(command))
    except OSError as error:
        os.write(2, f"imesys: cannot run {command[0]!r}: {error.strerror}\n".encode())
        os._exit(_CANNOT_RUN)
