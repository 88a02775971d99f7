"""jieba's Tokenizer over a Segmenter."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, TypeVar

from imesys._exports import public_in
from imesys.compat.jieba._arguments import as_text, opened
from imesys.errors import InputError
from imesys.pipeline.parallel import BATCH_CHARACTERS, batched, ordered_map

if TYPE_CHECKING:
    from imesys.segmentation.analyzer import Analyzer
    from imesys.segmentation.segmenter import Segmenter
    from imesys.text.reading import Source

Item = TypeVar("Item")
Span = tuple[int, int]

_LONGEST_INNER_WORD = 3
_MAX_DOMAIN_WORDS = 20_000
_TWO_SPACES = re.compile(r"\s\s")
_ONE_SPACE = re.compile(r"\r\n|\s")
# One lock for all tokenizers, since a lock of their own would keep them from pickling.
_LOADING = Lock()


class Frequencies:
    """`Tokenizer.FREQ`: looks words up and sets their frequencies, but cannot list them."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self._tokenizer = tokenizer

    def get(self, word: str, default: Item | None = None) -> int | Item | None:
        return analyzer_of(self._tokenizer._ready()).frequency(word) or default

    def __getitem__(self, word: str) -> int:
        if frequency := self.get(word):
            return frequency
        raise KeyError(word)

    def __setitem__(self, word: str, frequency: int) -> None:
        self._tokenizer.add_word(word, frequency)

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and self.get(word) is not None

    def __iter__(self) -> Iterator[str]:
        raise TypeError("the dictionary cannot be listed; look words up with FREQ.get(word)")


@public_in("imesys.compat.jieba")
class Tokenizer:
    """A segmenter with words of its own. The model loads on first use."""

    def __init__(self, dictionary: str | os.PathLike[str] | None = None) -> None:
        self.dictionary = None if dictionary is None else str(Path(dictionary).absolute())
        self.user_word_tag_tab: dict[str, str] = {}
        # No cache is ever written, but programs set these two.
        self.tmp_dir: str | None = None
        self.cache_file: str | None = None
        self._segmenter: Segmenter | None = None
        self._threads = 1

    def __repr__(self) -> str:
        return f"<Tokenizer dictionary={self.dictionary!r}>"

    @property
    def initialized(self) -> bool:
        return self._segmenter is not None

    @property
    def FREQ(self) -> Frequencies:
        return Frequencies(self)

    @property
    def total(self) -> int:
        return analyzer_of(self._ready()).model.total_frequency

    def initialize(self, dictionary: str | os.PathLike[str] | None = None) -> None:
        """Loads now, and not on first use."""
        if dictionary is not None and str(Path(dictionary).absolute()) != self.dictionary:
            self.set_dictionary(dictionary)
        self._ready()

    def set_dictionary(self, dictionary_path: str | os.PathLike[str]) -> None:
        """Makes this file the dictionary, and drops the words that were added."""
        with opened(dictionary_path):
            self.dictionary, self._segmenter = str(Path(dictionary_path).absolute()), None
        self.user_word_tag_tab.clear()

    def cut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> Iterator[str]:
        """The words. `cut_all` gives overlapping ones, and `HMM=False` only known ones."""
        yield from self.lcut(sentence, cut_all, HMM)

    def lcut(
        self,
        sentence: str | bytes,
        cut_all: bool = False,
        HMM: bool = True,
        use_paddle: bool = False,
    ) -> list[str]:
        if cut_all:
            return self._spread(self._all_words, sentence)
        return self._spread(self._words if HMM else self._known_words, sentence)

    def cut_for_search(self, sentence: str | bytes, HMM: bool = True) -> Iterator[str]:
        """Each word after its parts, such as its dictionary words of two and three characters."""
        yield from self.lcut_for_search(sentence, HMM)

    def lcut_for_search(self, sentence: str | bytes, HMM: bool = True) -> list[str]:
        words = self.lcut(sentence, HMM=HMM)
        return analyzer_of(self._ready()).subwords().search_words(words, _LONGEST_INNER_WORD)

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """(word, start, end) for each word. Any other `mode` gives those of `cut_for_search`."""
        text = unicode_sentence
        if not isinstance(text, str):
            raise InputError(f"tokenize takes a str, not {type(text).__name__}; decode it first")
        words = self.lcut(text, HMM=HMM)
        if mode == "default":
            spans = _spans_of(words)
        else:
            spans = analyzer_of(self._ready()).subwords().search_spans(words, _LONGEST_INNER_WORD)
        for start, end in spans:
            yield text[start:end], start, end

    def add_word(self, word: str | bytes, freq: Any = None, tag: str | None = None) -> None:
        """Keeps `word` whole. A `freq` of 0 removes it; any other is only recorded."""
        if text := as_text(word):
            tag = tag or self.user_word_tag_tab.get(text)
            self._ready().add_word(text, None if freq is None else int(freq), tag)
            if tag:
                self.user_word_tag_tab[text] = tag

    def del_word(self, word: str | bytes) -> None:
        self.add_word(word, 0)

    def load_userdict(self, f: Source) -> None:
        """Adds each `word [frequency] [tag]` of a path or an open file."""
        from imesys.segmentation.user_dictionary import read_user_words

        with opened(f) as file:
            for entry in list(read_user_words(file)):
                self.add_word(*entry)

    def suggest_freq(self, segment: str | Iterable[str | bytes], tune: bool = False) -> int:
        """The frequency at which a unigram model joins a string, or splits a tuple of parts.

        `tune` makes this tokenizer do so.
        """
        from imesys.segmentation.segmenter import default_segmenter

        if isinstance(segment, str):
            # Cutting with the user's words would compile them again after each one added.
            joined = self._chance_frequency(known_words(default_segmenter(), segment)) + 1
            frequency = max(joined, self.FREQ.get(segment) or 1)
            if tune:
                self.add_word(segment, frequency)
            return frequency
        parts = [as_text(part) for part in segment]
        frequency = min(self._chance_frequency(parts), self.FREQ.get("".join(parts)) or 0)
        if tune:
            self.del_word("".join(parts))
            for part in parts:
                if len(part) > 1 and part not in self.FREQ:
                    self.add_word(part)
        return frequency

    def _chance_frequency(self, parts: list[str]) -> int:
        """How often independent parts would meet."""
        total = self.total
        return int(total * math.prod((self.FREQ.get(part) or 1) / total for part in parts))

    def _ready(self) -> Segmenter:
        return self._segmenter or self._load()

    def _load(self) -> Segmenter:
        from imesys.segmentation.segmenter import Segmenter

        with _LOADING:
            if self._segmenter is None:
                segmenter = Segmenter()
                if self.dictionary is not None:
                    with opened(self.dictionary) as file:
                        _replace_dictionary(segmenter, file)
                self._segmenter = segmenter
            return self._segmenter

    def _spread(self, function: Callable[[str], list[Item]], sentence: str | bytes) -> list[Item]:
        """What `function` makes of a text; on threads, if they are on and the text is long."""
        text = as_text(sentence)
        if self._threads == 1 or len(text) <= BATCH_CHARACTERS:
            return function(text)
        *lines, last = text.split("\n")
        pieces = batched([*(line + "\n" for line in lines), last], len, BATCH_CHARACTERS)
        return list(chain.from_iterable(ordered_map(function, map("".join, pieces), self._threads)))

    def _words(self, text: str) -> list[str]:
        return _part_spaces(text, self._ready().segment(text))

    def _known_words(self, text: str) -> list[str]:
        return _part_spaces(text, known_words(self._ready(), text))

    def _all_words(self, text: str) -> list[str]:
        """Every word of several characters, and the single characters that none of them covers."""
        spans = sorted(
            {*analyzer_of(self._ready()).dictionary_spans(text), *_spans_of(self._words(text))}
        )
        words, covered = [], 0
        for (start, end), (next_start, _) in zip(spans, [*spans[1:], (-1, -1)], strict=False):
            if end - start > 1 or (start >= covered and next_start != start):
                words.append(text[start:end])
                covered = max(covered, end)
        return words


