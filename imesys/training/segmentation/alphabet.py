"""Builds the tables that fold, class and number characters."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.modelfile import model_folder
from imesys.segmentation.cutting._text import Symbol
from imesys.segmentation.cutting.characters import CharacterKind, fold, kind_of
from imesys.segmentation.model import open_model

_BASIC_PLANE = 0x10000
_MAX_CHARACTERS = 8000
_MIN_COUNT = 2


def build_tables(texts: Iterable[str]) -> dict[str, NDArray[Any]]:
    """The arrays of an Alphabet, in which the commonest characters of the texts have symbols."""
    folds = _folds()
    folded = [*folds.tolist(), *range(_BASIC_PLANE, 2 * _BASIC_PLANE)]
    kinds = np.array([kind_of(chr(code)) for code in folded], np.uint8)
    counts = np.zeros(_BASIC_PLANE, np.int64)
    for text in texts:
        codes = np.frombuffer(text.encode("utf-16-le", "surrogatepass"), np.uint16)
        np.add.at(counts, folds, np.bincount(codes, minlength=_BASIC_PLANE))
    counts[0xD800:0xE000] = 0
    counts[
        ~np.isin(
            kinds[:_BASIC_PLANE], (CharacterKind.HAN, CharacterKind.SYMBOL, CharacterKind.LETTER)
        )
    ] = 0
    # Of other scripts and symbols, only the commonest are worth telling apart.
    counts[(kinds[:_BASIC_PLANE] != CharacterKind.HAN) & (counts < counts.sum() * 3e-6)] = 0
    common = np.argsort(-counts, kind="stable")[:_MAX_CHARACTERS]
    common = common[counts[common] >= _MIN_COUNT]
    symbols = np.zeros(_BASIC_PLANE, np.uint16)
    symbols[common] = np.arange(len(common)) + Symbol.FIRST_CHARACTER
    return {"folds": folds, "symbols": symbols[folds], "kinds": kinds}


def symbol_kinds(tables: dict[str, NDArray[Any]]) -> NDArray[np.uint8]:
    """The CharacterKind of each symbol."""
    kinds = np.zeros(max(tables["symbols"].max() + 1, Symbol.FIRST_CHARACTER), np.uint8)
    kinds[tables["symbols"]] = tables["kinds"][:_BASIC_PLANE]
    kinds[Symbol.EDGE] = CharacterKind.SPACE
    kinds[Symbol.RARE_HAN] = CharacterKind.HAN
    kinds[[Symbol.LATIN, Symbol.MEASURE, Symbol.ADDRESS]] = CharacterKind.LETTER
    kinds[Symbol.NUMBER : Symbol.FIRST_CHARACTER] = CharacterKind.DIGIT
    return kinds


def _folds() -> NDArray[np.uint16]:
    """From OpenCC's table of Traditional characters; without OpenCC, the installed model's."""
    try:
        import opencc
    except ImportError:
        return np.array(open_model(model_folder()).part.array("folds", "H"))
    converter = opencc.OpenCC("t2s")

    def simplify(character: str) -> str:
        return (
            str(converter.convert(character))
            if kind_of(character) == CharacterKind.HAN
            else character
        )

    folds = np.array([ord(fold(chr(code), simplify)) for code in range(_BASIC_PLANE)], np.uint16)
    return folds[folds]
