"""The training manifest: which texts and word lists go in, with what weight, at what size."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from imesys.conversion.lexicon import CLASSES
from imesys.errors import InputError
from imesys.text.reading import read_lines

VERSION = 1


@dataclass(frozen=True)
class Group:
    """Texts of one kind, which get a model of their own before the groups are mixed."""

    name: str
    weight: float
    files: tuple[Path, ...]
    tagged: bool = False
    hold_out: int = 0
    #: How often the word vectors read these texts in an epoch.
    repeats: int = 1
    #: The share of its held-out lines among the texts that the groups' weights should suit.
    target: float = 0.0


@dataclass(frozen=True)
class LexiconSources:
    standard_characters: Path
    trusted: tuple[Path, ...]
    candidates: tuple[Path, ...]
    names: tuple[Path, ...]
    readings: Path
    words: Path
    size: int
    #: Lists of words that can be typed, but that the models never see.
    offensive: tuple[Path, ...] = ()

    def word_lists(self) -> list[Path]:
        lists = (*self.trusted, *self.candidates, *self.names, *self.offensive)
        return [self.standard_characters, *lists, self.words]


@dataclass(frozen=True)
class NgramSettings:
    characters: bool
    order: int
    megabytes: float
    bits: tuple[int, int]


@dataclass(frozen=True)
class VectorSettings:
    #: How many of the lexicon's commonest words get vectors of their own.
    words: int = 30_000
    epochs: int = 1


# For a folder of the user's own text.
_OWN_WORDS = NgramSettings(characters=False, order=3, megabytes=35.0, bits=(8, 8))
_OWN_CHARACTERS = NgramSettings(characters=True, order=4, megabytes=25.0, bits=(8, 8))


@dataclass(frozen=True)
class Manifest:
    """Without `lexicon` or `slips`, that part is taken from the base model."""

    groups: tuple[Group, ...]
    lexicon: LexiconSources | None = None
    slips: Path | None = None
    temper: float = 0.0
    #: The weight of one more model, of all the groups' text together.
    pooled: float = 0.0
    words: NgramSettings = _OWN_WORDS
    characters: NgramSettings = _OWN_CHARACTERS
    vectors: VectorSettings = VectorSettings()
    #: More texts that the groups' weights should suit, each with its share.
    targets: tuple[tuple[float, Path], ...] = ()


def folder_manifest(folder: Path, *, but: list[Path]) -> Manifest:
    """Every file under the folder as one group, except hidden ones and those under `but`."""
    files = tuple(
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and not any(part[0] == "." for part in path.relative_to(folder).parts)
        and not any(path.resolve().is_relative_to(other.resolve()) for other in but)
    )
    if not files:
        raise InputError(f"{folder}: holds no text files")
    return Manifest((Group("text", 1.0, files),))


def read_manifest(path: Path, data: Path, *, open_only: bool = False) -> Manifest:
    try:
        table = tomllib.loads("\n".join(read_lines(path)))
        if table["version"] > VERSION:
            raise InputError(f"{path}: written for a newer release; upgrade imesys")
        models = table["models"]
        return Manifest(
            _groups(table, data, open_only),
            _lexicon(table["lexicon"], data, path.parent) if "lexicon" in table else None,
            data / table["spellings"]["slips"] if "spellings" in table and not open_only else None,
            float(models.get("temper", 0)),
            float(models.get("pooled", 0)),
            _settings(models["words"], characters=False),
            _settings(models["characters"], characters=True),
            _vectors(models["vectors"]) if "vectors" in models else VectorSettings(),
            () if open_only else _targets(table.get("targets", {}), data),
        )
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path}: the key {error} is missing") from None
    except (ValueError, TypeError, AttributeError, NotImplementedError) as error:
        raise InputError(f"{path}: not a valid manifest ({error})") from None


def _groups(table: dict[str, Any], data: Path, open_only: bool) -> tuple[Group, ...]:
    allowed = {file for pattern in table.get("open", ()) for file in data.glob(pattern)}
    taken: set[Path] = set()
    groups = []
    for group in table["groups"]:
        if open_only:
            named = {file for pattern in group["texts"] for file in data.glob(pattern)} & allowed
        else:
            named = set(_matching(data, group["texts"]))
        weight, repeats = float(group["weight"]), int(group.get("repeats", 1))
        if not (weight > 0 and repeats > 0):
            raise ValueError("a group's weight and repeats must be above 0")
        if files := tuple(sorted(named - taken)):
            tagged, hold_out = bool(group.get("tagged")), int(group.get("hold_out", 0))
            target = float(group.get("target", 0))
            if target < 0 or (target and not hold_out):
                raise ValueError("a group's target must be above 0, and needs hold_out")
            groups.append(Group(group["name"], weight, files, tagged, hold_out, repeats, target))
        taken |= named
    if not groups:
        raise InputError(f"{data}: holds none of the manifest's texts")
    return tuple(groups)


def _lexicon(table: dict[str, Any], data: Path, beside: Path) -> LexiconSources:
    return LexiconSources(
        data / table["standard_characters"],
        _matching(data, table["trusted"]),
        _matching(data, table["candidates"]),
        _matching(data, table["names"]),
        beside / table["readings"],
        beside / table["words"],
        int(table["size"]),
        (beside / table["offensive"],) if "offensive" in table else (),
    )


def _targets(table: dict[str, float], data: Path) -> tuple[tuple[float, Path], ...]:
    if not all(share > 0 for share in table.values()):
        raise ValueError("a target's share must be above 0")
    return tuple((share, file) for name, share in table.items() for file in _matching(data, [name]))


def _settings(table: dict[str, Any], *, characters: bool) -> NgramSettings:
    probability_bits, backoff_bits = map(int, table["bits"])
    if not (1 <= table["order"] <= 6 and 2 <= probability_bits <= 16 and 2 <= backoff_bits <= 16):
        raise ValueError("an order is 1 to 6, and bits are 2 to 16")
    return NgramSettings(
        characters, int(table["order"]), float(table["megabytes"]), (probability_bits, backoff_bits)
    )


def _vectors(table: dict[str, Any]) -> VectorSettings:
    settings = VectorSettings(int(table["words"]), int(table["epochs"]))
    if settings.words < len(CLASSES) or settings.epochs < 1:
        raise ValueError(f"vectors need at least {len(CLASSES)} words and one epoch")
    return settings


def _matching(data: Path, patterns: list[str]) -> tuple[Path, ...]:
    found: set[Path] = set()
    for pattern in patterns:
        files = set(data.glob(pattern))
        if not files:
            raise InputError(f"{data}: no file matches {pattern}; is this the data folder?")
        found |= files
    return tuple(sorted(found))
