"""What happens before a command has loaded."""

import subprocess
import sys
import tomllib

import pytest

# Sends the process a real SIGINT when it first imports one of the slow standard modules.
INTERRUPT = """
import runpy, pkgutil, signal, sys
for name in ["argparse", "typing", "pathlib"]:
    sys.modules.pop(name, None)
def interrupt(event, arguments):
    if event == "import" and arguments[0] in ("argparse", "typing", "pathlib"):
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has other exit statuses")
@pytest.mark.parametrize("way", ["script", "module", "cli.py"])
def test_ctrl_c_during_the_imports_is_quiet(root, way):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    module, function = project["scripts"]["imesys"].split(":")
    start = {
        "script": f"from {module} import {function}; sys.exit({function}())",
        "module": "runpy.run_module('imesys', run_name='__main__')",
        "cli.py": f"runpy.run_path({str(root / 'cli.py')!r}, run_name='__main__')",
    }[way]
    done = subprocess.run([sys.executable, "-c", INTERRUPT + start], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_chinese_arguments_survive_an_ascii_locale(cli, tmp_path):
    (tmp_path / "表.csv").write_text("天气\n雨\n", "utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = cli("segment", tmp_path / "表.csv", "--column", "天气", env=locale)
    assert done.stdout == "天气,天气_words\n雨,雨\n"
