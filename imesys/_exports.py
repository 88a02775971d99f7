"""How a public module hands on names that are defined in private ones."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any, TypeVar

    _Thing = TypeVar("_Thing", bound=Callable[..., Any])


def export_lazily(package: str, homes: Mapping[str, str]) -> None:
    """Gives `package` the names in `homes`, each loaded from its module on first use.

    `homes` maps a module to its names, parted by spaces.
    """
    namespace = vars(sys.modules[package])
    home_of = {name: home for home, names in homes.items() for name in names.split()}

    def load(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        from importlib import import_module

        namespace[name] = getattr(import_module(home_of[name]), name)
        return namespace[name]

    listed = [*home_of, *namespace.keys() & {"__version__"}]
    namespace.update(__all__=sorted(home_of), __getattr__=load, __dir__=lambda: listed)


def public_in(package: str) -> Callable[[_Thing], _Thing]:
    """Makes pickles name a class or function by its public path, which never moves."""

    def mark(thing: _Thing) -> _Thing:
        thing.__module__ = package
        return thing

    return mark
