"""The component file, which tells IBus how to start the engine, and the places where it goes."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import imesys
from imesys.errors import ImesysError
from imesys.ibus.signals import MODE_PROPERTY

ENGINE_NAME = "imesys"
BUS_NAME = "org.freedesktop.IBus.Imesys"
#: IBus reads the folders in this variable instead of its own.
PATH_VARIABLE = "IBUS_COMPONENT_PATH"

_FILE_NAME = "imesys.xml"


def component_xml() -> str:
    """It starts this very installation, whatever PATH and the current folder are."""
    root = ElementTree.Element("component")
    common = {"description": "Pinyin input method", "license": "MIT", "author": "imesys"}
    command = shlex.join([sys.executable, "-P", "-m", "imesys", "ibus"])
    _add(root, name=BUS_NAME, exec=command, version=imesys.__version__, **common)
    _add(root, homepage="", textdomain="")
    engine = ElementTree.SubElement(ElementTree.SubElement(root, "engines"), "engine")
    _add(engine, name=ENGINE_NAME, longname=ENGINE_NAME, language="zh_CN", **common)
    _add(engine, layout="default", symbol="中", icon_prop_key=MODE_PROPERTY, rank="50")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def interpreter_in(file: Path) -> str:
    """The Python that a component file starts."""
    try:
        return shlex.split(ElementTree.parse(file).findtext("exec", ""))[0]
    except (ElementTree.ParseError, ValueError, IndexError):
        raise ImesysError(f"{file}: is damaged; install again") from None


def system_file() -> Path:
    return _prefix() / "share/ibus/component" / _FILE_NAME


def user_file() -> Path:
    return _xdg_folder("XDG_DATA_HOME", ".local/share") / "ibus/component" / _FILE_NAME


def environment_file() -> Path:
    """systemd reads it at log-in, and gives its variables to the desktop."""
    return _xdg_folder("XDG_CONFIG_HOME", ".config") / "environment.d/90-imesys-ibus.conf"


def system_cache() -> Path:
    """While it is up to date, IBus reads neither the variable nor the user's own cache."""
    prefix = _prefix()
    return (prefix.parent if prefix.name == "usr" else prefix) / "var/cache/ibus/bus/registry"


def run_ibus(command: str, **variables: str) -> str:
    """The output of IBus's own command-line tool."""
    done = subprocess.run(
        [_program(), command],
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2] or f"status {done.returncode}"
        raise ImesysError(f"`ibus {command}` failed: {cause}")
    return done.stdout


def _program() -> str:
    if not (program := shutil.which("ibus")):
        raise ImesysError("IBus is not installed; install your system's package `ibus`")
    return program


def _prefix() -> Path:
    return Path(_program()).resolve().parent.parent


def _xdg_folder(variable: str, default: str) -> Path:
    folder = Path(os.environ.get(variable, ""))
    return folder if folder.is_absolute() else Path.home() / default


def _add(parent: ElementTree.Element, **texts: str) -> None:
    for tag, text in texts.items():
        ElementTree.SubElement(parent, tag).text = text
