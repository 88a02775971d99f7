"""Keeps the module paths that released pickles name, though their code has moved."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import ModuleType

#: For each old module, where its names are now. No line here may ever go.
_NEW_HOMES = {
    "imesys.extraction": "imesys",
    "imesys.extraction.keywords": "imesys",
    "imesys.ime.converter": "imesys.conversion.converter",
    "imesys.pronunciation": "imesys",
    "imesys.pronunciation.reader": "imesys",
    "imesys.segmentation.entities": "imesys",
    "imesys.segmentation.tagsets": "imesys",
    "imesys.lm.backoff": "imesys.lm.backoff.arrays",
    "imesys.lm.corpus": "imesys.lm",
    "imesys.lm.estimate": "imesys.lm",
    "imesys.lm.loading": "imesys.lm",
    "imesys.lm.mixture": "imesys.lm",
    "imesys.lm.sources": "imesys.lm",
    "imesys.lm.vocabulary": "imesys.lm.corpus.vocabulary",
    "imesys.lm.workspace": "imesys.lm.counting.workspace",
}


def keep_old_paths() -> None:
    """Python asks the last finder only for modules that it has not found."""
    sys.meta_path.append(_OldModules())


def forwarding(old_module: str, *names: str) -> Callable[[str], object]:
    """A `__getattr__` for an old module, limited to `names` where a package now has its path."""

    def find(name: str) -> object:
        if name.startswith("__") or (names and name not in names):
            raise AttributeError(f"module {old_module!r} has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(_NEW_HOMES[old_module]), name)

    return find


class _OldModules:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in _NEW_HOMES:
            return None
        from importlib.machinery import ModuleSpec

        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forwarding(module.__name__)
