"""The English words to complete. Texts tell how common each is, and its usual capitals."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from imesys.conversion.lexicon import Lexicon
from imesys.errors import InputError
from imesys.ime.sources.english import FEWEST_LETTERS
from imesys.ime.sources.tables import LAST_RANK, Row
from imesys.text.reading import read_blocks, read_lines

_WORD = re.compile(f"[A-Za-z]{{{FEWEST_LETTERS},}}")
# Nobody should be offered these unasked. They can still be typed in full.
_OFFENSIVE = re.compile(
    r"fuck|nigg|fagg|bitch|whore|slut|asshole|cocksuck|^(?:bull)?shit|^cunt|^chinks?$|^retard"
)
_RANKS_A_DOUBLING = 4
# An ordinary word that is also a name, such as Python, is offered both ways.
_FEWEST_FOR_NAME = 50


def english_rows(word_list: Path, lexicon: Lexicon, texts: Sequence[Path]) -> Iterator[Row]:
    listed = {line.strip() for line in read_lines(word_list) if _WORD.fullmatch(line.strip())}
    if not listed:
        raise InputError(f"{word_list}: has no English words, one on each line")
    known = filter(_WORD.fullmatch, map(lexicon.index.text, range(lexicon.index.n_words)))
    # Sorted, so that "china" replaces "China".
    words = {word.lower(): word for word in (*known, *sorted(listed))}
    forms = _count_forms(texts)
    most = max((counts.total() for counts in forms.values()), default=1)
    for key, word in words.items():
        if _OFFENSIVE.search(key):
            continue
        counts = forms.get(key, Counter())
        usual = max(counts, key=counts.__getitem__, default=word)
        rank = round(_RANKS_A_DOUBLING * math.log2(most / (counts.total() + 1 / len(key))))
        rank = min(max(rank, 0), LAST_RANK - 1)
        # Titles and shouting do not make an ordinary word a name, unless little else is seen.
        if key in listed and counts[key] >= counts.total() // 10:
            yield Row(key, rank, "")
            if usual != key and counts[usual] >= _FEWEST_FOR_NAME:
                yield Row(key, rank + 1, usual)
        else:
            written = word if usual == key else usual
            yield Row(key, rank, "" if written == key else written)


def _count_forms(texts: Iterable[Path]) -> dict[str, Counter[str]]:
    counts: Counter[str] = Counter()
    for path in texts:
        for block in read_blocks(path):
            counts.update(_WORD.findall(block))
    forms: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for form, count in counts.items():
        forms[form.lower()][form] = count
    return forms
