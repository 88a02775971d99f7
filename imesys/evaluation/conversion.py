"""Scores conversion against a gold file: on each line the keys, a tab, and the right text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from imesys.conversion.converter import Candidate, Converter, model_of
from imesys.errors import InputError
from imesys.text.reading import Source, read_lines, source_name

RANKS = (1, 5, 10)
_FIRST_HAN = "\u2e80"


class Pair(NamedTuple):
    keys: str
    text: str


@dataclass
class Scores:
    lines: int = 0
    characters: int = 0
    #: For each rank, the lines whose text is among that many first candidates.
    right_lines: dict[int, int] = field(default_factory=lambda: dict.fromkeys(RANKS, 0))
    #: For each rank, the edit distance to the nearest of that many first candidates, in sum.
    #: A line never has more wrong characters than it has characters.
    wrong_characters: dict[int, int] = field(default_factory=lambda: dict.fromkeys(RANKS, 0))
    errors: list[tuple[Pair, str]] = field(default_factory=list)

    def add(self, pair: Pair, found: Sequence[Candidate]) -> None:
        distances = [edit_distance(candidate.text, pair.text) for candidate in found]
        self.lines += 1
        self.characters += len(pair.text)
        for rank in RANKS:
            self.right_lines[rank] += min(distances[:rank]) == 0
            self.wrong_characters[rank] += min(*distances[:rank], len(pair.text))
        if distances[0]:
            self.errors.append((pair, found[0].text))

    def line_accuracy(self, rank: int = 1) -> float:
        return 100 * self.right_lines[rank] / self.lines

    def character_accuracy(self, rank: int = 1) -> float:
        return 100 * (1 - self.wrong_characters[rank] / self.characters)


def read_pairs(source: Source, encoding: str | None = None) -> Iterator[Pair | None]:
    """The pairs, with None where a blank line parts documents. Spaces in the keys are dropped,
    since people do not type them. A title row is skipped."""
    any_pairs = False
    for number, line in enumerate(read_lines(source, encoding), 1):
        cells = [_unquoted(cell.strip()) for cell in line.strip().split("\t")]
        if not line.strip():
            yield None
        elif len(cells) == 2 and "" < cells[0][:1] < _FIRST_HAN <= max(cells[1], default=""):
            any_pairs = True
            yield Pair("".join(cells[0].split()), cells[1])
        elif any_pairs or number > 1:
            raise InputError(
                f"{source_name(source)}, line {number}: expected keys, a tab and Chinese text"
                " (for words or readings, use `imesys eval segmentation` or `readings`)"
            )
    if not any_pairs:
        raise InputError(f"{source_name(source)}: holds no line of keys, a tab and Chinese text")


def _unquoted(cell: str) -> str:
    """A spreadsheet may put a cell in quotes, and then doubles those inside it."""
    inside = cell[1:-1]
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in inside.replace('""', "")
    return inside.replace('""', '"').strip() if is_quoted else cell


def score(converter: Converter, pairs: Iterable[Pair | None], *, adapt: bool = False) -> Scores:
    """With `adapt`, replays a user who corrects each line: it goes into the cache, and as a clause
    of the same document it is the context of the next."""
    scores = Scores()
    context = ""
    for pair in pairs:
        if pair is None:
            context = ""
            continue
        scores.add(pair, converter.candidates(pair.keys, RANKS[-1], context))
        if adapt:
            converter.observe(pair.text, context)
            context = f"{pair.text}，"
    return scores


def fit_cache_weight(converter: Converter, pairs: Iterable[Pair | None]) -> float:
    """The weight of the cache, beside the word model, that makes the text likeliest, by EM."""
    import numpy as np

    from imesys.lm.backoff.mixing import em_weights

    model = model_of(converter)
    cache, tokenizer = model.cache, model.tokenizer()
    cache.clear()
    rows = []
    for pair in filter(None, pairs):
        words = model.model_words(tokenizer.words(f"\n{pair.text}"))
        log_probs = model.word_model.log_probs(words)[1:]
        fullness = cache.current_weight / cache.weight
        for (previous, word), log_prob in zip(pairwise(words), log_probs, strict=True):
            static, cached = 10**log_prob, cache.probability(previous, word)
            rows.append((static, (1 - fullness) * static + fullness * cached))
        for previous, word in pairwise(words):
            cache.add(previous, word)
    return float(em_weights(np.array(rows).T)[1])


def edit_distance(one: str, other: str) -> int:
    row = list(range(len(other) + 1))
    for i, a in enumerate(one, 1):
        diagonal, row[0] = row[0], i
        for j, b in enumerate(other, 1):
            diagonal, row[j] = row[j], min(row[j] + 1, row[j - 1] + 1, diagonal + (a != b))
    return row[-1]
