"""Learns from commits, and keeps a converter in step with the history. Never stops the typing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from threading import Lock, RLock
from typing import TYPE_CHECKING, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary, finalize

from imesys.conversion.converter import Converter, model_of
from imesys.ime.latin_words import KeptLetters
from imesys.userdata.database import BusyError, DamagedError, StoreError
from imesys.userdata.formats.entries import Entry
from imesys.userdata.history import SIGHTINGS_TO_LEARN, History, Lesson, Offer
from imesys.userdata.loading import StoredWords

if TYPE_CHECKING:
    from imesys.conversion.search import Word
    from imesys.ime.pages import Option

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

#: Picks that make a longer text than this make a sentence, not a word.
LONGEST_NEW_WORD = 6

# A lesson that meets a longer write, such as an import, waits for the next composition.
_SECONDS_OF_PATIENCE = 0.1
# Letters that a conversion leaves as typed may begin a short new word, such as U盘 or AA制.
_MOST_LETTERS_IN_WORD = 2
_MOST_CHARACTERS_BESIDE_LETTERS = 2

_shared: WeakValueDictionary[tuple[Converter, Path, bool], Learner] = WeakValueDictionary()
# A history's words stay in a converter after its learner has gone, for the next one to update.
_words_in: WeakKeyDictionary[Converter, dict[tuple[Path, bool], StoredWords]] = WeakKeyDictionary()
_sharing = Lock()


def join_learner(converter: Converter, path: Path | None, *, learns: bool) -> Learner:
    """The one learner for this converter and file, or without a file, a new one."""
    if path is None:
        return Learner(converter, None, learns=learns)
    key = converter, path.absolute(), learns
    with _sharing:
        if (learner := _shared.get(key)) and learner.members:
            learner.members += 1
        else:
            words = _words_in.setdefault(converter, {}).setdefault(key[1:], StoredWords(converter))
            learner = _shared[key] = Learner(converter, path, learns=learns, words=words)
        return learner


def _locked(
    method: Callable[Concatenate[Learner, _Arguments], _Result],
) -> Callable[Concatenate[Learner, _Arguments], _Result]:
    """Compositions that share a learner may each have a thread of their own."""

    def call(self: Learner, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with self._lock:
            return method(self, *args, **kwargs)

    return call


class Learner:
    """With no path it remembers in memory. The converter has no words before `catch_up`.

    Unless it is given `words` to keep up to date, its words leave the converter when it goes.
    """

    def __init__(
        self,
        converter: Converter,
        path: Path | None,
        *,
        learns: bool,
        words: StoredWords | None = None,
    ) -> None:
        #: The compositions that use it.
        self.members = 1
        self._lock = RLock()
        self._notices: list[str] = []
        self._converter = converter
        self._path = path
        self._learns = learns
        self._has_failed = self._reopened = False
        self._unsaved: list[Lesson] = []
        self._kept: KeptLetters | None = None
        self._is_warm = False
        self._words = words or StoredWords(converter)
        if not words:
            finalize(self, self._words.withdraw)
        self._open()

    @_locked
    def leave(self) -> Learner:
        """The last to leave closes the file. Returns a learner in memory, to go on with."""
        self._guarded(self._save, None)
        with _sharing:
            self.members -= 1
            if not self.members:
                self._history.close()
        return Learner(self._converter, None, learns=self._learns)

    @_locked
    def take_notice(self) -> str:
        """The next thing that the user should be told, if any."""
        return self._notices.pop(0) if self._notices else ""

    @_locked
    def catch_up(self) -> None:
        """Takes in what has changed in the history, here or in another process."""
        if self._history.was_replaced():
            self._history.close()
            self._open()
        self._guarded(self._save, None)
        history = self._history
        self._guarded(self._update_words, None)
        if self._history is not history:  # it failed, and was opened anew
            self._guarded(self._update_words, None)
        self._is_warm = True

    @_locked
    def warm_up(self) -> bool:
        """Catches up ahead of the first letter. False if that was done already."""
        if self._is_warm:
            return False
        self.catch_up()
        return True

    @_locked
    def offers(self, keys: str) -> list[Offer]:
        return self._guarded(lambda: self._history.offers(keys), [])

    @_locked
    def keep(self, letters: str, context: str) -> None:
        """Enter has kept `letters` as typed. Call `follow` with them, and with all later text."""
        if self._learns:
            self._kept = KeptLetters(letters, context)

    @_locked
    def follow(self, text: str, context: str) -> None:
        """`text` has been written, and is the end of `context`."""
        kept = self._kept
        if not kept or (sightings := kept.evidence(text, context)) is None:
            return
        self._kept = None
        if sightings and self._learns:
            word = Entry(kept.letters, tuple(kept.letters.upper()))
            is_certain = sightings >= SIGHTINGS_TO_LEARN
            self._unsaved.append(Lesson([word]) if is_certain else self._sighting(word))
            self._guarded(self._save, None)

    @_locked
    def learn(self, keys: str, options: Sequence[Option], context: str) -> None:
        """`options` are what `keys` became, in order."""
        if not self._learns or not all(option.words for option in options):
            return
        lesson = self._lesson(keys, options)
        text = "".join(option.text for option in options)
        # The cache would put a word first at once, and a first pick may be a stray one.
        for entry in lesson.picks:
            if not self._is_users(entry.text, entry.syllables):
                text = text.replace(entry.text, "\n")
        self._unsaved.append(lesson)
        self.catch_up()
        self._converter.observe(text, context)

    @_locked
    def forget(self, text: str) -> bool:
        """Whether the history had the word."""
        model_of(self._converter).forget(text)
        found = self._guarded(lambda: bool(self._history.remove([text], phrases=False)), False)
        self.catch_up()
        return found

    def _sighting(self, word: Entry) -> Lesson:
        is_known = self._is_users(word.text, word.syllables)
        return Lesson([word]) if is_known else Lesson([], sighting=word)

    def _is_users(self, text: str, reading: tuple[str, ...]) -> bool:
        """A built-in word is not the user's just because a dictionary listed it."""
        picks = self._words.picks(text, reading)
        return picks is not None and (picks > 0 or not model_of(self._converter).knows(text))

    def _lesson(self, keys: str, options: Sequence[Option]) -> Lesson:
        words = [word for option in options for word in option.words]
        overruled = any(option.picked for option in options)
        whole = _join(words)
        if whole and (len(words) == 1 or len(whole.text) <= LONGEST_NEW_WORD):
            if overruled:
                parts = [_join(o.words) for o in options if o.picked and len(o.text) > 1]
                return Lesson([*{whole, *filter(None, parts)}], keys, whole, overruled=True)
            if any(word.literal for word in words):
                return self._sighting(whole)
            return Lesson(self._reused(words), keys, whole)
        picks = [*_picked_words(options), *self._reused(words)]
        return Lesson(list(dict.fromkeys(picks)))

    def _reused(self, words: Sequence[Word]) -> list[Entry]:
        """Using a learned word again counts as a pick, which keeps it from being trimmed."""
        return [
            Entry(word.text, word.syllables)
            for word in words
            if len(word.text) > 1 and self._is_users(word.text, word.syllables)
        ]

    def _open(self) -> None:
        try:
            self._history = History(
                self._path,
                writable=self._learns,
                repair=self._learns,
                patience=_SECONDS_OF_PATIENCE,
                thorough=self._reopened,
            )
        except StoreError as error:
            self._do_without(error)
        else:
            if self._history.notice:
                self._notices.append(self._history.notice)

    def _do_without(self, error: StoreError) -> None:
        """Falls back to reading the store only, and failing that, to no store."""
        if not self._has_failed:
            self._notices.append(f"{error}; typing goes on without learning")
        self._has_failed = True
        if not self._learns:
            self._path = None
        self._learns = False
        self._unsaved.clear()
        self._open()

    def _guarded(self, action: Callable[[], _Result], otherwise: _Result) -> _Result:
        try:
            return action()
        except BusyError:
            pass
        except StoreError as error:
            self._history.close()
            if self._history.was_replaced():
                self._open()
            elif isinstance(error, DamagedError) and not self._reopened:
                self._reopened = True  # opening checks the file, and sets it aside
                self._open()
            else:
                self._do_without(error)
        return otherwise

    def _save(self) -> None:
        while self._unsaved:
            self._history.record(self._unsaved[0])
            del self._unsaved[0]

    def _update_words(self) -> None:
        self._words.update(self._history)


def _join(words: Sequence[Word]) -> Entry | None:
    """The words as one. Letters kept as typed may only be the short head of a short word."""
    text = "".join(word.text for word in words)
    letters = words[0].text if words and words[0].literal else ""
    if any(word.literal for word in words[1:]) or len(letters) > _MOST_LETTERS_IN_WORD:
        return None
    if letters and not 0 < len(text) - len(letters) <= _MOST_CHARACTERS_BESIDE_LETTERS:
        return None
    syllables = (syllable for word in words for syllable in word.syllables)
    return Entry(text, (*letters.upper(), *syllables))


def _picked_words(options: Sequence[Option]) -> Iterator[Entry]:
    """The words picked along a sentence. A run of single characters is one new word."""
    for is_character, run in groupby(options, lambda o: o.picked and len(o.text) == 1):
        picks = [option.words for option in run if option.picked]
        if is_character:
            picks = [tuple(word for words in picks for word in words)]
        for words in picks:
            entry = _join(words)
            if entry and (len(words) == 1 or len(entry.text) <= LONGEST_NEW_WORD):
                yield entry