def analyzer_of(segmenter: Segmenter) -> Analyzer:
    """Imported late, since importing this layer must load nothing."""
    from imesys.segmentation.segmenter import analyzer_of

    return analyzer_of(segmenter)


def known_words(segmenter: Segmenter, text: str) -> list[str]:
    """As `segment`, with each unknown Chinese word cut into dictionary words and characters."""
    return analyzer_of(segmenter).subwords().known_only(segmenter.segment(text))


def _replace_dictionary(segmenter: Segmenter, source: Source) -> None:
    """Makes these the only words that a new segmenter's look-ups see."""
    from imesys.segmentation.cutting._user_words import Mode

    segmenter.load_user_dict(source)
    analyzer = analyzer_of(segmenter)
    rules = analyzer.rules
    # A general dictionary has a word at every turn, and adding them all would spoil the cuts.
    general = len(rules) > _MAX_DOMAIN_WORDS
    for word, (mode, tag, frequency) in rules.items():
        if mode == Mode.ADDED and (general or analyzer.model.frequency(word)):
            rules[word] = Mode.LISTED, tag, frequency
    analyzer.replace_rules(rules, built_in=False)


def has_space_run(text: str) -> bool:
    """Whether a token may be a run of white space, which jieba cuts into characters."""
    return "  " in text or (not text.isprintable() and _TWO_SPACES.search(text) is not None)


def single_spaces(word: str) -> list[str]:
    return _ONE_SPACE.findall(word) if word.isspace() else [word]


def _part_spaces(text: str, words: list[str]) -> list[str]:
    return list(chain.from_iterable(map(single_spaces, words))) if has_space_run(text) else words


def _spans_of(words: list[str]) -> list[Span]:
    ends = list(accumulate(map(len, words)))
    return list(zip([0, *ends], ends, strict=False))
