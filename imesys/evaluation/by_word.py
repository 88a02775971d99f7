"""Scores conversion as most people type: a word at a time, committing each before the next."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

from imesys.conversion.converter import Converter, model_of
from imesys.conversion.lexicon import CLASSES
from imesys.evaluation.conversion import RANKS, Pair, Scores
from imesys.pinyin.schemes import keys_for

#: A word with its keys, and the text of the line before it.
TypedWord = tuple[Pair, str]

_MOST_SPELLINGS = 64


def typed_words(converter: Converter, pairs: Iterable[Pair | None]) -> Iterator[TypedWord]:
    """Cuts each line into the lexicon's words, and shares its keys out among them.

    A line is left out unless its keys spell those words in full, and nothing else.
    """
    model = model_of(converter)
    lexicon, tokenizer = model.lexicon, model.tokenizer()

    @cache
    def spellings(word: int) -> list[str]:
        text = lexicon.index.text(word)
        if text.isascii():
            return [text]
        ways = (
            product(*([s.lower()] if s.isupper() else keys_for(s, model.scheme) for s in reading))
            for reading in lexicon.readings(word)
        )
        return ["".join(keys) for way in ways for keys in way][:_MOST_SPELLINGS]

    for keys, text in filter(None, pairs):
        words = list(tokenizer.words(text))
        lengths = [len(lexicon.index.text(word)) for word in words]
        if min(words, default=0) < len(CLASSES) or sum(lengths) != len(text):
            continue
        keys, start = keys.replace("'", ""), 0
        shares = _share_out(keys, map(spellings, words))
        for word_keys, length in zip(shares, lengths, strict=False):
            yield Pair(word_keys, text[start : start + length]), text[:start]
            start += length


def score_words(converter: Converter, words: Iterable[TypedWord]) -> tuple[Scores, Scores]:
    """The scores of the words typed alone, and typed after the right words before them."""
    alone, in_context = Scores(), Scores()
    for pair, before in words:
        alone.add(pair, converter.candidates(pair.keys, RANKS[-1]))
        in_context.add(pair, converter.candidates(pair.keys, RANKS[-1], before))
    return alone, in_context


def _share_out(keys: str, spellings: Iterable[list[str]]) -> list[str]:
    """One spelling of each word, such that together they are the keys. Empty if there is none."""
    folded = keys.lower()
    shares: dict[int, list[str]] = {0: []}
    for choices in spellings:
        shares = {
            start + len(choice): [*before, keys[start : start + len(choice)]]
            for start, before in shares.items()
            for choice in choices
            if folded.startswith(choice, start)
        }
    return shares.get(len(keys), [])
