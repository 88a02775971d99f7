"""The input method without a screen: a key goes in, and a view comes out."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Self

from imesys._exports import public_in
from imesys.conversion.converter import Converter, model_of
from imesys.conversion.search import Search, Sentence
from imesys.errors import InputError
from imesys.ime.bindings import DIGITS, KEY_NAMES, actions_by_key
from imesys.ime.composer import MOST_KEYS, Composer
from imesys.ime.finder import Finder
from imesys.ime.keymap import Keymap
from imesys.ime.learning import join_learner
from imesys.ime.punctuation import Marks
from imesys.ime.sources import SOURCE_NAMES
from imesys.ime.verbatim import Verbatim, is_letter
from imesys.ime.view import View
from imesys.userdata.folders import history_path


@public_in("imesys")
class Composition:
    """Turns keys into text, and learns from what is picked. Use it from one thread at a time.

    `converter` sets the scheme, the fuzzy pairs and Traditional text.

    `history` is where learning lasts: True for the user's own store, which `imesys type` and
    `imesys dict` use, or a file. By default it lasts only as long as this object. Without
    `learning`, nothing is written and the same keys always give the same candidates. With
    `learn_latin_words`, a word that Enter keeps again and again is learned too. With `lazy`, the
    user's words load at the first letter or in `warm_up`, and not here. Compositions with the
    same `converter` and `history` share the user's words.

    `page_size` is the most candidates on a page, and `fits(preedit, candidates)` may say that a
    page is too wide. `suggestions` offers likely next words after a commit. `sources` names the
    kinds of candidates that are not words; by default all of "symbols", "dates", "numerals",
    "english" and "components" are offered.

    `punctuation` types Chinese marks, and `marks` changes some: {"[": "「", '"': ["『", "』"]}.
    `ascii_in_numbers` keeps the marks in 2.75 and 9:40, and `identifiers` those in db_host and
    ../src. `bindings` maps an action, such as "next_page", to its keys.
    """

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
        sources: Collection[str] | None = None,
        marks: Mapping[str, str | Sequence[str]] | None = None,
        identifiers: bool = True,
        learn_latin_words: bool = True,
    ) -> None:
        if not 1 <= page_size <= len(DIGITS):
            raise InputError(f"page_size must be 1 to {len(DIGITS)}, not {page_size}")
        if sources is None or isinstance(sources, str):
            sources = SOURCE_NAMES if sources is None else [sources]
        actions = actions_by_key(bindings or {})
        all_marks = Marks((marks or {}) if punctuation else None)
        converter = converter or Converter()
        path = history_path() if history is True else Path(history) if history else None
        self._composer = composer = Composer(
            model_of(converter),
            Finder(model_of(converter), sources, page_size),
            join_learner(converter, path, learns=learning),
            all_marks,
            learning=learning,
            learn_latin_words=learn_latin_words,
            page_size=page_size,
            suggestions=suggestions,
            fits=fits,
        )
        verbatim = Verbatim(composer, identifiers=identifiers, numerals="numerals" in sources)
        self._keymap = Keymap(composer, verbatim, actions, ascii_in_numbers=ascii_in_numbers)
        if not lazy:
            composer.learner.catch_up()

    @property
    def context(self) -> str:
        """The text before the cursor. It follows the keys; an editor may also set it."""
        return self._composer.context

    @context.setter
    def context(self, text: str) -> None:
        self._composer.context = text

    @property
    def learning_paused(self) -> bool:
        """While it is set, nothing is learned or forgotten. Earlier learning still counts."""
        return self._composer.learning_paused

    @learning_paused.setter
    def learning_paused(self, paused: bool) -> None:
        self._composer.learning_paused = paused

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the history's file."""
        self._composer.learner = self._composer.learner.leave()

    def press(self, key: str) -> View:
        """Handles a character, or a name such as "space", "escape", "left" or "ctrl+k"."""
        if not isinstance(key, str):
            raise TypeError(f"expected a key as str, not {type(key).__name__}")
        key = KEY_NAMES.get(key, key)
        return self._composer.take_view(None if self._keymap.press(key) else key)

    def view(self) -> View:
        """The present view, with its page fitted anew."""
        if self._composer.pages:
            self._composer.pages.lay_out()
        return self._composer.take_view()

    def select(self, index: int) -> View:
        """Picks the candidate at `index` on this page, from 0. Without one there, does nothing."""
        composer, self._keymap.forgetting = self._composer, False
        if composer.pages and composer.pages.option(index):
            if composer.draft.keys:
                composer.pick(index)
            else:
                self._keymap.press(DIGITS[index])
        return composer.take_view()

    def turn_page(self, step: int) -> View:
        """Goes `step` pages forward, or back if it is negative, as far as there are any."""
        pages = self._composer.pages
        for _ in range(abs(step)):
            if not (pages and pages.turn(step)):
                break
        return self._composer.take_view()

    def flush(self) -> View:
        """Commits all that is open as it stands: what was picked, the other keys, a held mark."""
        composer = self._composer
        composer.end(composer.held + composer.draft.picked_text + composer.draft.keys)
        composer.held, self._keymap.forgetting = "", False
        return composer.take_view()

    def reset(self) -> View:
        """Drops all that is open, and the context. What was learned stays."""
        composer = self._composer
        composer.end("")
        composer.held, composer.context, self._keymap.forgetting = "", "", False
        return composer.take_view()

    def queue(self, key: str, next_key: str) -> bool:
        """Takes a letter without a search, if a letter is pressed next. If False, `press` it."""
        draft = self._composer.draft
        is_open = draft.pinyin and not self._keymap.forgetting and len(draft) < MOST_KEYS - 1
        if taken := bool(is_open) and is_letter(key) and is_letter(next_key):
            draft.insert(key)
        return taken

    def warm_up(self) -> bool:
        """Loads a few of the user's words, while a front end is idle. False if none were left."""
        return self._composer.learner.warm_up()


def reconsider(
    composition: Composition, judge: Callable[[Search, str], Sequence[Sentence]]
) -> View | None:
    """Shows the sentences that `judge` makes of the search and its context, if it gives any.

    It serves the second opinion, and is no method since that would be public.
    """
    composer = composition._composer
    return composer.take_view() if composer.reconsider(judge) else None
