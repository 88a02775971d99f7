"""Writes what was trained as the parts of a model folder."""

from __future__ import annotations

import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.core._double_array import SLOT_FIELDS
from imesys.lm.formats.packed import write_model
from imesys.modelfile import write_part
from imesys.segmentation import model
from imesys.segmentation.cutting._boundaries import FLAG_LANE
from imesys.training.segmentation.boundaries import Weights
from imesys.training.segmentation.classes import ClassModels
from imesys.training.segmentation.names import NameModel
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.tagger import TaggerModel

# Tuned on the dev sets. `doubt` trades speed for accuracy: see docs/segmenting.md.
SEARCH = {
    "doubt": 2.5,
    "margin": 0.625,
    "ngram_weight": 0.3,
    "word_bonus": 0.0,
}
_BITS = 6


def write_segmenter(
    folder: Path,
    tables: dict[str, NDArray[Any]],
    clusters: NDArray[np.uint8],
    patterns: PatternSet,
    weights: Weights,
    flags: NDArray[np.uint8],
    classes: ClassModels,
    lettered: list[str],
) -> int:
    """Returns the mark that the other parts of this build must bear."""
    vectors = weights.patterns.copy()
    vectors[:, FLAG_LANE] = flags.view(np.int8)
    # A word that this standard cuts, as 中国人民, still has the frequency of its string.
    words = patterns.raw["words"].astype(np.int64) + patterns.gold["words"]
    counts = np.maximum(words, patterns.raw["count"] // 10 * (patterns.lengths > 2))
    steps = 1 + model.FREQUENCY_STEPS * np.log2(np.maximum(counts, 1))
    slots = np.frombuffer(patterns.trie.slots, SLOT_FIELDS).copy()
    slots["payload"][patterns.nodes], slots["number"][patterns.nodes] = vectors, classes.word_ids
    arrays = {
        **tables,
        "roots": np.asarray(patterns.trie.roots),
        "slots": slots.view(np.uint8),
        "frequencies": patterns.by_node(np.minimum(np.rint(steps), 255).astype(np.uint8)),
        "clusters": clusters,
        "pair weights": weights.pairs,
        "shape weights": weights.shapes,
        "length weights": weights.lengths,
    }
    build = zlib.crc32(slots.tobytes())
    write_model(folder / model.CLASS_NGRAM, classes.ngram, _BITS, meta={"build": build})
    for word_class, name in model.SPELLING.items():
        write_model(folder / name, classes.spellings[word_class], _BITS, meta={"build": build})
    meta = {"build": build, "search": SEARCH, "words": int(words.sum()), "lettered": lettered}
    write_part(folder / model.SEGMENTER, "segmenter", model.VERSION, meta, arrays)
    return build


def write_names(folder: Path, build: int, names: NameModel) -> None:
    meta = {**names.meta, "build": build}
    write_part(folder / model.ENTITIES, "entities", model.VERSION, meta, names.arrays)


def write_tagger(folder: Path, build: int, tagger: TaggerModel) -> None:
    write_model(folder / model.TAG_NGRAM, tagger.ngram, 8, meta={"build": build})
    meta = {**tagger.meta, "build": build}
    write_part(folder / model.TAGGER, "tagger", model.VERSION, meta, tagger.arrays)
