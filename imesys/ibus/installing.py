"""Installs the engine for one user or for all, removes it, and says why it is not offered.

Each function yields the lines to show. It writes only files that are ours alone, and IBus's cache.
"""

import os
import shutil
import stat
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import imesys
from imesys.errors import ImesysError
from imesys.ibus import component
from imesys.ibus.component import PATH_VARIABLE
from imesys.ime.settings import load_settings
from imesys.text.writing import atomic_output

_ADD_SOURCE = (
    "add Chinese > imesys to your input sources (GNOME: Settings > Keyboard; else ibus-setup)"
)
# These cannot stand in a quoted value that both systemd and a shell read as it is.
_UNQUOTABLE = '"$\\`\n'


def install_for_user() -> Iterator[str]:
    file = component.user_file()
    folders = [folder for folder in os.environ.get(PATH_VARIABLE, "").split(":") if folder]
    folders = [*(folders or [str(_system_folder())]), str(file.parent)]
    search_path = ":".join(dict.fromkeys(folders))
    if ":" in str(file) or any(character in search_path for character in _UNQUOTABLE):
        raise ImesysError(
            f"{PATH_VARIABLE} cannot hold {search_path!r}; install as root, without --user"
        )
    assignment = f'{PATH_VARIABLE}="{search_path}"'
    yield _write(file, component.component_xml())
    yield _write(component.environment_file(), f"# From `imesys ibus install`.\n{assignment}\n")
    # An older cache would hide the variable for as long as it is valid.
    component.run_ibus("write-cache", **{PATH_VARIABLE: search_path})
    yield "refreshed IBus's list of engines"
    if component.system_cache().exists():
        yield f"note: {_hidden_by_system_cache()}"
    yield f"next: log out and in, then {_ADD_SOURCE}"
    yield f"if systemd does not start your desktop, first add to ~/.profile: export {assignment}"


def install_for_all() -> Iterator[str]:
    file = component.system_file()
    _need_root(_system_folder(), "install")
    yield _write(file, component.component_xml())
    file.chmod(0o644)  # whatever root's umask is
    if closed := _closed_folder():
        yield f"note: the engine will start only for users who may read {closed}"
    yield f"next: log out and in, then {_ADD_SOURCE}"


def uninstall(*, for_user: bool) -> Iterator[str]:
    """IBus sees for itself that a file in its cache is gone."""
    own_files = [component.user_file(), component.environment_file()]
    files = [file for file in (own_files if for_user else _system_files()) if file.exists()]
    for file in files:
        if not for_user:
            _need_root(file.parent, "uninstall")
        file.unlink()
        yield f"removed {file}"
    if files:
        yield "next: remove imesys from your input sources, and log out and in"
        yield "your settings and learned words are kept"
    else:
        yield f"nothing is installed for {'this user' if for_user else 'all users'}"
    for file in _system_files() if for_user else own_files[:1]:
        if file.exists():
            yield f"{file} remains; uninstall {'without' if for_user else 'with'} --user removes it"


def status() -> Iterator[str]:
    """Raises ImesysError at the first thing that stands in the way."""
    from imesys.ibus import bus

    yield component.run_ibus("version").strip()
    files = [file for file in (component.system_file(), component.user_file()) if file.exists()]
    if not files:
        raise ImesysError("the engine is not installed; run `imesys ibus install --user`")
    for file in files:
        yield f"installed: {file}"
        if not _has_engine(python := component.interpreter_in(file)):
            raise ImesysError(f"{file}: starts {python}, which has no imesys[ibus]; install again")
    if "fcitx" in os.environ.get("XMODIFIERS", ""):
        yield "note: this session's programs use fcitx, which cannot host an IBus engine"
    with bus.connect() as connection:
        if not bus.is_offered(connection):
            raise ImesysError(f"IBus does not offer imesys: {_why_not_offered(files[0])}")
    yield f"IBus offers imesys; to use it, {_ADD_SOURCE}"
    load_settings().open_converter(None)


def _why_not_offered(file: Path) -> str:
    folders = os.environ.get(PATH_VARIABLE)
    is_for_user = file == component.user_file()
    if is_for_user and component.system_cache().exists():
        return _hidden_by_system_cache()
    if folders and file.parent not in map(Path, folders.split(":")) and not is_for_user:
        return f"{PATH_VARIABLE} leaves out {file.parent}"
    if is_for_user and not _is_cached(file):
        return (
            f"its list of engines was rebuilt without {PATH_VARIABLE}; "
            "run `imesys ibus install --user` again, and follow its last line"
        )
    return "it started before the installation; log out and in, or run `ibus restart`"


def _is_cached(file: Path) -> bool:
    try:
        return str(file) in component.run_ibus("read-cache")
    except ImesysError:  # there is no cache
        return False


def _hidden_by_system_cache() -> str:
    return f"{component.system_cache()} may hide a user's engines; install as root, without --user"


def _system_files() -> list[Path]:
    """Uninstalling must work after IBus itself is gone."""
    return [component.system_file()] if shutil.which("ibus") else []


def _has_engine(python: str) -> bool:
    check = [python, "-P", "-c", "import imesys.ibus.service"]
    return bool(shutil.which(python)) and not subprocess.run(check, capture_output=True).returncode


def _system_folder() -> Path:
    """A wrong one in the variable would hide all the user's other input methods."""
    if not (folder := component.system_file().parent).is_dir():
        raise ImesysError(
            f"{folder}: is missing; set {PATH_VARIABLE} to IBus's folder of components, "
            "and install with --user"
        )
    return folder


def _need_root(folder: Path, command: str) -> None:
    if not os.access(folder, os.W_OK):
        raise ImesysError(f"{folder}: needs root; or run `imesys ibus {command} --user`")


def _closed_folder() -> Path | None:
    """A folder on the way to this installation that other users may not enter."""
    files = Path(sys.executable), Path(sys.executable).resolve(), Path(imesys.__file__)
    folders = (folder for file in files for folder in reversed(file.parents))
    return next((folder for folder in folders if not folder.stat().st_mode & stat.S_IXOTH), None)


def _write(file: Path, text: str) -> str:
    file.parent.mkdir(parents=True, exist_ok=True)
    with atomic_output(file) as output:
        output.write(text)
    return f"wrote {file}"
