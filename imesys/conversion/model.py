"""Opens the typing model, and wires its parts into matchers."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable
from heapq import nlargest

from imesys.conversion import _lone, _vectors
from imesys.conversion._lexicon import BREAK, WordIndex
from imesys.conversion._matcher import Matcher
from imesys.conversion._nbest import NBest
from imesys.conversion._tokenizer import LexiconCutter
from imesys.conversion._vocabulary import TypableWords
from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.conversion.traditional import display_for
from imesys.conversion.tuning import TUNING, Tuning
from imesys.core._cache import RecentWords
from imesys.core._lattice import Lattice
from imesys.core._ngram import END_ID, START_ID, UNKNOWN_ID
from imesys.core.ngram import PackedModel
from imesys.modelfile import Part, model_folder
from imesys.pinyin._graph import SpellingTable, SyllableGraph
from imesys.pinyin._latin import LatinLetters
from imesys.pinyin.lettered import add_readings
from imesys.pinyin.schemes import FULL_PINYIN, scheme_spellings, uses_semicolon
from imesys.pinyin.spellings import Kind, ModelSpellings, pack_spellings
from imesys.pinyin.styles import Style

FilePath = str | os.PathLike[str]

LEXICON_FILE = "lexicon.bin"
SPELLINGS_FILE = "spellings.bin"
WORDS_FILE = "words.lm"
CHARACTERS_FILE = "characters.lm"
VECTORS_FILE = "vectors.bin"
# The first release's models lack this one.
LONE_FILE = "lone-words.bin"

# Enough for the longest history that an n-gram can use, and for cutting it into words rightly.
CONTEXT_CHARACTERS = 16
# Next words are sought among this many of the commonest.
_PREDICTABLE_WORDS = 8000


class ConversionModel:
    """The models, the user's words and the cache, which all of a converter's searches share."""

    def __init__(
        self,
        model: FilePath | None,
        lm: FilePath | None,
        scheme: str,
        fuzzy: tuple[str, ...],
        strict: bool,
        traditional: bool | str,
        tuning: Tuning = TUNING,
    ) -> None:
        self.scheme = scheme
        self.display = display_for(traditional)
        folder = model_folder(model)
        if lm is not None:  # the outline goes by the built-in frequencies
            tuning = tuning._replace(outline_share=0.0)
        self.tuning = tuning
        self.lexicon = Lexicon(folder / LEXICON_FILE)
        index = self.lexicon.index
        self.word_model = PackedModel(folder / WORDS_FILE)
        self._character_model = PackedModel(folder / CHARACTERS_FILE)
        vectors = Part(folder / VECTORS_FILE, _vectors.KIND, _vectors.VERSION)
        has_lone = (folder / LONE_FILE).exists()
        lone = Part(folder / LONE_FILE, _lone.KIND, _lone.VERSION) if has_lone else None
        for part in (self.word_model.part, self._character_model.part, vectors, lone):
            if part is not None and part.meta.get("lexicon") != self.lexicon.fingerprint:
                raise part.damaged(f"it was not built with {LEXICON_FILE}")
        # These two would overrule a model of the user's own.
        self._lone = lone if lm is None else None
        self._vectors = _vectors.WordVectors(vectors) if lm is None else None
        word_ids = token_ids = None
        own_words: list[str] = []
        if lm is not None:
            from imesys.lm.model import load_scorer

            own = load_scorer(lm)
            own_words = own.vocabulary() or []
            if own.part.meta.get("unit") == "characters":
                self._character_model, token_ids = own, _character_ids(own_words, index)
            else:
                self.word_model, word_ids = own, _word_ids(own_words, index)
        self._maps_words = word_ids is not None
        self.vocabulary = TypableWords(index, self._lattice(None), word_ids, token_ids)
        for word in own_words:
            if len(word) > 1 and not self.knows(word) and (reading := self.reading_of(word)):
                self.vocabulary.add(word, reading, 0.0)
        self.cache = RecentWords(
            tuning.cache_half_life,
            tuning.cache_weight,
            tuning.cache_bigram_share,
            tuning.cache_half_full,
        )

        self._spellings = ModelSpellings(folder / SPELLINGS_FILE)
        is_full = scheme == FULL_PINYIN
        self._tables = [self._spellings.correct] if is_full else []
        if fuzzy or not is_full:
            self._tables.append(SpellingTable(*pack_spellings(scheme_spellings(scheme, fuzzy))))
        self._strict = strict
        self._latin = LatinLetters(self._spellings.letter_costs)
        add_readings(self._latin, self.lexicon.lettered_readings(), scheme)
        self._n_lettered = 0

    @property
    def careful(self) -> Style:
        return self.tuning.careful._replace(last_costs={}) if self._strict else self.tuning.careful

    @property
    def rough(self) -> tuple[Style, ...]:
        if self._strict or self.scheme != FULL_PINYIN:
            return ()
        return self.tuning.abbreviated, self.tuning.mistyped

    def note_lettered_words(self) -> None:
        """Takes in the words with Latin letters that the user has added since the last call."""
        if new := self.vocabulary.lettered[self._n_lettered :]:
            add_readings(self._latin, new, self.scheme)
            self._n_lettered += len(new)

    def matcher(self, style: Style) -> Matcher:
        tables = (
            [*self._tables, self._spellings.slips] if Kind.SLIP in style.costs else self._tables
        )
        graph = SyllableGraph(tables, self._spellings.syllable_costs, self._latin, style)
        tuning = self.tuning._replace(**style.overrides)  # type: ignore[arg-type]
        lone = _lone.LoneWords(self._lone, tuning, style.lone_bonus)
        n_best = NBest(self._vectors, self.lexicon.index, lone, tuning)
        return Matcher(self.vocabulary, graph, self._lattice(self.cache), n_best, tuning)

    def tokenizer(self) -> LexiconCutter:
        return LexiconCutter(self.lexicon.index)

    def knows(self, text: str) -> bool:
        return bool(self.lexicon.index.find(text))

    def reading_of(self, text: str) -> tuple[str, ...] | None:
        """The likeliest syllables of the Chinese characters in `text`, if all have a reading."""
        if any(character.isalnum() and not self.knows(character) for character in text):
            return None
        words = [word for word in self.tokenizer().words(text) if word >= len(CLASSES)]
        readings = [next(iter(self.lexicon.readings(word)), ()) for word in words]
        return sum(readings, ()) if readings and all(readings) else None

    def forget(self, text: str) -> None:
        """Takes the word out of the cache."""
        if word := self.vocabulary.find(text):
            self.cache.forget(self.vocabulary.model_ids(word)[0])

    def predict(self, context: str, n: int) -> list[str]:
        """The words likeliest to follow `context`; none at the start of a clause."""
        before = context_words(self.tokenizer(), context)
        if before[-1] < len(CLASSES):
            return []
        words = range(len(CLASSES), min(_PREDICTABLE_WORDS, self.lexicon.index.n_words))
        ids = self.model_words(words) if self._maps_words else array("I", words)
        scores = self.word_model.next_log_probs(self.model_words(before), ids)
        best = nlargest(n, zip(scores, words, strict=True))
        return [self.vocabulary.text(word) for _, word in best]

    def accepts(self, key: str, keys: str) -> bool:
        """Whether `key` goes on spelling after `keys`: as a final, `;` is the second of a pair."""
        if key == ";":
            return uses_semicolon(self.scheme) and len(keys.rpartition("'")[2]) % 2 == 1
        return len(key) == 1 and key.isascii() and key.isalpha()

    def model_words(self, words: Iterable[int]) -> array[int]:
        return array("I", [self.vocabulary.model_ids(word)[0] for word in words])

    def _lattice(self, cache: RecentWords | None) -> Lattice:
        tuning = self.tuning
        return Lattice(
            self.word_model,
            tuning.word_weight,
            self._character_model,
            tuning.character_weight,
            tuning.beam,
            tuning.threshold,
            tuning.optimism,
            cache,
            tuning.context_gain,
        )


def context_words(tokenizer: LexiconCutter, context: str) -> tuple[int, ...]:
    """The words that end `context`. Where it begins, or has no words, a clause begins."""
    last = f"\n{context[-CONTEXT_CHARACTERS:]}"[-CONTEXT_CHARACTERS:]
    return tuple(tokenizer.words(last) if context else ()) or (BREAK,)


def _word_ids(vocabulary: list[str], index: WordIndex) -> array[int]:
    """The id, in a model of the user's, of each word of the lexicon. Its clauses begin with <s>."""
    ids = array("I", bytes(4 * index.n_words))
    for number, word in enumerate(vocabulary):
        ids[index.find(word)] = number
    ids[UNKNOWN_ID], ids[START_ID], ids[END_ID], ids[BREAK] = UNKNOWN_ID, START_ID, END_ID, START_ID
    return ids


def _character_ids(vocabulary: list[str], index: WordIndex) -> array[int]:
    ids = array("I", bytes(4 * index.alphabet_size))
    for number, character in enumerate(vocabulary):
        if len(character) == 1 and (word := index.find(character)) >= len(CLASSES):
            ids[index.tokens(word)[0]] = number
    ids[BREAK] = START_ID
    return ids
