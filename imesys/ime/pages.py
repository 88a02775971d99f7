"""The candidates for some keys, in pages. Nothing past the page in view is worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from imesys.conversion.search import Search, Sentence, Word
from imesys.userdata.formats.entries import Entry

# A second sentence that is put together from words takes a slot only if it is this close.
_MOST_LOG10_BEHIND = 1.0


class Option(NamedTuple):
    """A candidate for the first `end` keys. Phrases and suggestions have no words."""

    text: str
    end: int
    words: Sequence[Word] = ()
    picked: bool = False
    """Whether the user chose it over the first candidate."""

    def correction(self) -> str:
        """The pinyin, if it is not what was typed."""
        if all(word.exact for word in self.words):
            return ""
        return " ".join(" ".join(word.syllables) or word.text for word in self.words)


def rank_options(
    keys: str, offers: Sequence[Entry], sentences: Sequence[Sentence], search: Search
) -> Iterator[Option]:
    """The user's own offers, the best sentences, then words for the start of the keys."""
    end = len(keys)
    for text, syllables, _ in offers:
        word = Word(text, syllables, (end,) * len(syllables), exact=True, literal=False)
        yield Option(text, end, (word,) if syllables else ())
    for sentence in sentences:
        if _deserves_slot(sentence, sentences[0]):
            yield Option(sentence.text, end, sentence.words)
    for word in search.first_words():
        yield Option(word.text, word.end, (word,))
    if not sentences:
        yield Option(keys, end)


def _deserves_slot(sentence: Sentence, best: Sentence) -> bool:
    if sentence is best or not all(word.exact for word in best.words):
        return True  # the exact reading stays beside a correction
    return len(best.words) > 1 and best.score - sentence.score < _MOST_LOG10_BEHIND


class Pages:
    """A highlight that moves through options, a page of which is in view."""

    def __init__(
        self,
        options: Iterable[Option],
        size: int,
        display: Callable[[str], str],
        fits: Callable[[Sequence[str]], bool] | None,
    ) -> None:
        self._source = iter(options)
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
    def has_next(self) -> bool:
        return len(self._options) > self._starts[-1] + self._length

    def option(self, place: int) -> Option | None:
        """The option at a place on this page, marked as picked unless it is the very first."""
        if not 0 <= place < self._length:
            return None
        index = self._starts[-1] + place
        return self._options[index]._replace(picked=True) if index else self._options[0]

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
        texts = self._texts[start : start + self._size]
        while self._fits and len(texts) > 1 and not self._fits(texts):
            texts.pop()
        self._length = len(texts)
        self.highlighted = max(min(self.highlighted, self._length - 1), 0)

    def _fetch(self, count: int) -> None:
        while len(self._options) < count and (option := next(self._source, None)):
            text = self._display(option.text) if option.words else option.text
            if text not in self._seen:
                self._seen.add(text)
                self._options.append(option)
                self._texts.append(text)
