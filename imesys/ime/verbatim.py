"""Tells the keys of addresses, identifiers, paths and numbers from those that end pinyin."""

from __future__ import annotations

import re

from imesys.ime.bindings import DIGITS
from imesys.ime.composer import Composer
from imesys.ime.draft import Lead
from imesys.ime.sources.numerals import is_number

_ADDRESS_START = re.compile(r"www\.|(?:https?|ftp|mailto):|[A-Za-z]+@")
# What comes before `usr` in /usr/bin, and before `path` in os.path.join.
_INSIDE_NAME = re.compile(r"(?:(?:^|\s)/|[A-Za-z][./-])\Z")


class Verbatim:
    """Each `take_` method acts on a printable key if it is its kind, and says whether it was."""

    def __init__(self, composer: Composer, *, identifiers: bool, numerals: bool) -> None:
        self._composer = composer
        self._identifiers = identifiers
        self._numerals = numerals

    def may_begin_name(self, mark: str) -> bool:
        """Whether an idle mark must wait for the next key: ../, ~/, .bashrc, _private."""
        return self._identifiers and mark in ".~_" and not self._composer.context[-1:].strip()

    def take_after_held(self, held: str, key: str) -> bool:
        """Settles the marks that `may_begin_name` held. After a space, only a dash is Chinese."""
        composer = self._composer
        text = held
        if held == "_" or not composer.context.endswith(" "):
            text = "".join(composer.marks.of(mark, composer.context) or mark for mark in held)
        if key == "backspace":
            composer.held = held[:-1]
        elif held == key == ".":
            composer.held = ".."
        elif key == "/" or held == key == "_":
            composer.begin(held + key)
        elif is_letter(key):
            composer.begin(held + key, Lead(held, text) if text != held else None)
        else:
            composer.emit(text)
            return False
        return True

    def take_into_draft(self, key: str) -> bool:
        """Adds the key to the draft, if the draft is or may become more than pinyin."""
        composer, draft = self._composer, self._composer.draft
        if self._is_number(draft.keys[: draft.caret] + key + draft.keys[draft.caret :]):
            joins = True
        elif self._is_number(draft.keys):
            joins = key in "_/"
        elif draft.is_verbatim or (not draft.picks and _ADDRESS_START.fullmatch(draft.keys + key)):
            joins = True
        elif not self._identifiers:
            joins = False
        elif key == "/":
            return self._take_slash()
        else:
            joins = key == "_" or (key in ".-" and bool(draft.lead) and self._ends_in_letters())
        if joins:
            composer.insert(key)
        return joins

    def commit_before(self, key: str) -> bool:
        """Commits the draft with its last letters as typed, if `key` goes on from them as text."""
        composer, draft = self._composer, self._composer.draft
        if self._is_number(draft.keys):
            if ends_number := is_letter(key) or key in ".-":  # v2ray, v1.2.3
                composer.keep_letters()
            return ends_number
        if key in DIGITS:
            return self._commit_before_digit(DIGITS.index(key))
        if is_name := key in ".-" and self._is_latin_word():
            composer.keep_letters()
        return is_name

    def _is_number(self, keys: str) -> bool:
        return self._numerals and is_number(keys, shuangpin=self._composer.finder.shuangpin)

    def _take_slash(self) -> bool:
        """It may be 是/否 or data/train, so Space still gives Chinese, and Enter the keys."""
        composer, draft, pages = self._composer, self._composer.draft, self._composer.pages
        assert pages is not None
        if draft.picks or pages.number or pages.highlighted or draft.caret < len(draft.keys):
            return False
        is_path = not composer.best or _INSIDE_NAME.search(composer.context[-2:])
        text = draft.keys if self._is_abbreviated() else pages.text(0)
        draft.lead = None if is_path else Lead(f"{draft.keys}/", f"{text}/")
        composer.insert("/")
        return True

    def _commit_before_digit(self, place: int) -> bool:
        composer, pages = self._composer, self._composer.pages
        assert pages is not None
        first, option, keys = pages.option(0), pages.option(place), composer.draft.active_keys
        if first is None or pages.number:
            return False
        text = pages.text(0)
        is_phrase = not first.words and text != keys and not composer.draft.lead
        if text[-1].isascii() and not is_phrase:
            # UTF8, iOS17; and python3, where 3 would be a character for the p.
            is_word = text == keys and (not keys.islower() or composer.model.knows(keys))
            if is_text := not (place and option) or (is_word and option.end < len(keys)):
                composer.pick_all()
            return is_text
        if option or not (first.words and self._ends_in_letters()):
            return False
        self._commit_with_last_letters()
        return True

    def _commit_with_last_letters(self) -> None:
        """The syllables that are spelled out become Chinese: bushudaok, before 8, is 部署到k."""
        composer, draft = self._composer, self._composer.draft
        assert composer.best is not None
        full = iter(self._spelled_out())
        text, kept, done = "", "", 0
        for word in composer.best.words:
            # A word has a character for each syllable, or else it stays in one piece.
            fits = len(word.text) == len(word.ends)
            pieces = word.text if fits else [""] * (len(word.ends) - 1) + [word.text]
            for piece, end in zip(pieces, word.ends, strict=True):
                text += piece
                if next(full, False) and piece:
                    kept, done = text, end
        composer.end(draft.picked_text + composer.model.display(kept) + draft.keys[done:])

    def _is_latin_word(self) -> bool:
        """Whether the keys are the `setup` of setup.py, or the `read` of read-only."""
        composer, pages = self._composer, self._composer.pages
        assert pages is not None
        keys = composer.draft.keys
        if not self._identifiers or pages.number or pages.highlighted or composer.draft.picks:
            return False
        if pages.text(0) == keys:
            return True
        is_inside_name = _INSIDE_NAME.search(composer.context[-2:])
        return self._is_abbreviated() and bool(is_inside_name or composer.finder.is_english(keys))

    def _spelled_out(self) -> list[bool]:
        composer = self._composer
        words = composer.best.words if composer.best else ()
        return composer.finder.spelled_out(composer.draft.pinyin, words)

    def _ends_in_letters(self) -> bool:
        return self._spelled_out()[-1:] != [True]

    def _is_abbreviated(self) -> bool:
        """Whether the best reading needs initials or corrections. Latin words are neither."""
        words = self._composer.best.words if self._composer.best else ()
        syllables = [syllable for word in words for syllable in word.syllables or ("",)]
        pairs = zip(syllables, self._spelled_out(), strict=True)
        return any(syllable.islower() and not is_full for syllable, is_full in pairs)


def is_letter(key: str) -> bool:
    return len(key) == 1 and key.isascii() and key.isalpha()
