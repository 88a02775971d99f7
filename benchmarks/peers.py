"""The other tools: the programs through which the benchmarks run them, and their versions."""

import atexit
import shutil
import subprocess
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

_FLAGS = {
    "libime": "-I/usr/include/LibIME -I/usr/include/Fcitx5/Utils"
    " -lIMEPinyin -lIMECore -lFcitx5Utils",
    "Rime": "-lrime",
}
_DEBIAN_PACKAGES = {
    "libime": "libimecore-dev",
    "Rime": "librime-dev",
    "ibus-libpinyin": "ibus-libpinyin",
}
_PYTHON_PACKAGES = ("jieba", "rjieba", "pypinyin", "kenlm", "nltk")


@cache
def driver(peer: str) -> list[str]:
    """The command of a compiled driver. docs/benchmarks.md lists the packages that they need."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    source, program = Path(__file__).with_name(f"{peer.lower()}_driver.cpp"), folder / "driver"
    flags = _FLAGS[peer].split()
    subprocess.run(["g++", source, "-O2", "-std=c++17", *flags, "-o", program], check=True)
    if peer == "libime":
        return [str(program)]
    # Rime's defaults, but that it learns nothing and offers this schema alone.
    patch = "patch:\n  schema_list: [{schema: luna_pinyin_simp}]\n"
    (folder / "default.custom.yaml").write_text(patch)
    patch = "patch:\n  translator/enable_user_dict: false\n"
    (folder / "luna_pinyin_simp.custom.yaml").write_text(patch)
    subprocess.run([program, folder, "deploy"], capture_output=True, check=True)
    return [str(program), str(folder)]


def versions() -> dict[str, str]:
    found = {}
    for peer, package in _DEBIAN_PACKAGES.items():
        query = ["dpkg-query", "-Wf", "${source:Upstream-Version}", package]
        found[peer] = subprocess.check_output(query, text=True).partition("+")[0]
    return found | {package: version(package) for package in _PYTHON_PACKAGES}
