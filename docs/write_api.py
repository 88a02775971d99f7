"""Writes api.md from the public names and their docstrings. A test holds the page to it."""

import ast
import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

PAGE = Path(__file__).with_name("api.md")
OPENING = """\
# API reference

<!-- Written by write_api.py. Change the docstrings, and run it again. -->

These names work in every later release; all else is private. The other pages have examples, and
`imesys COMMAND --help` lists a command's flags.
"""
MODULES = ("imesys", "imesys.lm")
JIEBA = "imesys.compat.jieba"


def page() -> str:
    blocks = [OPENING.strip()]
    for name in MODULES:
        blocks += [f"## {name}", *describe_module(import_module(name))]
    blocks += [f"## {JIEBA}", "These take jieba's arguments. See [Moving from jieba](jieba.md)."]
    modules = map(import_module, (JIEBA, f"{JIEBA}.posseg", f"{JIEBA}.analyse"))
    blocks.append("\n".join(f"- `{m.__name__}`: {listing(sorted(m.__all__))}" for m in modules))
    # Markdown would take <s> and <unk> for HTML.
    return re.sub(r"(?<!`)</?(?:s|unk)>", r"`\g<0>`", "\n\n".join(blocks)) + "\n"


def describe_module(module: ModuleType) -> Iterator[str]:
    homes = {name: home for home, names in module._HOMES.items() for name in names.split()}
    names = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
    yield ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
    for name in names:
        thing = getattr(module, name)
        yield f"### {name}"
        if is_called(thing):
            yield f"`{module.__name__}.{name}{signature(thing)}`"
        yield docstring(thing)
        if inspect.isclass(thing):
            yield from describe_class(thing, import_module(homes[name]))


def describe_class(cls: type, home: ModuleType) -> Iterator[str]:
    bases = cls.__bases__ if issubclass(cls, Exception) else cls.__mro__[1:]
    public = [b for b in bases if b.__module__ in MODULES or issubclass(b, Exception)]
    if public:
        yield f"It extends {listing([base.__name__ for base in public])}."
    notes = attribute_notes(cls, home)
    items = []
    private = [base for base in cls.__bases__ if base.__name__.startswith("_")]
    inherited = [name for base in private for name in inspect.get_annotations(base)]
    for name in dict.fromkeys([*inherited, *inspect.get_annotations(cls), *vars(cls)]):
        member = getattr(cls, name, None)
        if name.startswith("_") or name in getattr(cls, "_fields", ()):
            continue
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        has_own = is_method or hasattr(member, "fget") or hasattr(member, "func")
        note = " ".join((inspect.getdoc(member) or "").split()) if has_own else notes.get(name)
        call = f"`.{name}{signature(member) if is_method else ''}`"
        items.append(f"- {call}: {note}" if note else f"- {call}")
    if items:
        yield "\n".join(items)


def attribute_notes(cls: type, home: ModuleType) -> dict[str, str]:
    """The strings that stand under annotated attributes, which Python itself discards."""
    tree = ast.parse(inspect.getsource(home))
    (body,) = (node.body for node in tree.body if getattr(node, "name", "") == cls.__name__)
    return {
        ast.unparse(first.target): " ".join(ast.literal_eval(second.value).split())
        for first, second in pairwise(body)
        if isinstance(first, ast.AnnAssign) and isinstance(second, ast.Expr)
    }


def is_called(thing: Any) -> bool:
    """Users get errors and some models from functions, and never make one themselves."""
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    return not is_error and thing.__name__ not in ("Model", "LanguageModel")


def signature(function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def docstring(thing: Any) -> str:
    if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}("):
        raise ValueError(f"{thing.__name__} is public, and needs a docstring")
    return inspect.cleandoc(thing.__doc__)


def listing(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
