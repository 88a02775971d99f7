"""The input method without a screen: a key goes in, and a view comes out."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Self

from imesys._exports import public_in
from imesys.conversion.converter import Converter, model_of
from imesys.conversion.search import Search, Sentence
from imesys.errors import InputError
from imesys.ime import punctuation as marks
from imesys.ime.bindings import DIGITS, KEY_NAMES, actions_by_key
from imesys.ime.draft import Draft
from imesys.ime.learning import join_learner
from imesys.ime.pages import Option, Pages, rank_options
from imesys.ime.view import View
from imesys.userdata.folders import history_path

#: A key beyond this many commits all but the last word, and composing goes on.
MOST_KEYS = 120

_CONTEXT_KEPT = 400
_SPELLING = re.compile("[A-Za-z';]*")
_ADDRESS_START = re.compile(r"www\.|(?:https?|ftp|mailto):|[A-Za-z]+@")


@public_in("imesys")
class Composition:
    """Turns keys into text, and learns from what is picked. Use it from one thread at a time.

    `history` is where learning lasts: True for the user's own store, which `imesys type` and
    `imesys dict` use, or a file. By default it lasts only as long as this object. Without
    `learning`, nothing is written and the same keys always give the same candidates.

    `ascii_in_numbers` keeps the marks in 2.75 and 9:40. `bindings` maps an action, such as
    "next_page", to its keys. `fits(preedit, candidates)` may say that a page is too wide.
    With `lazy`, the user's words load at the first letter or in `warm_up`, and not here.

    Compositions with the same `converter` and `history` share the user's words.
    """

    context: str
    """The text before the cursor. It follows the keys; an editor may also set it."""
    learning_paused: bool
    """While it is set, nothing is learned or forgotten. What was learned before still counts."""

    def __init__(
        self,
        converter: Converter | None = None,
        *,
        history: bool | str | os.PathLike[str] = False,
        learning: bool = True,
        page_size: int = 7,
        punctuation: bool = True,
        ascii_in_numbers: bool = True,
        suggestions: bool = False,
        bindings: Mapping[str, Sequence[str]] | None = None,
        fits: Callable[[str, Sequence[str]], bool] | None = None,
        lazy: bool = False,
    ) -> None:
        if not 1 <= page_size <= len(DIGITS):
            raise InputError(f"page_size must be 1 to {len(DIGITS)}, not {page_size}")
        self.context = ""
        self.learning_paused = False
        self._actions = actions_by_key(bindings or {})
        self._learning = learning
        self._page_size = page_size
        self._punctuation = punctuation
        self._ascii_in_numbers = ascii_in_numbers
        self._suggestions = suggestions
        self._fits = fits
        converter = converter or Converter()
        self._model = model_of(converter)
        self._search = Search(self._model)
        path = history_path() if history is True else Path(history) if history else None
        self._learner = join_learner(converter, path, learns=learning)
        self._draft = Draft()
        self._pages: Pages | None = None
        self._held_mark = self._commit = self._message = ""
        self._forgetting = False
        if not lazy:
            self._learner.catch_up()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the history's file."""
        self._learner = self._learner.leave()

    def press(self, key: str) -> View:
        """Handles a character, or a name such as "space", "escape", "left" or "ctrl+k"."""
        if not isinstance(key, str):
            raise TypeError(f"expected a key as str, not {type(key).__name__}")
        key = KEY_NAMES.get(key, key)
        if self._settle_mark(key) or self._settle_forgetting(key):
            used = True
        elif self._draft.keys:
            used = self._press_composing(key)
        else:
            used = self._press_suggesting(key) or self._press_idle(key)
        return self._view(None if used else key)

    def view(self) -> View:
        """The present view, with its page fitted anew."""
        if self._pages:
            self._pages.lay_out()
        return self._view(None)

    def select(self, index: int) -> View:
        """Picks the candidate at `index` on this page, from 0. Without one there, does nothing."""
        self._forgetting = False
        if self._pages and self._pages.option(index):
            if self._draft.keys:
                self._pick(index)
            else:
                self._press_suggesting(DIGITS[index])
        return self._view(None)

    def turn_page(self, step: int) -> View:
        """Goes `step` pages forward, or back if it is negative, as far as there are any."""
        for _ in range(abs(step)):
            if not (self._pages and self._pages.turn(step)):
                break
        return self._view(None)

    def flush(self) -> View:
        """Commits all that is open as it stands: what was picked, the other keys, a held mark."""
        self._end(self._held_mark + self._draft.picked_text + self._draft.keys)
        self._held_mark, self._forgetting = "", False
        return self._view(None)

    def reset(self) -> View:
        """Drops all that is open, and the context. What was learned stays."""
        self._end("")
        self._held_mark, self._forgetting, self.context = "", False, ""
        return self._view(None)

    def queue(self, key: str, next_key: str) -> bool:
        """Takes a letter without a search, if a letter is pressed next. If False, `press` it."""
        is_open = self._draft.keys and not self._forgetting and len(self._draft) < MOST_KEYS - 1
        if taken := bool(is_open) and _is_letter(key) and _is_letter(next_key):
            self._draft.insert(key)
        return taken

    def warm_up(self) -> bool:
        """Loads a few of the user's words, while a front end is idle. False if none were left."""
        return self._learner.warm_up()

    def _settle_mark(self, key: str) -> bool:
        if not self._held_mark:
            return False
        text, used = marks.settle(self._held_mark, key)
        self._held_mark = ""
        self._emit(text)
        return used

    def _settle_forgetting(self, key: str) -> bool:
        """After Ctrl+7, the key that would pick a candidate forgets it."""
        pages = self._pages if self._forgetting else None
        self._forgetting = False
        if pages and key == "space":
            self._forget(pages, pages.highlighted)
        elif pages and len(key) == 1 and key in DIGITS:
            self._forget(pages, DIGITS.index(key))
        else:
            return bool(pages) and key == "escape"
        return True

    def _press_suggesting(self, key: str) -> bool:
        pages, self._pages = self._pages, None
        if pages and len(key) == 1 and pages.option(DIGITS.find(key)):
            self._emit(pages.texts[DIGITS.find(key)])
            self._suggest()
            return True
        return bool(pages) and key == "escape"

    def _press_idle(self, key: str) -> bool:
        if _is_letter(key):
            self._learner.catch_up()
            self._insert(key)
            return True
        if self._punctuation and (mark := marks.chinese_mark(key, self.context)):
            if self._ascii_in_numbers and marks.may_be_ascii(key, self.context):
                self._held_mark = key
            else:
                self._emit(mark)
            return True
        if key == "backspace" and not self.context.endswith("\n"):
            self.context = self.context[:-1]
        elif len(key) == 1 or key == "space":
            self._extend_context(" " if key == "space" else key)
        elif not self.context.endswith("\n"):
            self._extend_context("\n")  # the cursor may be anywhere now
        return False

    def _press_composing(self, key: str) -> bool:
        if self._spells(key):
            self._insert(key)
        elif action := self._actions.get(key):
            self._act(action)
        elif len(key) != 1:
            return False
        elif key in DIGITS[self._page_size :] and self._may_be_code():
            self._act("keep_letters")
            return self._press_idle(key)
        elif key in DIGITS and not self._ends_latin_word(key):
            self._pick(DIGITS.index(key))
        else:
            self._act("pick")
            while self._draft.keys:
                self._pick(0)
            self._pages = None
            return self._press_idle(key)
        return True

    def _ends_latin_word(self, digit: str) -> bool:
        """Whether the digit is text, as in UTF8 or iOS17: no other candidate has that number."""
        assert self._pages is not None
        pages, place = self._pages, DIGITS.index(digit)
        if pages.number or not pages.texts[0][-1].isascii():
            return False
        first = pages.option(0)
        is_phrase = first is not None and not first.words and first.text != self._draft.keys
        return not is_phrase and (place == 0 or not pages.option(place))

    def _may_be_code(self) -> bool:
        """Whether the keys are Chinese only as initials or slips, like those of x86 and utf8."""
        option = self._pages.option(0) if self._pages else None
        if not (option and self._model.rough) or any(word.literal for word in option.words):
            return False
        spelled = "".join(syllable for word in option.words for syllable in word.syllables)
        return len(spelled) > len(self._draft.active_keys)

    def _spells(self, key: str) -> bool:
        if _is_letter(key):
            return True
        if len(key) != 1 or not "!" <= key <= "~":
            return False
        draft = self._draft
        return (
            key == "'"
            or not _SPELLING.fullmatch(draft.keys)
            or bool(not draft.picks and _ADDRESS_START.fullmatch(draft.keys + key))
            or self._model.accepts(key, draft.keys[: draft.caret])
        )

    def _insert(self, key: str) -> None:
        if len(self._draft) >= MOST_KEYS:
            self._make_room()
        self._draft.insert(key)
        self._refresh()

    def _make_room(self) -> None:
        """Commits the start of the draft. The caret stays among the same keys."""
        draft = self._draft
        option = self._pages.option(0) if self._pages else None
        if option and not draft.picks:
            words = option.words[:-1]
            if words:
                option = Option("".join(word.text for word in words), words[-1].end, words)
            after_caret = len(draft.keys) - draft.caret
            draft.pick(option, self._model.display(option.text))
            draft.caret = max(len(draft.keys) - after_caret, 0)
        self._emit(draft.picked_text)
        draft.picks.clear()

    def _act(self, action: str) -> None:
        assert self._pages is not None
        pages = self._pages
        match action:
            case "pick":
                self._pick(pages.highlighted)
            case "keep_letters":
                self._end(self._draft.picked_text + self._draft.keys)
            case "cancel":
                self._end("")
            case "previous_page" | "next_page":
                pages.turn(1 if action == "next_page" else -1)
            case "previous_candidate" | "next_candidate":
                pages.move(1 if action == "next_candidate" else -1)
            case "first_character" | "last_character":
                text = pages.texts[pages.highlighted]
                self._pick(pages.highlighted, text[0 if action == "first_character" else -1])
            case "forget":
                self._forget(pages, pages.highlighted)
            case "choose_to_forget":
                self._forgetting, self._message = True, "forget which one?"
            case _:
                self._draft.edit(action)
                self._refresh()

    def _pick(self, place: int, only: str = "") -> None:
        assert self._pages is not None
        if option := self._pages.option(place):
            text = only or self._pages.texts[place]
            self._draft.pick(Option(only, option.end) if only else option, text)
            self._refresh()

    def _forget(self, pages: Pages, place: int) -> None:
        if not (option := pages.option(place)):
            return
        text = pages.texts[place]
        if not self._learning or self.learning_paused:
            self._message = "learning is off; `imesys dict remove` removes a word"
        elif not option.words:
            self._message = "`imesys dict remove` removes a custom phrase"
        elif not self._learner.forget(option.text):
            self._message = f"nothing was learned about {text}"
        elif self._model.knows(option.text):
            self._message = f"{text} is built in; its learned weight is reset"
        else:
            self._message = f"forgot {text}"
        self._refresh()

    def _refresh(self) -> None:
        """Finds the candidates for the draft, or commits it if no keys are left."""
        draft = self._draft
        if not draft.keys:
            self._finish()
        elif not _SPELLING.fullmatch(draft.keys):
            self._show([Option(draft.keys, len(draft.keys))])
        else:
            keys = draft.active_keys
            self._search.update(keys, self._conversion_context() + draft.picked_text)
            sentences = self._search.sentences(2)
            words = sentences[0].words if sentences else ()
            draft.mark_breaks([end for word in words for end in word.ends or (word.end,)])
            self._show(rank_options(keys, self._learner.offers(keys), sentences, self._search))

    def _finish(self) -> None:
        picks = self._draft.picks
        keys = "".join(pick.keys for pick in picks)
        if picks and not self.learning_paused:
            self._learner.learn(keys, [pick.option for pick in picks], self._conversion_context())
        self._end(self._draft.picked_text)
        if picks:
            # An apostrophe that parts no syllables closes an open quote.
            may_close = self._punctuation and keys.endswith("'")
            if may_close and marks.chinese_mark("'", self.context) == "’":
                self._emit("’")
            self._suggest()

    def _end(self, text: str) -> None:
        self._draft, self._pages = Draft(), None
        self._emit(text)

    def _suggest(self) -> None:
        if self._suggestions:
            words = self._model.predict(self.context.rpartition("\n")[2], self._page_size)
            if words:
                self._show(Option(self._model.display(word), 0) for word in words)

    def _show(self, options: Iterable[Option]) -> None:
        fits = partial(self._fits, self._draft.preedit()[0]) if self._fits else None
        self._pages = Pages(options, self._page_size, self._model.display, fits)

    def _conversion_context(self) -> str:
        return self.context.rpartition("\n")[2] if self._learning else ""

    def _emit(self, text: str) -> None:
        self._commit += text
        self._extend_context(text)

    def _extend_context(self, text: str) -> None:
        self.context = (self.context + text)[-_CONTEXT_KEPT:]

    def _view(self, passed: str | None) -> View:
        commit, self._commit = self._commit, ""
        message, self._message = self._learner.take_notice() or self._message, ""
        if self._held_mark:
            mark = self._held_mark
            return View(commit=commit, passed=passed, preedit=mark, caret=1, message=message)
        if not (pages := self._pages):
            return View(commit=commit, passed=passed, message=message)
        option = pages.option(pages.highlighted)
        preedit, caret = self._draft.preedit()
        return View(
            commit=commit,
            passed=passed,
            preedit=preedit,
            caret=caret,
            candidates=pages.texts,
            highlighted=pages.highlighted,
            page=pages.number,
            has_next_page=pages.has_next,
            correction=option.correction() if option else "",
            message=message,
        )


def reconsider(
    composition: Composition, judge: Callable[[Search, str], Sequence[Sentence]]
) -> View | None:
    """Shows the sentences that `judge` makes of the search and its context, if it gives any.

    It serves the second opinion, and is no method since that would be public.
    """
    draft, search = composition._draft, composition._search
    if not (draft.keys and _SPELLING.fullmatch(draft.keys)):
        return None
    if not (sentences := judge(search, composition._conversion_context() + draft.picked_text)):
        return None
    keys = draft.active_keys
    composition._show(rank_options(keys, composition._learner.offers(keys), sentences, search))
    return composition._view(None)


def _is_letter(key: str) -> bool:
    return len(key) == 1 and key.isascii() and key.isalpha()
