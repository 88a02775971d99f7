"""The candidates for some keys, in pages. Nothing past the page in view is worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from imesys.conversion.search import Word
from imesys.ime.view import with_notes

#: Shown for the line ends of a custom phrase.
LINE_END = "↵"

_INDEX = itemgetter(0)


class Option(NamedTuple):
    """A candidate for the first `end` keys. Only those of the lexicon have words."""

    text: str
    end: int
    words: Sequence[Word] = ()
    picked: bool = False
    """Whether the user chose it over the first candidate."""
    note: str = ""
    form: str = ""
    """The Traditional form to write, if the converter is not to choose one."""

    def written(self, display: Callable[[str], str]) -> str:
        return self.form or (display(self.text) if self.words else self.text)

    def correction(self) -> str:
        """The pinyin, if it is not what was typed."""
        if all(word.exact for word in self.words):
            return ""
        return " ".join(" ".join(word.syllables) or word.text for word in self.words)


class Ranking(NamedTuple):
    """Options in order, and others that go among them, each with its index."""

    options: Iterable[Option]
    #: These get exactly their index, and their text comes nowhere else.
    pinned: Sequence[tuple[int, Option]] = ()
    #: These get their index or the next free one, unless their text has come already.
    extras: Sequence[tuple[int, Option]] = ()


class Pages:
    """A highlight that moves through options, a page of which is in view."""

    def __init__(
        self,
        ranking: Ranking,
        size: int,
        display: Callable[[str], str],
        fits: Callable[[Sequence[str]], bool] | None,
    ) -> None:
        is_mixed = ranking.pinned or ranking.extras
        self._source = self._merge(ranking) if is_mixed else iter(ranking.options)
        self._may_have_notes = bool(ranking.extras)
        self._size = size
        self._display = display
        self._fits = fits
        self._options: list[Option] = []
        self._texts: list[str] = []
        self._seen: set[str] = set()
        self._starts = [0]
        self._length = 0
        self.highlighted = 0
        self.lay_out()

    @property
    def number(self) -> int:
        return len(self._starts) - 1

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(self._texts[self._starts[-1] : self._starts[-1] + self._length])

    @property
    def notes(self) -> tuple[str, ...]:
        """One for each of `texts`, or none at all."""
        if not self._may_have_notes:
            return ()
        options = self._options[self._starts[-1] : self._starts[-1] + self._length]
        notes = tuple([option.note for option in options])
        return notes if any(notes) else ()

    @property
    def has_next(self) -> bool:
        return len(self._options) > self._starts[-1] + self._length

    def option(self, place: int) -> Option | None:
        """The option at a place on this page, marked as picked unless it is the very first."""
        if not 0 <= place < self._length:
            return None
        index = self._starts[-1] + place
        return self._options[index]._replace(picked=True) if index else self._options[0]

    def text(self, place: int) -> str:
        """What picking a place on this page writes."""
        return self._options[self._starts[-1] + place].written(self._display)

    def turn(self, step: int) -> bool:
        """Goes a page forward or back, if there is one."""
        if step > 0 and self.has_next:
            self._starts.append(self._starts[-1] + self._length)
        elif step < 0 and self.number:
            self._starts.pop()
        else:
            return False
        self.highlighted = 0
        self.lay_out()
        return True

    def move(self, step: int) -> None:
        """Highlights the next or the previous option."""
        if 0 <= self.highlighted + step < self._length:
            self.highlighted += step
        elif self.turn(step) and step < 0:
            self.highlighted = self._length - 1

    def lay_out(self) -> None:
        """Fills the page with as many options as fit, and at least one."""
        start = self._starts[-1]
        self._fetch(start + self._size + 1)
        self._length = min(len(self._options) - start, self._size)
        if self._fits:
            shown = list(with_notes(self.texts, self.notes))
            while len(shown) > 1 and not self._fits(shown):
                shown.pop()
            self._length = len(shown)
        self.highlighted = max(min(self.highlighted, self._length - 1), 0)

    def _fetch(self, count: int) -> None:
        options, texts, seen, display = self._options, self._texts, self._seen, self._display
        if len(options) >= count:
            return
        for option in self._source:
            if (text := option.written(display)) not in seen:
                seen.add(text)
                options.append(option)
                texts.append(text.replace("\n", LINE_END))
                if len(options) == count:
                    return

    def _merge(self, ranking: Ranking) -> Iterator[Option]:
        """The pinned options and the extras among the others. `_fetch` drops what has come."""
        others = iter(ranking.options)
        pinned, extras = sorted(ranking.pinned, key=_INDEX), sorted(ranking.extras, key=_INDEX)
        self._seen.update(option.written(self._display) for _, option in pinned)
        while True:
            index, option = len(self._options), None
            if not (pinned and pinned[0][0] <= index):
                is_extra_due = extras and extras[0][0] <= index
                option = None if is_extra_due else next(others, None)
                option = option or (extras.pop(0)[1] if extras else None)
            if option is None:
                if not pinned:
                    return
                option = pinned.pop(0)[1]
                self._seen.discard(option.written(self._display))
            yield option
