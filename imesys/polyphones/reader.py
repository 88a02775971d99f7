"""The readings of a text, from the model's `readings` part and the segmenter's words."""

from __future__ import annotations

import os
from functools import lru_cache
from pathlib import Path
from typing import get_args

from imesys._exports import public_in
from imesys.errors import InputError
from imesys.modelfile import SHIPPED, Part, model_folder
from imesys.pinyin.tones import Tones, format_reading
from imesys.polyphones._polyphones import Chooser, Features
from imesys.polyphones.surnames import SURNAMES, find_surnames
from imesys.segmentation.analyzer import Analyzer
from imesys.segmentation.model import SEGMENTER
from imesys.segmentation.tagging._standards import Standard

PART_FILE = "readings.part"
KIND = "readings"
VERSION = 1
_PARTICLES = "的着"


@public_in("imesys")
def readings(
    text: str, *, tones: Tones = "marks", model: str | os.PathLike[str] | None = None
) -> list[str]:
    """One item for each character: its pinyin, or the character itself if it has none.

    `tones` is "marks" (lǜ), "digits" (lv4, and 5 for the neutral tone) or "none" (lv).
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}; decode bytes first")
    return _load(os.fspath(model or os.environ.get("IMESYS_MODEL", "")), tones, "{}").read(
        str(text)
    )


def spaced_readings(lines: list[str], tones: Tones, model: str | None) -> list[str]:
    """Each line with its syllables apart, and other text together as it was."""
    reader = _load(model or os.environ.get("IMESYS_MODEL", ""), tones, " {} ")
    return [" ".join("".join(reader.read(line)).split()) for line in lines]


class _Reader:
    """A model folder's chooser and segmenter. `template` surrounds each spelling."""

    def __init__(self, folder: Path, tones: Tones, template: str) -> None:
        def spelled(reading: str) -> str:
            return template.format(format_reading(reading, tones))

        part = Part(folder / PART_FILE, KIND, VERSION)
        pages, symbols, views = (part.array(name, "H") for name in ("pages", "symbols", "views"))
        try:
            self._spellings = tuple(map(spelled, part.meta["readings"]))
            self._chooser = Chooser(
                Features(pages, symbols, views, part.array("templates", "h")),
                part.array("starts", "H"),
                part.array("choices", "H"),
                part.array("slots", "I"),
                len(self._spellings),
            )
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise part.damaged(str(error)) from None
        self._surnames = {name: [*map(spelled, SURNAMES[name].split())] for name in SURNAMES}
        # `imesys train readings` makes a folder that has nothing else.
        words = folder if (folder / SEGMENTER).exists() else SHIPPED
        self._analyzer = Analyzer(words, Standard.DEFAULT, None, False)
        self._engine = self._analyzer.engine(Standard.DEFAULT, False)

    def read(self, text: str) -> list[str]:
        words = self._engine.known_spans(text, _PARTICLES)
        items = self._chooser.read(text, self._spellings, words)
        for start, surname in find_surnames(text, self._analyzer):
            items[start : start + len(surname)] = self._surnames[surname]
        return items


@lru_cache(maxsize=8)
def _load(model: str, tones: Tones, template: str) -> _Reader:
    if tones not in get_args(Tones):
        raise InputError(f"tones must be 'marks', 'digits' or 'none', not {tones!r}")
    return _Reader(model_folder(model), tones, template)
