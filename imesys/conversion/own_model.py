"""Maps the lexicon's ids onto those of an n-gram model that the user trained or imported."""

from __future__ import annotations

from array import array

from imesys.conversion._lexicon import WordIndex
from imesys.conversion.lexicon import BREAK, CLASSES, END_ID, START_ID, UNKNOWN_ID


def word_ids(vocabulary: list[str], index: WordIndex) -> array[int]:
    """The model's id of each word of the lexicon. Its clauses begin with <s>."""
    ids = array("I", bytes(4 * index.n_words))
    for number, word in enumerate(vocabulary):
        ids[index.find(word)] = number
    ids[UNKNOWN_ID], ids[START_ID], ids[END_ID], ids[BREAK] = UNKNOWN_ID, START_ID, END_ID, START_ID
    return ids


def character_ids(vocabulary: list[str], index: WordIndex) -> array[int]:
    ids = array("I", bytes(4 * index.alphabet_size))
    for number, character in enumerate(vocabulary):
        if len(character) == 1 and (word := index.find(character)) >= len(CLASSES):
            ids[index.tokens(word)[0]] = number
    ids[BREAK] = START_ID
    return ids
