"""jieba 0.42.1's interface on the imesys segmenter: `from imesys.compat import jieba`.

`posseg` and `analyse` lie beneath it. docs/jieba.md says what differs.
"""

from __future__ import annotations

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar

from imesys.compat.jieba._tokenizer import Tokenizer
from imesys.errors import InputError

if TYPE_CHECKING:
    from imesys.compat.jieba import analyse, posseg

__version__ = "0.42.1"
__all__ = [
    "DEFAULT_DICT",
    "DEFAULT_DICT_NAME",
    "Tokenizer",
    "add_word",
    "analyse",
    "cut",
    "cut_for_search",
    "del_word",
    "disable_parallel",
    "dt",
    "enable_parallel",
    "get_FREQ",
    "initialize",
    "install",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "posseg",
    "setLogLevel",
    "set_dictionary",
    "suggest_freq",
    "tokenize",
    "user_word_tag_tab",
]

_Default = TypeVar("_Default")

# Sphinx loads the file of this name beside the package, if there is one. Here there is none.
DEFAULT_DICT_NAME = "dict.txt"
DEFAULT_DICT = None

dt = Tokenizer()

add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize
user_word_tag_tab = dt.user_word_tag_tab


def install() -> None:
    """Makes every later `import jieba` in this process, by any package, give this module.

    A package that has already imported the real jieba keeps it, so call this first.
    """
    from imesys.compat.jieba import analyse, posseg

    for name in [name for name in sys.modules if name.startswith("jieba.")]:
        del sys.modules[name]
    sys.modules.update({"jieba": sys.modules[__name__], "jieba.posseg": posseg})
    # jieba's `analyse` is a package, and programs and pickles name the modules inside it.
    for inner in ("", ".analyzer", ".textrank", ".tfidf"):
        sys.modules[f"jieba.analyse{inner}"] = analyse


def get_FREQ(k: str, d: _Default | None = None) -> int | _Default | None:
    """The frequency of the word `k`, or `d` if it is not in the dictionary."""
    return dt.FREQ.get(k, d)


def setLogLevel(log_level: int | str) -> None:
    """Changes nothing, since nothing is ever logged."""


def enable_parallel(processnum: int | None = None) -> None:
    """Has `dt` share a long text's lines among this many threads; by default one a core."""
    if processnum is not None and processnum < 1:
        raise InputError(f"processnum must be at least 1, not {processnum}")
    dt._threads = processnum or os.cpu_count() or 1


def disable_parallel() -> None:
    dt._threads = 1


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("analyse", "posseg"):
            return import_module(f"{__name__}.{name}")
        if name == "default_logger":  # programs silence it, though nothing is logged here
            return import_module("logging").getLogger("jieba")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
