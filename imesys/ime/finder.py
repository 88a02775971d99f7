"""Finds the candidates for some keys: the user's own, the model's, and those of the sources."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING

from imesys.conversion.model import CONTEXT_CHARACTERS, ConversionModel
from imesys.conversion.search import Search, Sentence, Word
from imesys.conversion.traditional import Traditional
from imesys.errors import InputError
from imesys.ime.pages import Option, Ranking
from imesys.ime.sources import SOURCE_NAMES
from imesys.ime.sources.english import is_english
from imesys.ime.sources.source import Place, Query, Source
from imesys.ime.sources.tables import Tables
from imesys.pinyin.runs import find_runs
from imesys.pinyin.schemes import FULL_PINYIN

if TYPE_CHECKING:
    from imesys.userdata.history import Offer

# A second sentence that is put together from words takes a slot only if it is this close.
_MOST_LOG10_BEHIND = 1.0
# So many words for all of the keys stay ahead of symbols and dates.
_WORDS_AHEAD = 3
_MOST_IN_MIDDLE = 2
# Sentences are the slow keys, and the sources have nothing for them. Components may run longer.
_MOST_KEYS_OF_NAME = 20


class Finder:
    def __init__(self, model: ConversionModel, sources: Collection[str], page_size: int) -> None:
        if unknown := sorted(set(sources) - set(SOURCE_NAMES)):
            choices = ", ".join(SOURCE_NAMES)
            raise InputError(f"unknown source {unknown[0]!r}; choose from {choices}")
        self.search = Search(model)
        self.shuangpin = model.scheme != FULL_PINYIN
        self._model = model
        self._page_size = page_size
        self._traditional = model.display if isinstance(model.display, Traditional) else None
        self._tables = Tables(model.lexicon.part.path.parent)
        self._sources: list[Source] = [
            import_module(f"imesys.ime.sources.{name}").offer
            for name in SOURCE_NAMES
            if name in sources
        ]

    def sentences(self, keys: str, context: str) -> list[Sentence]:
        """Runs the search, whose words `rank` then draws on."""
        self.search.update(keys, self.as_model_reads(context))
        sentences = self.search.sentences(2)
        if context[-1:].isdigit() and not any(find_runs(f"0{keys}", self._model.scheme)):
            # As in `convert`, the letters of 5g and 100km are a unit before they are initials.
            unit = Word(keys, (), (len(keys),), exact=True, literal=True)
            sentences.insert(0, Sentence(keys, 0.0, (unit,)))
        return sentences

    def as_model_reads(self, context: str) -> str:
        if self._traditional:
            return self._traditional.simplified(context[-CONTEXT_CHARACTERS:])
        return context

    def rank(self, keys: str, offers: Sequence[Offer], sentences: Sequence[Sentence]) -> Ranking:
        """The user's own offers, the best sentences, then words for the start of the keys."""
        end = len(keys)
        own = [_own_option(offer, end) for offer in offers if offer.position <= 1]
        pinned = [(o.position - 1, _own_option(o, end)) for o in offers if o.position > 1]
        options: Iterator[Option] = self._model_options(keys, sentences)
        options = chain(own, options) if own else options
        extras = []
        if self._sources and (end <= _MOST_KEYS_OF_NAME or keys[0] in "uU"):
            drawn, texts = _draw_whole(options, end)
            options = chain(drawn, options)
            query = self._query(keys, sentences[0].words if sentences else (), texts or [keys])
            extras = self._extras(query, len(own))
        return Ranking(self._with_forms(options) if self._traditional else options, pinned, extras)

    def rank_as_typed(self, keys: str) -> Ranking:
        """For keys that are not pinyin at all, such as db_host and v356."""
        extras = self._extras(Query(keys, [keys], self._model.display, self.shuangpin), 0)
        return Ranking([Option(keys, len(keys))], (), extras)

    def spelled_out(self, keys: str, words: Sequence[Word]) -> list[bool]:
        """For each syllable of `words`, whether the keys have all of it. Latin words have none."""
        found, start = [], 0
        for word in words:
            for syllable, end in zip(word.syllables or ("",), word.ends, strict=False):
                typed = end - start - (keys[start] == "'")
                needed = 2 if self.shuangpin else len(syllable)
                found.append(syllable.islower() and word.exact and typed >= needed)
                start = end
            start = word.ends[-1]
        return found

    def is_english(self, keys: str) -> bool:
        return is_english(keys, self._tables)

    def _model_options(self, keys: str, sentences: Sequence[Sentence]) -> Iterator[Option]:
        for sentence in sentences:
            if _deserves_slot(sentence, sentences[0]):
                yield Option(sentence.text, len(keys), sentence.words)
        for word in self.search.first_words():
            yield Option(word.text, word.ends[-1], (word,))
        if not sentences:
            yield Option(keys, len(keys))

    def _with_forms(self, options: Iterable[Option]) -> Iterator[Option]:
        """A character alone has no context to choose its Traditional form, so all are offered."""
        assert self._traditional is not None
        for option in options:
            if len(option.text) == 1 and option.words:
                forms = self._traditional.forms(option.text)
                yield from (option._replace(form=form) for form in forms)
            else:
                yield option

    def _query(self, keys: str, words: Sequence[Word], texts: Sequence[str]) -> Query:
        full = self.spelled_out(keys, words) or [False]
        is_pinyin = all(full[:-1]) and bool(words and words[-1].syllables)
        pinyin = "".join(["".join(word.syllables) for word in words]) if all(full) else ""
        is_word = len(words) == 1 and words[0].exact
        if is_word and words[0].literal:
            is_word = self._model.knows(keys.lower())
        return Query(keys, texts, self._model.display, self.shuangpin, pinyin, is_pinyin, is_word)

    def _extras(self, query: Query, n_own: int) -> list[tuple[int, Option]]:
        """Each source's candidates, with the index that each should have."""
        extras = [extra for source in self._sources for extra in source(query, self._tables)]
        if not extras:
            return []
        last = max(self._page_size - 1, 1)
        indexes = {
            Place.FIRST: n_own,
            Place.SECOND: 1,
            Place.MIDDLE: min(len(query.texts), max(last - 1, 1)),
            Place.LAST: last,
            Place.NEXT_PAGE: self._page_size,
        }
        placed, in_middle = [], 0
        for text, place, note in extras:
            in_middle += place is Place.MIDDLE
            is_crowded = place is Place.MIDDLE and in_middle > _MOST_IN_MIDDLE
            index = indexes[Place.NEXT_PAGE if is_crowded else place]
            placed.append((index, Option(text, len(query.keys), note=note)))
        return placed


def _draw_whole(options: Iterator[Option], end: int) -> tuple[list[Option], list[str]]:
    """Draws the first few options, and gives the texts of those that take all the keys."""
    drawn, texts = [], []
    for option in options:
        drawn.append(option)
        if option.end == end and option.text not in texts:
            texts.append(option.text)
        if option.end < end or len(texts) == _WORDS_AHEAD:
            break
    return drawn, texts


def _own_option(offer: Offer, end: int) -> Option:
    text, syllables, _ = offer
    word = Word(text, syllables, (end,) * len(syllables), exact=True, literal=False)
    return Option(text, end, (word,) if syllables else ())


def _deserves_slot(sentence: Sentence, best: Sentence) -> bool:
    if sentence is best or not all(word.exact for word in best.words):
        return True  # the exact reading stays beside a correction
    return len(best.words) > 1 and best.score - sentence.score < _MOST_LOG10_BEHIND
