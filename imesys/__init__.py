"""A Chinese pinyin input method and word segmenter on one n-gram and lattice engine.

The names in `__all__`, `imesys.lm` and `imesys.compat.jieba` are public; every other module is
private. Importing the package loads nothing: a name's module and model load on its first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from imesys.conversion.converter import Candidate, Converter, candidates, convert
    from imesys.errors import ImesysError, InputError, ModelError
    from imesys.ime.composition import Composition
    from imesys.ime.view import View
    from imesys.polyphones.reader import readings
    from imesys.segmentation.entities.entities import Entity
    from imesys.segmentation.keywords.keywords import Keyword, keywords
    from imesys.segmentation.segmenter import (
        Segmenter,
        entities,
        entities_many,
        segment,
        segment_many,
        tag,
        tag_many,
    )
    from imesys.segmentation.tagging.tagsets import Token

__all__ = [
    "Candidate",
    "Composition",
    "Converter",
    "Entity",
    "ImesysError",
    "InputError",
    "Keyword",
    "ModelError",
    "Segmenter",
    "Token",
    "View",
    "candidates",
    "convert",
    "entities",
    "entities_many",
    "keywords",
    "readings",
    "segment",
    "segment_many",
    "tag",
    "tag_many",
]

_HOMES = {
    "ime.composition": ("Composition",),
    "ime.view": ("View",),
    "conversion.converter": ("Candidate", "Converter", "candidates", "convert"),
    "segmentation.keywords.keywords": ("Keyword", "keywords"),
    "polyphones.reader": ("readings",),
    "segmentation.segmenter": (
        "Segmenter",
        "entities",
        "entities_many",
        "segment",
        "segment_many",
        "tag",
        "tag_many",
    ),
    "segmentation.entities.entities": ("Entity",),
    "segmentation.tagging.tagsets": ("Token",),
    "errors": ("ImesysError", "InputError", "ModelError"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"imesys.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'imesys' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
