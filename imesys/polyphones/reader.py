"""The readings of a text, from the model's `readings` part."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import get_args

from imesys._exports import public_in
from imesys.errors import InputError
from imesys.modelfile import Part, model_folder
from imesys.pinyin.tones import Tones, format_reading
from imesys.polyphones._polyphones import Chooser, Features

PART_FILE = "readings.part"
KIND = "readings"
VERSION = 1


@public_in("imesys")
def readings(
    text: str, *, tones: Tones = "marks", model: str | os.PathLike[str] | None = None
) -> list[str]:
    """One item for each character: its pinyin, or the character itself if it has none.

    `tones` is "marks" (lǜ), "digits" (lv4, and 5 for the neutral tone) or "none" (lv).
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}; decode bytes first")
    chooser, spellings = _load(os.fspath(model or os.environ.get("IMESYS_MODEL", "")), tones)
    return chooser.read(str(text), spellings)


def spaced_readings(lines: list[str], tones: Tones, model: str | None) -> list[str]:
    """Each line with its syllables apart, and other text together as it was."""
    chooser, spellings = _load(model or os.environ.get("IMESYS_MODEL", ""), tones)
    padded = tuple(f" {spelling} " for spelling in spellings)
    return [" ".join("".join(chooser.read(line, padded)).split()) for line in lines]


@lru_cache(maxsize=8)
def _load(model: str, tones: Tones) -> tuple[Chooser, tuple[str, ...]]:
    """A model folder's chooser, and how each of its readings is written."""
    if tones not in get_args(Tones):
        raise InputError(f"tones must be 'marks', 'digits' or 'none', not {tones!r}")
    part = Part(model_folder(model) / PART_FILE, KIND, VERSION)
    pages, symbols, views = (part.array(name, "H") for name in ("pages", "symbols", "views"))
    try:
        spellings = tuple(format_reading(reading, tones) for reading in part.meta["readings"])
        chooser = Chooser(
            Features(pages, symbols, views, part.array("templates", "h")),
            part.array("starts", "H"),
            part.array("choices", "H"),
            part.array("slots", "I"),
            len(spellings),
        )
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise part.damaged(str(error)) from None
    return chooser, spellings
