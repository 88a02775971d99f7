"""What each key does to a composer."""

from __future__ import annotations

from collections.abc import Mapping

from imesys.ime.bindings import DIGITS
from imesys.ime.composer import Composer
from imesys.ime.punctuation import may_be_in_number
from imesys.ime.verbatim import Verbatim, is_letter


class Keymap:
    def __init__(
        self,
        composer: Composer,
        verbatim: Verbatim,
        actions: Mapping[str, str],
        *,
        ascii_in_numbers: bool,
    ) -> None:
        #: After Ctrl+7, the key that would pick a candidate forgets it.
        self.forgetting = False
        self._composer = composer
        self._verbatim = verbatim
        self._actions = actions
        self._ascii_in_numbers = ascii_in_numbers
        self._holds_name = False

    def press(self, key: str) -> bool:
        """Whether the key was used. If not, it is the application's."""
        composer = self._composer
        if composer.held and self._settle_held(key):
            return True
        if self.forgetting and self._settle_forgetting(key):
            return True
        if composer.draft.keys:
            return self._press_composing(key)
        return self._press_suggesting(key) or self._press_idle(key)

    def _settle_held(self, key: str) -> bool:
        composer = self._composer
        held, composer.held = composer.held, ""
        if self._holds_name:
            return self._verbatim.take_after_held(held, key)
        is_used = key in (held, "backspace")
        # A letter starts Chinese again; but after a dot it may be a file name or a list item.
        is_chinese = is_used or (len(key) == 1 and key.isalpha() and held != ".")
        composer.emit((is_chinese and composer.marks.of(held, composer.context)) or held)
        return is_used

    def _settle_forgetting(self, key: str) -> bool:
        pages, self.forgetting = self._composer.pages, False
        if pages and key == "space":
            self._composer.forget(pages.highlighted)
        elif pages and len(key) == 1 and key in DIGITS:
            self._composer.forget(DIGITS.index(key))
        else:
            return bool(pages) and key == "escape"
        return True

    def _press_suggesting(self, key: str) -> bool:
        composer = self._composer
        pages, composer.pages = composer.pages, None
        if pages and len(key) == 1 and pages.option(DIGITS.find(key)):
            composer.emit(pages.text(DIGITS.find(key)))
            composer.suggest()
            return True
        return bool(pages) and key == "escape"

    def _press_idle(self, key: str) -> bool:
        composer, context = self._composer, self._composer.context
        if is_letter(key):
            composer.insert(key)
            return True
        if mark := composer.marks.of(key, context):
            self._holds_name = self._verbatim.may_begin_name(key)
            if self._holds_name or (self._ascii_in_numbers and may_be_in_number(key, context)):
                composer.held = key
            else:
                composer.emit(mark)
            return True
        if key == "backspace" and not context.endswith("\n"):
            composer.context = context[:-1]
        elif len(key) == 1 or key == "space":
            composer.extend_context(" " if key == "space" else key)
        elif not context.endswith("\n"):
            composer.extend_context("\n")  # the cursor may be anywhere now
        return False

    def _press_composing(self, key: str) -> bool:
        composer, action = self._composer, self._actions.get(key)
        is_printable = len(key) == 1 and "!" <= key <= "~"
        if self._spells(key, action):
            composer.insert(key)
        elif is_printable and self._verbatim.take_into_draft(key):
            pass
        elif is_printable and self._verbatim.commit_before(key):
            return self._press_idle(key)
        elif action:
            self._act(action)
        elif len(key) != 1:
            return False
        elif key in DIGITS:
            composer.pick(DIGITS.index(key))
        else:
            composer.pick_all()
            return self._press_idle(key)
        return True

    def _spells(self, key: str, action: str | None) -> bool:
        draft = self._composer.draft
        if draft.is_verbatim:
            return False
        if key == ";":
            start = len(draft.lead.keys) if draft.lead else 0
            return self._composer.model.accepts(key, draft.keys[start : draft.caret])
        return is_letter(key) or (key == "'" and not action)

    def _act(self, action: str) -> None:
        composer, pages = self._composer, self._composer.pages
        assert pages is not None
        match action:
            case "pick":
                composer.pick(pages.highlighted)
            case "second_candidate" | "third_candidate":
                composer.pick(1 if action == "second_candidate" else 2)
            case "keep_letters":
                composer.keep_letters(may_learn=True)
            case "cancel":
                composer.end("")
            case "previous_page" | "next_page":
                pages.turn(1 if action == "next_page" else -1)
            case "previous_candidate" | "next_candidate":
                pages.move(1 if action == "next_candidate" else -1)
            case "first_character":
                composer.pick(pages.highlighted, slice(1))
            case "last_character":
                composer.pick(pages.highlighted, slice(-1, None))
            case "forget":
                composer.forget(pages.highlighted)
            case "choose_to_forget":
                self.forgetting, composer.message = True, "forget which one?"
            case _:
                composer.draft.edit(action)
                composer.refresh()
