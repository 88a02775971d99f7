"""The training text, cleaned once and then cut into word ids as often as needed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from imesys.conversion._lexicon import BREAK
from imesys.conversion._tokenizer import LexiconCutter
from imesys.conversion.lexicon import Lexicon
from imesys.core._ngram import END_ID, START_ID
from imesys.pipeline.parallel import ordered_map
from imesys.text.progress import progress_bar, total_bytes
from imesys.text.reading import read_lines
from imesys.text.writing import atomic_output
from imesys.training.conversion.manifest import Group

Ids = NDArray[np.uint32]

_TAGS = re.compile(r"/[A-Za-z]+(?:\][A-Za-z]+)?\s*|\[(?=[^/])")
# People do say short things again and again; a long line that recurs is a copy.
_SHORTEST_COPY = 12
_BLOCK_LINES = 20_000
_THREADS = 2
# In a cleaned text, this line follows each source file.
_SOURCE_END = "\f\n"


def clean(group: Group, encoding: str | None, text: Path) -> None:
    """Writes the group as one UTF-8 file. Copied lines go: they would break Good-Turing."""
    seen: set[bytes] = set()
    with (
        atomic_output(text) as kept,
        atomic_output(text.with_suffix(".held-out")) as spared,
        progress_bar(f"reading {group.name}", len(group.files), unit="file") as advance,
    ):
        for file in group.files:
            for number, line in enumerate(filter(None, read_lines(file, encoding)), 1):
                if len(line) >= _SHORTEST_COPY:
                    digest = blake2b(line.encode(), digest_size=8).digest()
                    if digest in seen:
                        continue
                    seen.add(digest)
                output = spared if group.hold_out and number % group.hold_out == 0 else kept
                output.write((without_tags(line) if group.tagged else line) + "\n")
            kept.write(_SOURCE_END)
            advance(1)


def text_blocks(texts: Sequence[Path], description: str) -> Iterator[str]:
    """Whole lines, many at a time. An empty block follows the last of each source file."""
    with progress_bar(description, total_bytes(texts)) as advance:
        for text in texts:
            with text.open("rb") as file:
                while block := b"".join(islice(file, _BLOCK_LINES)):
                    *ended, rest = block.decode().split(_SOURCE_END)
                    for lines in ended:
                        yield from [lines, ""] if lines else [""]
                    if rest:
                        yield rest
                    advance(len(block))


def word_blocks(texts: Sequence[Path], lexicon: Lexicon, description: str) -> Iterator[Ids]:
    """Each block as one long sentence whose lines end in breaks, as clauses do.

    So a model learns context across punctuation, and one distribution for every clause's start.
    An empty block stays empty.
    """

    def cut(block: str) -> Ids:
        return as_sentence(block, lexicon) if block else np.zeros(0, np.uint32)

    return ordered_map(cut, text_blocks(texts, description), _THREADS)


def as_sentence(text: str, lexicon: Lexicon) -> Ids:
    words = np.frombuffer(LexiconCutter(lexicon.index).words("\n" + text), np.uint32)
    return np.concatenate([[START_ID], words, [END_ID]], dtype=np.uint32, casting="unsafe")


def without_tags(line: str) -> str:
    return _TAGS.sub("", line)


def without_clauses(ids: Ids, unwanted: NDArray[np.bool_]) -> Ids:
    """A block less every clause that holds one of the `unwanted` words."""
    clauses = np.cumsum(ids == BREAK)
    kept: Ids = ids[~np.isin(clauses, clauses[unwanted[ids]]) | (ids == END_ID)]
    return kept


def as_characters(words: Ids, lexicon: Lexicon) -> Ids:
    return np.frombuffer(LexiconCutter(lexicon.index).characters(words), np.uint32)
