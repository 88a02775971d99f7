"""Training text: read once, and kept as word ids."""

from collections.abc import Iterable, Iterator

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import END_ID, START_ID, UNKNOWN_ID
from imesys.errors import InputError
from imesys.lm.corpus.files import Text
from imesys.lm.corpus.vocabulary import SPECIAL_WORDS, Vocabulary, no_sentences, with_special_words
from imesys.lm.counting.counts import count
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Column, Workspace
from imesys.lm.smoothing.estimate import Smoothing, Spectrum, spectrum_of

# What the cap must also cover: Python with numpy, and each word's string, hash slots and unigram.
_BASE_BYTES = 64 << 20
_BYTES_PER_WORD = 320
_LEAST_WORKING_BYTES = 16 << 20
_HELD_OUT_SHARE = 10
_MOST_HELD_OUT_TOKENS = 200_000


@public_in("imesys.lm")
class Corpus:
    """Text to train on, with its vocabulary. A trainer given plain text uses these defaults.

    Tokens are the words between ASCII spaces, or single characters if `characters` is true. A token
    becomes <unk> if it is not in `vocabulary`, occurs fewer than `min_count` times, or is not among
    the `top` most frequent. `memory` is the most that training may use, in bytes; what does not fit
    goes to temporary files.
    """

    def __init__(
        self,
        text: Text,
        *,
        characters: bool = False,
        vocabulary: Iterable[str] | None = None,
        min_count: int = 1,
        top: int | None = None,
        memory: int = DEFAULT_SPACE.memory,
    ) -> None:
        if min_count < 1 or (top is not None and top < 1):
            raise InputError("min_count and top must be at least 1")
        if isinstance(vocabulary, str):
            raise TypeError("vocabulary is a list of words, not one string")
        try:
            found = Vocabulary(with_special_words(vocabulary or ()), characters)
        except ValueError as error:
            raise InputError(f"the vocabulary: {error}") from None
        self._ids, self._breaks, counts = _read(text, found, vocabulary is None, memory)
        self._space = _working_space(memory, len(found))

        first = len(SPECIAL_WORDS)
        # Frequent words get small ids, which packs and searches best.
        ranked = first + np.argsort(-counts[first:], kind="stable")[:top]
        if min_count > 1:
            ranked = ranked[counts[ranked] >= min_count]
        kept = np.concatenate((np.arange(first), ranked))
        self._new_ids = np.full(len(found), UNKNOWN_ID, np.uint32)
        self._new_ids[kept] = np.arange(len(kept))
        self._counts = np.bincount(self._new_ids, counts).astype(np.int64)
        words = [found.words[i] for i in kept]
        del found
        self._vocabulary = Vocabulary(words, characters)

    @property
    def sentences(self) -> int:
        """The number of sentences. Blank lines do not count."""
        return int(self._counts[END_ID])

    @property
    def tokens(self) -> int:
        """The number of tokens, without sentence markers."""
        return len(self._ids) - 2 * self.sentences

    def most_common(self, n: int | None = None) -> list[tuple[str, int]]:
        """The words of the vocabulary with their counts, the most frequent first."""
        first = len(SPECIAL_WORDS)
        words, counts = self._vocabulary.words[first:][:n], self._counts[first:][:n]
        return list(zip(words, counts.tolist(), strict=True))

    def _arrays(self) -> Iterator[Ids]:
        return (self._new_ids.take(self._ids[rows]) for rows in self._space.blocks(len(self._ids)))

    def _uncut_spectra(self, method: Smoothing, order: int) -> list[Spectrum]:
        """The unigrams' counts of counts before `min_count` and `top`, if those cut any word.

        The cut removes just the rare words that discounts are estimated from. Longer n-grams
        need no such help, since plenty of them are rare afterwards too.
        """
        if len(self._new_ids) == len(self._vocabulary) or not method.fallback:
            return []
        texts = (self._ids[rows] for rows in self._space.blocks(len(self._ids)))
        # Kneser-Ney reads a unigram's count off the bigrams.
        counts = count(texts, min(order, 2), len(self._new_ids), self._space)
        return [spectrum_of(counts, 1, method.counts(counts, 1))]

    def _whole(self) -> Ids:
        return self._new_ids.take(self._ids)

    def _split(self) -> tuple[Iterator[Ids], Ids]:
        """The text without every tenth sentence, and those sentences. A large text gives fewer."""
        period = max(_HELD_OUT_SHARE, len(self._ids) // _MOST_HELD_OUT_TOKENS)

        def part(held: bool) -> Iterator[Ids]:
            before = 0
            for ids in self._arrays():
                numbers = before + np.cumsum(ids == START_ID)
                before = int(numbers[-1])
                yield ids[(numbers % period == 2) == held]

        return part(False), np.concatenate(list(part(True)))


def as_corpus(text: Corpus | Text) -> Corpus:
    return text if isinstance(text, Corpus) else Corpus(text)


def _read(text: Text, found: Vocabulary, grow: bool, memory: int) -> tuple[Ids, Array, Array]:
    """The ids of the text, the places of its blank lines among them, and each id's count."""
    space = _working_space(memory, len(found))
    column, breaks = Column(space, np.uint32), Column(space, np.int64)
    for ids in found.encode(text, grow=grow, keep_blank=True):
        _working_space(memory, len(found))
        blanks = np.flatnonzero((ids[:-1] == START_ID) & (ids[1:] == END_ID))
        breaks.append(column.length + blanks - 2 * np.arange(len(blanks)))
        column.append(np.delete(ids, np.concatenate((blanks, blanks + 1))))
    if not column.length:
        raise no_sentences(text)
    whole, counts = column.finish(), np.zeros(len(found), np.int64)
    for rows in space.blocks(len(whole)):
        np.add.at(counts, whole[rows], 1)
    return whole, breaks.finish(), counts


def _working_space(memory: int, words: int) -> Workspace:
    fixed = _BASE_BYTES + _BYTES_PER_WORD * words
    if memory < fixed + _LEAST_WORKING_BYTES:
        least = (fixed + _LEAST_WORKING_BYTES >> 20) + 1
        raise InputError(f"a memory cap of {memory >> 20} MB is too low: allow at least {least} MB")
    return Workspace(memory - fixed)
