"""The home, the programs that run in it, and their end."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

#: Seconds to wait for anything. Only a failure takes this long.
PATIENCE = 120

_INHERITED = ("PATH", "PYTHONPATH", "IMESYS_MODEL")


def wait_for(condition: Callable[[], Any], describe: Callable[[], object] = str) -> Any:
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(describe())
        time.sleep(0.05)
    return value


class Desktop:
    """Nothing of the real desktop reaches it: neither the display, nor a bus, nor a setting."""

    def __init__(self) -> None:
        self.cleanup = ExitStack()
        # A short name, since the path of a socket holds about 100 bytes.
        folder = tempfile.TemporaryDirectory(prefix="ibus", ignore_cleanup_errors=True)
        self.home = Path(self.cleanup.enter_context(folder))
        self.log = self.home / "log"
        self.address = f"unix:path={self.home}/ibus"
        self.environment = {name: os.environ[name] for name in _INHERITED if name in os.environ} | {
            "HOME": str(self.home),
            "XDG_RUNTIME_DIR": str(self.home),
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.home}/session",
            "LC_ALL": "C.UTF-8",
            "GSETTINGS_BACKEND": "keyfile",
            "GIO_USE_VFS": "local",
            "GTK_IM_MODULE": "ibus",
            "GTK_A11Y": "none",
            "NO_AT_BRIDGE": "1",
            "GSK_RENDERER": "cairo",
            "GDK_DEBUG": "gl-disable",
            "XMODIFIERS": "@im=ibus",
        }

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cleanup.close()

    def run(self, *argv: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            list(map(str, argv)),
            env=self.environment,
            cwd=self.home,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
        )
        if check and done.returncode:
            raise RuntimeError(f"{argv} failed: {done.stderr}")
        return done

    def imesys(self, *arguments: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        return self.run(sys.executable, "-m", "imesys", *arguments, check=check)

    def start(self, *argv: object, **options: Any) -> subprocess.Popen[str]:
        """Starts a program, which ends with the desktop, as do its children."""
        with self.log.open("a") as log:
            process = subprocess.Popen(
                list(map(str, argv)),
                env=self.environment,
                cwd=self.home,
                encoding="utf-8",
                start_new_session=True,
                **{"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log} | options,
            )
        self.cleanup.enter_context(process)
        self.cleanup.callback(_kill_group, process)
        return process

    def start_screen(self) -> None:
        """An X server, a session bus and a window manager."""
        pipe = subprocess.PIPE
        server = self.start(
            "Xvfb", "-displayfd", 1, "-noreset", "-screen", 0, "1024x500x24", stdout=pipe
        )
        self.environment["DISPLAY"] = f":{server.stdout.readline().strip()}"
        self.cleanup.callback(lambda: (server.terminate(), server.wait()))  # it frees its socket
        address = f"--address={self.environment['DBUS_SESSION_BUS_ADDRESS']}"
        bus = self.start("dbus-daemon", "--session", address, "--print-address", stdout=pipe)
        bus.stdout.readline()
        self.start("openbox")
        wait_for(lambda: not self.run("xdotool", "get_num_desktops", check=False).returncode)

    def start_ibus(self, *options: str) -> subprocess.Popen[str]:
        """By default the daemon alone, without a panel."""
        (self.home / "ibus").unlink(missing_ok=True)
        daemon = self.start(
            "ibus-daemon",
            *(options or ["--single"]),
            "--config=disable",
            "--emoji-extension=disable",
            "--verbose",
            f"--timeout={PATIENCE * 1000}",
            f"--address={self.address}",
        )
        wait_for(lambda: self.address in self.run("ibus", "address").stdout, self.log.read_text)
        return daemon


def _kill_group(process: subprocess.Popen[str]) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
