"""Holds the kernels and the architecture page to the layers that import-linter checks."""

import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "imesys"
(CONTRACT,) = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
    "contracts"
]
LAYERS = [re.findall(r"\w+", layer) for layer in CONTRACT["layers"]]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
IMPORTED = re.compile(r"^\s*(?:from|c?import) imesys(?:\.| c?import )(\w+)", re.MULTILINE)


def forbidden_imports(package, source):
    imported = set(IMPORTED.findall(source)) - {package}
    return sorted(name for name in imported if DEPTH[name] <= DEPTH[package])


def test_kernels_import_downwards():
    kernels = [*PACKAGE.rglob("*.pyx"), *PACKAGE.rglob("*.pxd")]
    found = {
        path: forbidden_imports(path.relative_to(PACKAGE).parts[0], path.read_text("utf-8"))
        for path in kernels
    }
    assert kernels
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("from imesys.conversion._matcher cimport Matcher", "conversion"),
        ("cimport imesys.pinyin._graph", "pinyin"),
        ("    from imesys import lm", "lm"),
    ],
)
def test_an_upward_or_sideways_import_is_noticed(line, name):
    assert forbidden_imports("core", line) == [name]


def test_the_architecture_page_lists_the_packages_in_their_order():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    table = page.partition("## Packages")[2].partition("\n## ")[0]
    listed = re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)
    present = {path.stem for path in PACKAGE.glob("[a-z]*.py")}
    present |= {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert sorted(listed) == sorted(present)
    assert listed == sorted(listed, key=DEPTH.__getitem__)
