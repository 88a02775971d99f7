"""Real GTK windows on a virtual screen, after `imesys ibus install --user` in a fresh home."""

import shutil
from pathlib import Path

import pytest

from benchmarks.private_ibus.window import SYSTEM_PYTHON, Window, log_in

PROGRAMS = ("Xvfb", "xdotool", "openbox", "dbus-daemon", "gsettings", SYSTEM_PYTHON)


@pytest.fixture(scope="module")
def screen(new_desktop):
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        pytest.skip(f"needs {', '.join(missing)}")
    with new_desktop() as desktop:
        desktop.imesys("ibus", "install", "--user")
        log_in(desktop)
        yield desktop


@pytest.fixture(params=[3, 4], ids="GTK{}".format)
def window(screen, request):
    version = request.param
    toolkit = f"import gi; gi.require_version('Gtk', '{version}.0')"
    modules = Path("/usr/lib").glob(f"*/gtk-{version}.0/*/immodules/*im-ibus.so")
    if not any(modules) or screen.run(SYSTEM_PYTHON, "-Ic", toolkit, check=False).returncode:
        pytest.skip(f"needs ibus-gtk{version} and gir1.2-gtk-{version}.0")
    window = Window(screen, version, "FREE_FORM", "FREE_FORM", "PASSWORD")
    yield window
    window.process.kill()
    window.process.wait()


def test_filling_in_a_form(window):
    window.type("nihao")
    window.expect(preedit="ni hao", texts=["", "", ""])
    window.click_first_candidate()
    window.expect(preedit="", texts=["你好", "", ""])

    window.press("Shift_L")
    window.type("ok")
    window.expect(texts=["你好ok", "", ""])
    window.press("Shift_L")
    # The dot waits only because the program says that a Latin letter stands before it.
    window.type(".")
    window.expect(preedit=".")
    window.type("5")
    window.expect(texts=["你好ok.5", "", ""])
    window.type(".")
    window.expect(preedit=".")
    window.click_field(1)
    window.expect(preedit="", texts=["你好ok.5.", "", ""])

    window.type("zhongguo")
    window.expect(preedit="zhong guo")
    window.press("space")
    window.expect(preedit="", texts=["你好ok.5.", "中国", ""])
    window.press("ctrl+a")
    window.expect(is_selected=True)
    window.press("BackSpace")
    window.expect(texts=["你好ok.5.", "", ""])
    window.type("women")
    window.expect(preedit="wo men")
    window.click_field(2)
    window.type("nihao 1.")
    window.expect(preedit="", texts=["你好ok.5.", "", "nihao 1."])
