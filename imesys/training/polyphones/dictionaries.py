"""What the dictionaries say about characters and words."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from imesys.pinyin.tones import parse_reading
from imesys.training.dictionaries import cedict_entries, large_phrase_list

Reading = str
Readings = tuple[Reading, ...]

# Radicals that fonts and PDF files put in place of characters, and that NFKC leaves alone.
_RADICALS = dict(
    zip(
        "⺁⺠⻁⻄⻅⻆⻉⻋⻑⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻪⻫⻬⻭⻮⻯⻰⻱⻲",
        "厂民虎西见角贝车长长门青韦页风飞食马骨鬼鱼鸟卤麦黄黾齐齐齿齿龙龙龟龟",
        strict=True,
    )
)
_LOOK_ALIKE_BLOCKS = (range(0x2E80, 0x2FE0), range(0xF900, 0xFB00), range(0x2F800, 0x2FA20))
# Dictionaries differ on whether to write these two characters' change of tone in speech.
_WITHOUT_SANDHI = {("一", "yi2"): "yi1", ("一", "yi4"): "yi1", ("不", "bu2"): "bu4"}

_parse = cache(parse_reading)


class Dictionaries:
    """CC-CEDICT, pypinyin-dict's tables and OpenCC's, with every reading a valid one.

    `words` holds CC-CEDICT's, and `other_words` those of a larger but less careful list.
    `usual` is a character's commonest reading, `listed` all that current dictionaries give,
    and `attested` those that CC-CEDICT uses for it when it writes Traditional.
    """

    def __init__(self) -> None:
        import opencc
        from pypinyin_dict.pinyin_data import kmandarin_8105, ktghz2013, pinyin

        self.words: dict[str, list[Readings]] = {}
        self.listed: dict[str, set[Reading]] = defaultdict(set)
        self.attested: dict[str, set[Reading]] = defaultdict(set)
        for entry in cedict_entries():
            self._add_entry(*entry)
        self.other_words: dict[str, Readings] = {
            word: readings
            for word, spellings in large_phrase_list()
            if word not in self.words and (readings := word_readings(word, spellings))
        }

        self.usual: dict[str, Reading] = {}
        for code, spellings in pinyin.pinyin_dict.items():
            character = chr(code)
            standard = _valid(ktghz2013.pinyin_dict.get(code, ""))
            known = _valid(kmandarin_8105.pinyin_dict.get(code, "")) + _valid(spellings)
            current = standard or sorted(self.listed[character] or self.attested[character])
            if ranked := [reading for reading in known if reading in current] + current + known:
                self.usual[character] = ranked[0]
                self.listed[character].update(standard, ranked[:1])

        simplify = opencc.OpenCC("t2s").convert
        # A few Traditional forms, as 乾, are also characters of the Simplified standard.
        self.simplified: dict[str, str] = {
            character: simple
            for character in self.usual
            if ord(character) not in kmandarin_8105.pinyin_dict
            and (simple := simplify(character)) != character
            and simple in self.usual
        }

    def _add_entry(self, word: str, traditional: str, spellings: list[str]) -> None:
        readings = word_readings(word, spellings)
        if readings is None or len(traditional) != len(word):
            return
        for character, reading in zip(traditional, readings, strict=True):
            self.attested[character].add(reading)
        if len(word) == 1:
            self.listed[word].update(readings)
        elif readings not in self.words.setdefault(word, []):
            self.words[word].append(readings)


def word_readings(word: str, spellings: Iterable[str]) -> Readings | None:
    """One reading a character, or None if `spellings` are not that."""
    parsed = [_parse(spelling) for spelling in spellings]
    readings = [reading for reading in parsed if reading]
    if not len(word) == len(readings) == len(parsed) or min(word) < "〇":
        return None
    return tuple(_WITHOUT_SANDHI.get(pair, pair[1]) for pair in zip(word, readings, strict=True))


def look_alikes() -> dict[str, str]:
    """Radicals and compatibility ideographs, each with the character that it looks like."""
    characters = (chr(code) for block in _LOOK_ALIKE_BLOCKS for code in block)
    plain = {character: unicodedata.normalize("NFKC", character) for character in characters}
    return {odd: usual for odd, usual in (plain | _RADICALS).items() if odd != usual}


def _valid(spellings: str) -> list[Reading]:
    return [reading for spelling in spellings.split(",") if (reading := _parse(spelling))]
