"""Writes the lexicon in the layout that `imesys/conversion/_lexicon.pxd` describes."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.conversion._lexicon import COST_STEPS, hash_words
from imesys.conversion.lexicon import CLASSES, KIND, VERSION
from imesys.core._table import pack_table
from imesys.modelfile import write_part
from imesys.pinyin.syllables import SYLLABLES, SYMBOLS

#: A word's readings, as symbol ids, and the probability of each.
Spelled = Mapping[tuple[int, ...], float]

_LEAST_READING = 1e-7


def write_lexicon(
    path: Path,
    words: Sequence[str],
    counts: Sequence[float],
    readings: Iterable[Spelled] = (),
    *,
    n_numerals: int = 0,
    n_rare: int = 0,
) -> None:
    """`words` starts with the classes, and ends with so many numerals and rare characters."""
    first_rare = len(words) - n_rare
    first_numeral = first_rare - n_numerals
    total = sum(counts)
    costs = [_cost(count / total) for count in counts]
    arrays = _text_arrays(words, counts, costs)
    arrays["slots"] = hash_words([*words[:first_numeral], *[""] * n_numerals, *words[first_rare:]])
    trie, sizes = _trie_arrays(readings, costs)
    meta = {"words": len(words), "first_numeral": first_numeral, "first_rare": first_rare, **sizes}
    write_part(path, KIND, VERSION, meta, arrays | trie)


def _text_arrays(words: Sequence[str], counts: Sequence[float], costs: list[int]) -> dict[str, Any]:
    n_classes = len(CLASSES)
    frequency: dict[str, float] = defaultdict(float)
    for word, count in zip(words[n_classes:], counts[n_classes:], strict=True):
        for character in word:
            frequency[character] += count
    alphabet = sorted(frequency, key=lambda character: (-frequency[character], character))
    ids = {character: index for index, character in enumerate(alphabet, n_classes)}
    characters = [*range(n_classes), *(ids[c] for word in words[n_classes:] for c in word)]
    offsets = np.cumsum([0, *[1] * n_classes, *map(len, words[n_classes:])], dtype=np.uint32)
    unused = np.zeros(len(words), np.uint32)
    return {
        "alphabet": _column([*[0] * n_classes, *map(ord, alphabet)]),
        "characters": np.array(characters, np.uint16),
        **pack_table("words", unused, offsets, _column(costs), unused),
    }


def _trie_arrays(
    readings: Iterable[Spelled], costs: list[int]
) -> tuple[dict[str, Any], dict[str, int]]:
    entries: dict[tuple[int, ...], list[tuple[int, int, int]]] = defaultdict(list)
    least: dict[tuple[int, ...], int] = {(): 0}
    for word, spelled in enumerate(readings):
        for symbols, probability in spelled.items():
            reading_cost = _cost(max(probability, _LEAST_READING))
            cost = costs[word] + reading_cost
            entries[symbols].append((cost, word, reading_cost))
            for length in range(1, len(symbols) + 1):
                least[symbols[:length]] = min(cost, least.get(symbols[:length], cost))

    # Breadth first, so that each node's children are adjacent.
    nodes = sorted(least, key=lambda symbols: (len(symbols), symbols))
    n_children = Counter(symbols[:-1] for symbols in nodes[1:])
    rows = [entry for symbols in nodes for entry in sorted(entries.get(symbols, ()))]
    first_entries = np.cumsum([0, *(len(entries.get(node, ())) for node in nodes)], dtype=np.uint32)
    keys, words, reading_costs = (_column([row[place] for row in rows]) for place in range(3))
    arrays = pack_table(
        "nodes",
        _column([symbols[-1] if symbols else 0 for symbols in nodes]),
        np.cumsum([1, *(n_children[symbols] for symbols in nodes)], dtype=np.uint32),
        _column([least[symbols] for symbols in nodes]),
        first_entries[:-1],
    ) | pack_table("entries", keys, np.zeros(len(rows) + 1, np.uint32), words, reading_costs)
    lettered = [
        " ".join(SYMBOLS[symbol] for symbol in symbols)
        for symbols in entries
        if max(symbols) >= len(SYLLABLES)
    ]
    arrays["lettered"] = np.frombuffer("\n".join(lettered).encode(), np.uint8)
    return arrays, {"nodes": len(nodes), "entries": len(rows)}


def _cost(probability: float) -> int:
    return round(-math.log(probability) * COST_STEPS)


def _column(values: list[int]) -> NDArray[np.uint32]:
    return np.array(values, np.uint32)
