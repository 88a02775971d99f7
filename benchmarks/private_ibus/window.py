"""A real GTK window beside IBus's own panel, typed into with xdotool."""

import json
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.private_ibus.desktop import Desktop, wait_for

#: Debian's PyGObject, which the package `ibus` brings, belongs to this Python.
SYSTEM_PYTHON = "/usr/bin/python3"


def log_in(desktop: Desktop) -> None:
    """Starts a screen and IBus with its panel, for a user whose one input source is imesys."""
    desktop.start_screen()
    desktop.run("gsettings", "set", "org.freedesktop.ibus.general", "preload-engines", "['imesys']")
    desktop.start_ibus("--panel=default")
    wait_for(
        lambda: desktop.run("ibus", "engine", check=False).stdout == "imesys\n",
        desktop.log.read_text,
    )


class Window:
    """`purposes` names a GtkInputPurpose for each field. The first must be one that converts."""

    def __init__(self, desktop: Desktop, version: int, *purposes: str) -> None:
        self._desktop = desktop
        self._reports = desktop.home / "form"
        program = Path(__file__).with_name("gtk_form.py")
        with self._reports.open("w") as output:
            self.process = desktop.start(
                SYSTEM_PYTHON, "-I", program, version, *purposes, stdout=output
            )
        self.expect(focus=0)
        wait_for(self._is_connected)

    @property
    def state(self) -> dict[str, Any]:
        whole_lines = self._reports.read_text().split("\n")[:-1]
        return json.loads(whole_lines[-1]) if whole_lines else {}

    def expect(self, **parts: object) -> None:
        """Waits until the window reports these parts of its state."""
        wait_for(
            lambda: parts.items() <= self.state.items(),
            lambda: f"expected {parts}, not {self.state}\n{self._desktop.log.read_text()}",
        )

    def type(self, keys: str) -> None:
        """Each key must show before the next goes: GTK 4 may swap keys that overlap."""
        for key in keys:
            before = self.state
            self._desktop.run("xdotool", "type", "--", key)
            wait_for(partial(self._differs_from, before), partial(str, before))

    def press(self, *keysyms: str) -> None:
        self._desktop.run("xdotool", "key", *keysyms)

    def click_field(self, place: int) -> None:
        height = 16 + (place + 0.5) * (self._height() - 16) / len(self.state["texts"]) - 8
        self._click(self.window_id(), 600, int(height))
        self.expect(focus=place)

    def click_first_candidate(self) -> None:
        self._click(self.panel_id(), 30, 15)

    def window_id(self) -> str:
        return self._desktop.run("xdotool", "getactivewindow").stdout.strip()

    def panel_id(self) -> str:
        """Waits for the candidate window."""
        search = "xdotool", "search", "--onlyvisible", "--class", "ibus-ui-gtk3"
        return str(wait_for(lambda: self._desktop.run(*search, check=False).stdout.split())[-1])

    def _differs_from(self, state: dict[str, Any]) -> bool:
        return self.state != state

    def _height(self) -> int:
        geometry = self._desktop.run("xdotool", "getwindowgeometry", self.window_id()).stdout
        return int(geometry.rpartition("x")[2])

    def _click(self, window_id: str, x: int, y: int) -> None:
        self._desktop.run("xdotool", "mousemove", "--window", window_id, x, y, "click", 1)

    def _is_connected(self) -> bool:
        """Until GTK has reached IBus, a letter goes straight into the field."""
        self.press("a")
        wait_for(lambda: self.state["preedit"] or self.state["texts"][0])
        is_connected = bool(self.state["preedit"])
        self.press("BackSpace")
        self.expect(preedit="", texts=[""] * len(self.state["texts"]))
        return is_connected
