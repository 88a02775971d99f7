"""The open text and its candidates, and all that can be done to them. It knows no keys."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from imesys.conversion.model import ConversionModel
from imesys.conversion.search import Search, Sentence
from imesys.ime.draft import Draft, Lead
from imesys.ime.finder import Finder
from imesys.ime.learning import Learner
from imesys.ime.pages import LINE_END, Option, Pages, Ranking
from imesys.ime.punctuation import Marks
from imesys.ime.view import View

#: A key beyond this many commits all but the last word, and composing goes on.
MOST_KEYS = 120

_CONTEXT_KEPT = 400


class Composer:
    """What is committed, and any message, wait here until `take_view`."""

    def __init__(
        self,
        model: ConversionModel,
        finder: Finder,
        learner: Learner,
        marks: Marks,
        *,
        learning: bool,
        learn_latin_words: bool,
        page_size: int,
        suggestions: bool,
        fits: Callable[[str, Sequence[str]], bool] | None,
    ) -> None:
        self.model = model
        self.finder = finder
        self.learner = learner
        self.marks = marks
        self.draft = Draft()
        self.pages: Pages | None = None
        #: Marks that wait for the next key to tell whether they are Chinese.
        self.held = ""
        self.context = self.message = self._commit = ""
        self.learning_paused = False
        #: The best reading of the pinyin in the draft, if it has any.
        self.best: Sentence | None = None
        self._learning = learning
        self._learn_latin_words = learn_latin_words
        self._page_size = page_size
        self._suggestions = suggestions
        self._fits = fits

    def insert(self, key: str) -> None:
        if not self.draft.keys:
            self.learner.catch_up()
        elif len(self.draft) >= MOST_KEYS:
            self._make_room()
        self.draft.insert(key)
        self.refresh()

    def begin(self, keys: str, lead: Lead | None = None) -> None:
        """Opens a draft that already has `keys`."""
        self.learner.catch_up()
        self.draft = Draft(keys, lead)
        self.refresh()

    def pick(self, place: int, part: slice | None = None) -> None:
        """Fixes the candidate at a place on the page, or only a `part` of its text."""
        assert self.pages is not None
        if option := self.pages.option(place):
            text = self.pages.text(place)
            if part:
                option = Option(text := text[part], option.end)
            self.draft.pick(option, text)
            self.refresh()

    def pick_all(self) -> None:
        """Picks the highlighted candidate, and the first for any keys that are left."""
        assert self.pages is not None
        self.pick(self.pages.highlighted)
        while self.draft.keys:
            self.pick(0)
        self.pages = None

    def keep_letters(self, *, may_learn: bool = False) -> None:
        draft = self.draft
        if may_learn and self._learn_latin_words and not (draft.picks or self.learning_paused):
            self.learner.keep(draft.keys, self.context)
        self.end(draft.picked_text + draft.keys)

    def forget(self, place: int) -> None:
        assert self.pages is not None
        if not (option := self.pages.option(place)):
            return
        text = self.pages.texts[place]
        if not self._learning or self.learning_paused:
            self.message = "learning is off; `imesys dict remove` removes a word"
        elif not option.words:
            self.message = "only words are learned; `imesys dict remove` removes a custom phrase"
        elif not self.learner.forget(option.text):
            self.message = f"nothing was learned about {text}"
        elif self.model.knows(option.text):
            self.message = f"{text} is built in; its learned weight is reset"
        else:
            self.message = f"forgot {text}"
        self.refresh()

    def refresh(self) -> None:
        """Finds the candidates for the draft, or commits it if no keys are left."""
        draft, self.best = self.draft, None
        if not draft.keys:
            self._finish()
        elif pinyin := draft.pinyin:
            sentences = self.finder.sentences(pinyin, self._text_before())
            words = sentences[0].words if sentences else ()
            if not draft.lead:
                draft.mark_breaks([end for word in words for end in word.ends])
            self._show_sentences(sentences)
        elif lead := draft.lead:
            self._show(Ranking([Option(text, len(lead.keys)) for text in (lead.text, lead.keys)]))
        else:
            self._show(self.finder.rank_as_typed(draft.keys))

    def reconsider(self, judge: Callable[[Search, str], Sequence[Sentence]]) -> bool:
        """Shows the sentences that `judge` makes of the search and its context, if it gives any."""
        if not self.draft.pinyin:
            return False
        if sentences := judge(self.finder.search, self.finder.as_model_reads(self._text_before())):
            self._show_sentences(sentences)
        return bool(sentences)

    def end(self, text: str) -> None:
        """Closes the draft, and commits `text` in its place."""
        self.draft, self.pages, self.best = Draft(), None, None
        self.emit(text)

    def emit(self, text: str) -> None:
        self._commit += text
        self.extend_context(text)

    def extend_context(self, text: str) -> None:
        self.context = (self.context + text)[-_CONTEXT_KEPT:]
        self.learner.follow(text, self.context)

    def suggest(self) -> None:
        if self._suggestions:
            line = self.finder.as_model_reads(self.context.rpartition("\n")[2])
            if words := self.model.predict(line, self._page_size):
                self._show(Ranking([Option(self.model.display(word), 0) for word in words]))

    def take_view(self, passed: str | None = None) -> View:
        commit, self._commit = self._commit, ""
        message, self.message = self.learner.take_notice() or self.message, ""
        if held := self.held:
            return View(
                commit=commit, passed=passed, preedit=held, caret=len(held), message=message
            )
        if not (pages := self.pages):
            return View(commit=commit, passed=passed, message=message)
        option = pages.option(pages.highlighted)
        preedit, caret = self.draft.preedit()
        return View(
            commit=commit,
            passed=passed,
            preedit=preedit.replace("\n", LINE_END),
            caret=caret,
            candidates=pages.texts,
            highlighted=pages.highlighted,
            page=pages.number,
            has_next_page=pages.has_next,
            correction=option.correction() if option else "",
            message=message,
            notes=pages.notes,
        )

    def _show_sentences(self, sentences: Sequence[Sentence]) -> None:
        pinyin, lead = self.draft.pinyin, self.draft.lead
        self.best = sentences[0] if sentences else None
        ranking = self.finder.rank(pinyin, self.learner.offers(pinyin), sentences)
        if lead:
            ranking = Ranking(
                Option(lead.text + option.written(self.model.display), len(lead.keys) + option.end)
                for option in ranking.options
            )
        self._show(ranking)

    def _show(self, ranking: Ranking) -> None:
        fits = partial(self._fits, self.draft.preedit()[0]) if self._fits else None
        self.pages = Pages(ranking, self._page_size, self.model.display, fits)

    def _make_room(self) -> None:
        """Commits the start of the draft. The caret stays among the same keys."""
        draft = self.draft
        option = self.pages.option(0) if self.pages else None
        if option and not draft.picks:
            words = option.words[:-1]
            if words:
                option = Option("".join(word.text for word in words), words[-1].end, words)
            after_caret = len(draft.keys) - draft.caret
            draft.pick(option, option.written(self.model.display))
            draft.caret = max(len(draft.keys) - after_caret, 0)
        self.emit(draft.picked_text)
        draft.picks.clear()

    def _finish(self) -> None:
        picks = self.draft.picks
        keys = "".join(pick.keys for pick in picks)
        if picks and not self.learning_paused:
            context = self.finder.as_model_reads(self._line())
            self.learner.learn(keys, [pick.option for pick in picks], context)
        self.end(self.draft.picked_text)
        if picks:
            if keys.endswith("'"):  # an apostrophe that parts no syllables closes an open quote
                self.emit(self.marks.closing("'", self.context))
            self.suggest()

    def _text_before(self) -> str:
        draft = self.draft
        return self._line() + draft.picked_text + (draft.lead.text if draft.lead else "")

    def _line(self) -> str:
        """Without learning only a digit counts as context, since it belongs to the keys of 5g."""
        if self._learning:
            return self.context.rpartition("\n")[2]
        return self.context[-1] if self.context[-1:].isdigit() else ""
