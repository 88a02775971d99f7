"""From raw text to the model's `keywords` part."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from imesys.errors import InputError
from imesys.pipeline.parallel import batched
from imesys.segmentation.keywords.frequencies import write_frequencies
from imesys.segmentation.keywords.ranking import is_candidate
from imesys.segmentation.segmenter import Segmenter, analyzer_of
from imesys.text.progress import progress_bar, total_bytes
from imesys.text.reading import read_blocks

# Few files mark their documents, and a chat message is no match for an article. So the unit is a
# passage: a run of whole lines that just reaches this length.
_PASSAGE_CHARACTERS = 500


def train_keywords(
    paths: Sequence[str], folder: Path, segmenter: Segmenter, encoding: str | None = None
) -> tuple[int, int]:
    """Write the part into `folder`. Returns the number of words kept and of passages."""
    counts: Counter[str] = Counter()
    passages = 0
    fold = analyzer_of(segmenter).model.alphabet.fold
    with progress_bar("counting", total_bytes(paths)) as advance:
        for path in paths:
            for lines in batched(_lines(path, encoding, advance), len, _PASSAGE_CHARACTERS):
                counts.update(set(segmenter.segment(fold("\n".join(lines)))))
                passages += 1
    candidates = {word: count for word, count in counts.items() if is_candidate(word)}
    if not candidates:
        raise InputError("the files hold no word to count")
    return write_frequencies(folder, candidates, passages), passages


def _lines(path: str, encoding: str | None, on_read: Callable[[int], None]) -> Iterator[str]:
    for block in read_blocks(path, encoding, on_read=on_read):
        yield from filter(str.strip, block.split("\n"))
