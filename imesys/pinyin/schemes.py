"""Keyboard schemes: full pinyin, and the shuangpin layouts in which every syllable is two keys."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from imesys.errors import InputError
from imesys.pinyin.fuzzy import confusions
from imesys.pinyin.spellings import Kind, Spelling, beginnings
from imesys.pinyin.syllables import ALTERNATIVE_SPELLINGS, NASALS, PARTS, SYLLABLE_IDS

FULL_PINYIN = "pinyin"

_RETROFLEXES = ("zh", "ch", "sh")
_FINALS = "ai an ang ao ei en eng ia ian iang iao ie in ing iong iu ong ou ua uai uan uang ue ui un uo v ve"  # noqa: E501


class Layout(NamedTuple):
    retroflexes: str  # the keys of zh, ch and sh
    finals: str  # the keys of _FINALS; two letters are alternatives
    # What leads a syllable that has no initial: the key o, or (*) its own first letter.
    leads: str


_LAYOUTS = {
    "xiaohe": Layout("viu", "d j h c w f g x m l n p b k s q s z x k r l t v y o v t", "*"),
    "ziranma": Layout("viu", "l j h k z f g w m d c x n y s q s b w y r d t v p o v t", "*o"),
    "microsoft": Layout("viu", "l j h k z f g w m d c x n ; s q s b w y r d tv v p o y vt", "o*"),
    "sogou": Layout("viu", "l j h k z f g w m d c x n ; s q s b w y r d t v p o y t", "o*"),
    "ziguang": Layout("uai", "p r s q k w t x f g b d y ; h j h z x y l g n n m o v n", "o"),
    "abc": Layout("aev", "l j h k q f g d w t z x c y s r s b d c p t m m n o v mv", "o"),
}
SCHEMES = (FULL_PINYIN, *_LAYOUTS)


def check_scheme(scheme: str) -> None:
    if scheme not in SCHEMES:
        raise InputError(f"unknown scheme {scheme!r}; choose from {', '.join(SCHEMES)}")


def uses_semicolon(scheme: str) -> bool:
    return scheme in _LAYOUTS and ";" in _LAYOUTS[scheme].finals


def scheme_spellings(scheme: str, fuzzy: tuple[str, ...]) -> Iterator[Spelling]:
    """What the options add to a model's own table: for shuangpin, everything."""
    if scheme == FULL_PINYIN:
        for initial, final, syllable in confusions(fuzzy):
            yield Spelling(initial + final, Kind.FUZZY, SYLLABLE_IDS[syllable])
            if initial != PARTS[syllable][0]:
                yield from beginnings(initial + final, SYLLABLE_IDS[syllable], cost=1.0)
        return
    exact = [(*parts, syllable) for syllable, parts in PARTS.items() if syllable not in NASALS]
    for kind, sounds in ((Kind.EXACT, exact), (Kind.FUZZY, list(confusions(fuzzy)))):
        for initial, final, syllable in sounds:
            for keys in _key_pairs(_LAYOUTS[scheme], initial, final):
                yield Spelling(keys, kind, SYLLABLE_IDS[syllable])
                yield Spelling(keys[0], Kind.INITIAL, SYLLABLE_IDS[syllable])


def keys_for(syllable: str, scheme: str) -> list[str]:
    """The ways to type a syllable in full."""
    if scheme != FULL_PINYIN:
        return [] if syllable in NASALS else list(_key_pairs(_LAYOUTS[scheme], *PARTS[syllable]))
    return [syllable, *(keys for keys, meant in ALTERNATIVE_SPELLINGS.items() if meant == syllable)]


def _key_pairs(layout: Layout, initial: str, final: str) -> Iterator[str]:
    finals = dict(zip(_FINALS.split(), layout.finals.split(), strict=True))
    seconds = finals.get(final, final[-1])
    if initial in {"j", "q", "x", "y"} and final == "u":
        seconds += finals["v"]
    if initial:
        is_retroflex = initial in _RETROFLEXES
        firsts = layout.retroflexes[_RETROFLEXES.index(initial)] if is_retroflex else initial
    else:
        firsts = layout.leads.replace("*", final[0])
        # Microsoft's 欧 is ob, but ou spells nothing else there, and Rime accepts it too.
        if (layout.leads[0] == "*" and len(final) == 2) or (final == "ou" and "*" in layout.leads):
            yield final
    yield from (first + second for first in firsts for second in seconds)
