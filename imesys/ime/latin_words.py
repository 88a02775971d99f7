"""Tells the Latin words that Enter keeps as typed from passwords, which must never be learned.

No spelling proves that letters are no password: `sunshine` may be either. Their company does. A
password stands alone at a prompt, or is joined to digits and marks. A word stands among Chinese.
"""

import re

from imesys.pinyin.alignment import HAN
from imesys.userdata.history import SIGHTINGS_TO_LEARN

# obsidian, Obsidian, GitHub, macOS, iPhone, PostgreSQL, NASA; but not getUserName or xKqPzR.
_SHAPE = re.compile(r"[A-Z]{3,6}|(?:[a-z]|[A-Z]?[a-z]{2,})(?:[A-Z][a-z]{2,}|[A-Z]{2,4})?")
_UNSPEAKABLE = re.compile(r"(?i)[^aeiouy]{6}|(.)\1\1|qwer|asdf|zxcv|abcd")
_LENGTHS = range(3, 21)
_SECRET = re.compile(r"(?i)密[码碼钥鑰匙]|口令|秘[钥鑰]|令牌|暗[号號]|pass|pwd|secret|token")
_MARKS = "，。、：；！？（）“”‘’《》「」"
_ENDS_IN_CHINESE = re.compile(f"{HAN.pattern[:-1]}[{_MARKS}]* ?$")


class KeptLetters:
    """Letters that were just kept as typed, until what follows them shows what they are."""

    def __init__(self, letters: str, context: str) -> None:
        self.letters = letters
        self._before = context.rpartition("\n")[2]
        self._typed = ""

    def evidence(self, text: str, context: str) -> int | None:
        """How many sightings of a word the letters are worth, or None while it is too soon.

        It is told each text that is written, from the letters on, and the context that ends so.
        """
        letters, before = self.letters, self._before
        self._typed += text
        if not (_looks_like_word(letters) and context.endswith(self._typed)):
            return 0
        if _SECRET.search(before + self._typed):
            return 0
        # Someone may type a password again before sending it, but hardly a third time.
        if before.replace(" ", "").endswith(letters * (SIGHTINGS_TO_LEARN - 1)):
            return SIGHTINGS_TO_LEARN
        after = self._typed.removeprefix(letters)
        if not after:
            return None
        if _ENDS_IN_CHINESE.search(before):
            return int(after[0] in f" \n{_MARKS}" or bool(HAN.match(after)))
        if after == " ":
            return None
        return int(not before.strip() and bool(HAN.match(after.removeprefix(" "))))


def _looks_like_word(letters: str) -> bool:
    return bool(
        len(letters) in _LENGTHS and _SHAPE.fullmatch(letters) and not _UNSPEAKABLE.search(letters)
    )
