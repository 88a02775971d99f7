"""Pins the public names, signatures and flags to public-surface.txt.

A line there that has been released is a promise. After adding to the surface on purpose, run
`IMESYS_RECORD=1 pytest tests/test_public_surface.py` and read the difference.
"""

import argparse
import inspect
import os
import pkgutil
import re
import runpy
from importlib import import_module
from pathlib import Path

from imesys import ImesysError, lm
from imesys.compat import jieba

RECORD = Path(__file__).with_name("public-surface.txt")
JIEBA_MODULES = [
    f"{jieba.__name__}.{module.name}"
    for module in pkgutil.iter_modules(jieba.__path__)
    if not module.name.startswith("_")
]
MODULES = ["imesys", "imesys.lm", jieba.__name__, *JIEBA_MODULES]
# Users get these from functions, and do not call them.
NOT_CALLED = (lm.Model, lm.LanguageModel)
PUBLIC_BASES = (ImesysError, ValueError, UserWarning, tuple, lm.LanguageModel)
PROTOCOLS = {"__contains__", "__enter__", "__iter__", "__len__", "__call__"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("imesys")


def describe_class(name, cls):
    is_called = cls not in NOT_CALLED and not issubclass(cls, Exception)
    yield name + signature(cls) if is_called else name
    bases = [base for base in cls.__mro__[1:] if base in PUBLIC_BASES]
    yield from (f"{name} extends {base.__name__}" for base in bases)
    members = {}
    for base in filter(is_ours, set(cls.__mro__).difference(bases)):
        members |= dict.fromkeys(inspect.get_annotations(base)) | vars(base)
    for member in sorted(members.keys() - set(getattr(cls, "_fields", ()))):
        if member in PROTOCOLS or not member.startswith("_"):
            value = getattr(cls, member, None)
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            yield f"{name}.{member}{signature(value) if is_method else ''}"


def describe_module(module):
    defined = [name for name, thing in vars(module).items() if is_ours(thing) and name[0] != "_"]
    for name in sorted(getattr(module, "__all__", defined)):
        thing, name = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.isclass(thing):
            yield from describe_class(name, thing)
        else:
            yield name + (signature(thing) if callable(thing) else "")


def describe_command(name, parser):
    yield f"$ {name}"
    for action in parser._actions:
        if not isinstance(action, argparse._HelpAction | argparse._SubParsersAction):
            value = "" if action.nargs == 0 else action.metavar or action.dest.upper()
            if action.choices:
                value = "|".join(map(str, action.choices))
            value = {"*": f"[{value}...]", "+": f"{value}...", "?": f"[{value}]"}.get(
                action.nargs, value
            )
            yield f"$ {name} {', '.join(action.option_strings)} {value}".replace("  ", " ").strip()


def test_the_surface_is_as_recorded(parsers):
    found = [line for name in MODULES for line in describe_module(import_module(name))]
    found += [line for item in parsers.items() for line in describe_command(*item)]
    if os.environ.get("IMESYS_RECORD"):
        RECORD.write_text("\n".join(found) + "\n", "utf-8")
    recorded = RECORD.read_text("utf-8").splitlines()
    changes = [f"gone: {line}" for line in recorded if line not in found]
    changes += [f"new: {line}" for line in found if line not in recorded]
    assert not changes, "\n".join([*changes, __doc__])


def still_holds(old, new):
    """Whether `new` is `old`, perhaps with more choices or with optional arguments at the end."""
    if old.startswith("$"):
        (flag, _, choices), (new_flag, _, new_choices) = old.rpartition(" "), new.rpartition(" ")
        return flag == new_flag and set(choices.split("|")) <= set(new_choices.split("|"))
    added = new.removeprefix(old.removesuffix(")"))
    optional = r"(?:(?:, )?(?:\*|\w+=(?:\([^)]*\)|[^,]+)))*\)"
    return old == new or (old.endswith(")") and re.fullmatch(optional, added) is not None)


def test_every_released_line_still_holds():
    recorded = RECORD.read_text("utf-8").splitlines()
    released = RECORD.with_name("public-surface-75a2da0.txt").read_text("utf-8").splitlines()
    assert [old for old in released if not any(still_holds(old, new) for new in recorded)] == []
    assert not still_holds("f(a)", "f(a, b)")
    assert not still_holds("$ f --x a|b", "$ f --x a|c")


def test_the_api_page_is_current_and_names_everything(root):
    page = (root / "docs" / "api.md").read_text("utf-8")
    assert page == runpy.run_path(root / "docs" / "write_api.py")["page"](), "run docs/write_api.py"
    lines = RECORD.read_text("utf-8").splitlines()
    own = [line for line in lines if line.startswith("imesys") and jieba.__name__ not in line]
    members = {re.split(r"[( ]", line)[0].rpartition(".")[2] for line in own} - PROTOCOLS
    assert [name for name in members if not re.search(rf"(### |`\.){name}\b", page)] == []
