"""Traditional characters as Taiwan or Hong Kong writes them. The model knows only Simplified."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from imesys.errors import ImesysError, InputError

#: The first is the default.
REGIONS = ("tw", "hk")

# Big5 lists the characters in daily use first, and then the rarer ones.
_COMMON_CODES, _RARE_CODES = range(0xA440, 0xC67F), range(0xC940, 0xF9D6)


class Traditional:
    """Called with Simplified text, it gives the region's. Words are never swapped for others."""

    def __init__(self, region: str) -> None:
        if region not in REGIONS:
            raise InputError(f"unknown region {region!r}; choose from {', '.join(REGIONS)}")
        self._region = region
        self._convert = _opencc(f"s2{region}")

    def __call__(self, text: str) -> str:
        return self._convert(text)

    def simplified(self, text: str) -> str:
        return _opencc(f"{self._region}2s")(text)

    def forms(self, character: str) -> list[str]:
        """Each way to write a Simplified character, the usual one first: 發 and 髮 for 发."""
        forms = _taiwan_forms().get(character, [])
        if self._region != "tw":
            forms = [_opencc(f"t2{self._region}")(_opencc("tw2t")(form)) for form in forms]
        return list(dict.fromkeys([self(character), *forms]))


def display_for(traditional: bool | str) -> Callable[[str], str]:
    """What turns the model's text into the user's. `traditional` may name a region."""
    if not traditional:
        return str
    return Traditional(traditional if isinstance(traditional, str) else REGIONS[0])


@cache
def _opencc(conversion: str) -> Callable[[str], str]:
    try:
        from opencc import OpenCC
    except ImportError:
        raise ImesysError("Traditional output needs OpenCC: pip install opencc") from None
    convert: Callable[[str], str] = OpenCC(conversion).convert
    return convert


@cache
def _taiwan_forms() -> dict[str, list[str]]:
    """OpenCC gives only one form, so we simplify all of Big5 and read the result backwards.

    A common character is also a form of itself: 乾 and 干 are both written in Taiwan.
    """
    common, rare = _big5(_COMMON_CODES), _big5(_RARE_CODES)
    simplified = _opencc("tw2s")("\n".join(common + rare)).split("\n")
    forms: dict[str, list[str]] = {}
    for place, (form, simple) in enumerate(zip(common + rare, simplified, strict=True)):
        if form != simple:
            forms.setdefault(simple, []).append(form)
        if place < len(common):
            forms.setdefault(form, []).append(form)
    return forms


def _big5(codes: range) -> str:
    valid = (code for code in codes if 0x40 <= code & 0xFF <= 0x7E or 0xA1 <= code & 0xFF <= 0xFE)
    return b"".join(code.to_bytes(2) for code in valid).decode("big5")
