"""Installing, in a fresh home. The system's folders are those of a copy of `ibus` in that home."""

import os
import shutil
import stat
import sys

import pytest

from benchmarks.private_ibus.field import Field

COMPONENT = ".local/share/ibus/component/imesys.xml"
ENVIRONMENT = ".config/environment.d/90-imesys-ibus.conf"


@pytest.fixture
def system(desktop):
    """The folder of components of an IBus that is installed under the home."""
    prefix = desktop.home / "usr"
    (folder := prefix / "share/ibus/component").mkdir(parents=True)
    (prefix / "bin").mkdir()
    shutil.copy(shutil.which("ibus"), prefix / "bin")
    (prefix / "bin/ibus-daemon").symlink_to(shutil.which("ibus-daemon"))
    desktop.environment["PATH"] = str(prefix / "bin")
    return folder


def refusal(desktop, *arguments):
    done = desktop.imesys("ibus", *arguments, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    return done.stderr


def restart(desktop, daemon):
    daemon.terminate()
    daemon.wait()
    return desktop.start_ibus()


def test_a_user_installs_and_uninstalls_and_status_follows(desktop):
    neighbours = [(desktop.home / name).with_name("other") for name in (COMPONENT, ENVIRONMENT)]
    for file in neighbours:
        file.parent.mkdir(parents=True)
        file.write_text("theirs")
    daemon = desktop.start_ibus()  # it leaves a valid cache, without us
    assert "not installed" in refusal(desktop, "status")
    assert "does not offer" in refusal(desktop)

    output = desktop.imesys("ibus", "install", "--user").stdout
    assert f"wrote {desktop.home / COMPONENT}" in output and "next: " in output
    assert desktop.imesys("ibus", "install", "--user").stdout == output
    assert "started before" in refusal(desktop, "status")
    daemon = restart(desktop, daemon)
    assert "IBus offers imesys" in desktop.imesys("ibus", "status").stdout
    assert "xkb:us::eng" in desktop.run("ibus", "list-engine").stdout

    desktop.run("ibus", "write-cache")  # as after a system upgrade, where the variable is not set
    daemon = restart(desktop, daemon)
    assert "rebuilt without IBUS_COMPONENT_PATH" in refusal(desktop, "status")

    desktop.imesys("ibus", "install", "--user")
    assert desktop.imesys("ibus", "uninstall", "--user").stdout.count("removed") == 2
    assert "nothing is installed" in desktop.imesys("ibus", "uninstall", "--user").stdout
    restart(desktop, daemon)
    assert "imesys" not in desktop.run("ibus", "list-engine").stdout
    assert [file.read_text() for file in neighbours] == ["theirs"] * 2


def test_the_variable_keeps_other_folders_and_survives_a_lost_cache(desktop):
    data, venv = desktop.home / "我的 data", desktop.home / "a b's <&> venv"
    venv.symlink_to(sys.prefix)
    desktop.environment |= {"XDG_DATA_HOME": str(data), "IBUS_COMPONENT_PATH": "/a:/b"}
    python = venv / os.path.relpath(sys.executable, sys.prefix)
    for _ in range(2):
        desktop.run(python, "-m", "imesys", "ibus", "install", "--user")
        value = desktop.run(
            "sh", "-c", f'. ./{ENVIRONMENT}; printf %s "$IBUS_COMPONENT_PATH"'
        ).stdout
        assert value == f"/a:/b:{data}/ibus/component"
        desktop.environment["IBUS_COMPONENT_PATH"] = value
    shutil.rmtree(desktop.home / ".cache")
    desktop.start_ibus()
    assert Field(desktop).type("nihao ") == "你好"
    venv.unlink()
    assert "has no imesys[ibus]" in refusal(desktop, "status")


def test_installing_for_all(desktop, system):
    umask = os.umask(0o077)
    try:
        assert f"wrote {system}/imesys.xml" in desktop.imesys("ibus", "install").stdout
    finally:
        os.umask(umask)
    assert stat.S_IMODE((system / "imesys.xml").stat().st_mode) == 0o644
    assert "IBus is not running" in refusal(desktop, "status")
    desktop.environment["IBUS_COMPONENT_PATH"] = str(system)
    desktop.start_ibus()
    assert Field(desktop).type("nihao ") == "你好"
    assert "without --user" in desktop.imesys("ibus", "uninstall", "--user").stdout
    (system / "imesys.xml").write_text("<component>")
    assert "is damaged" in refusal(desktop, "status")
    desktop.imesys("ibus", "uninstall")
    assert list(system.iterdir()) == []


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_installing_for_all_needs_root(desktop, system):
    system.chmod(0o555)
    assert "--user" in refusal(desktop, "install")


def test_the_other_engines_are_never_hidden(desktop, system):
    system.rmdir()
    assert "is missing" in refusal(desktop, "install", "--user")
    assert not (desktop.home / ENVIRONMENT).exists()


def test_a_system_cache_is_pointed_out(desktop, system):
    (cache := desktop.home / "var/cache/ibus/bus/registry").parent.mkdir(parents=True)
    cache.touch()
    assert f"note: {cache}" in desktop.imesys("ibus", "install", "--user").stdout


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("PATH", "empty", "IBus is not installed"),
        ("XDG_DATA_HOME", "a:b", "cannot hold"),
        ("XDG_DATA_HOME", "$(a)", "cannot hold"),
    ],
)
def test_a_refused_installation_writes_nothing(desktop, variable, value, cause):
    desktop.environment[variable] = str(desktop.home / value)
    assert cause in refusal(desktop, "install", "--user")
    assert list(desktop.home.iterdir()) == []
