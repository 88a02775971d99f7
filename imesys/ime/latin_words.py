"""Tells the Latin words that Enter keeps as typed from passwords, which must never be learned.

No spelling proves that letters are no password: `sunshine` may be either. Their company does. A
password stands alone at a prompt, or is joined to digits and marks. A word stands among Chinese.
"""

import re

from imesys.pinyin.alignment import HAN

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

    def is_word(self, text: str, context: str) -> bool | None:
        """Is told each text that is written from the letters on. None while it is too soon."""
        letters, before = self.letters, self._before
        self._typed += text
        if not (_looks_like_word(letters) and context.endswith(self._typed)):
            return False
        if _SECRET.search(before + self._typed):
            return False
        # Nobody types a password twice on one line.
        if before.rstrip(" ").endswith(letters):
            return True
        after = self._typed.removeprefix(letters)
        follows_chinese = bool(_ENDS_IN_CHINESE.search(before))
        if not after or (after == " " and not follows_chinese):
            return None
        if follows_chinese:
            return after[0] in f" \n{_MARKS}" or bool(HAN.match(after)) or after == letters
        after = after.removeprefix(" ")
        return not before.strip() and (bool(HAN.match(after)) or after == letters)


def _looks_like_word(letters: str) -> bool:
    return bool(
        len(letters) in _LENGTHS and _SHAPE.fullmatch(letters) and not _UNSPEAKABLE.search(letters)
    )
