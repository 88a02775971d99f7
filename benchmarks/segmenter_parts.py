"""What each part of the segmenter adds to its F1: `python -m benchmarks.segmenter_parts FILE...`"""

import sys

import numpy as np

from imesys.core._double_array import SLOT_FIELDS, DoubleArray
from imesys.evaluation.corpora import read_corpus
from imesys.evaluation.segmentation import score_words
from imesys.modelfile import model_folder
from imesys.segmentation._engine import SegmenterEngine
from imesys.segmentation.cutting._boundaries import FLAG_LANE, Patterns
from imesys.segmentation.cutting._classes import Classes
from imesys.segmentation.cutting._search import GapSearch
from imesys.segmentation.model import EVIDENCE_WEIGHTS, SPELLING, SegmenterModel
from imesys.segmentation.tagging._standards import Standard

EVERY_GAP = {"doubt": 100, "margin": 100}


def main(paths: list[str]) -> None:
    model = SegmenterModel(model_folder())

    def engine(
        classes: Classes = model.classes, tagged: bool = False, **changes: float
    ) -> SegmenterEngine:
        search = GapSearch(classes, **model.part.meta["search"] | EVIDENCE_WEIGHTS | changes)
        return SegmenterEngine(
            model.alphabet, search, Standard.PKU, model.tagger if tagged else None
        )

    engines = {
        "The class trigram alone": engine(
            without_scorer(model), ngram_weight=1, word_bonus=0, **EVERY_GAP
        ),
        "The boundary scorer alone": engine(doubt=0),
        "Scorer, and word weights at open gaps": engine(ngram_weight=0),
        "Those and the class trigram: `segment`": engine(),
        "The same with every gap open": engine(**EVERY_GAP),
        "With tags: `segment --joint`": engine(tagged=True),
    }
    corpora = [read_corpus(path) for path in paths]
    for name, each in engines.items():
        scores = (f"{score_words(corpus, each.words)[0].f1:.1f}" for corpus in corpora)
        print("|", " | ".join([name, *scores]), "|")


def without_scorer(model: SegmenterModel) -> Classes:
    """The model's classes over its dictionary, with every weight of the scorer at zero."""
    slots = np.frombuffer(model.patterns.trie.slots, SLOT_FIELDS).copy()
    slots["payload"][:, :FLAG_LANE] = 0
    patterns = Patterns(
        DoubleArray(model.patterns.trie.roots, slots.view(np.uint8)),
        model.part.array("clusters", "B"),
        *(
            np.zeros_like(model.part.array(f"{name} weights", "b"))
            for name in ("pair", "shape", "length")
        ),
    )
    spellings = {word_class: model._ngram(name) for word_class, name in SPELLING.items()}
    return Classes(patterns, model.classes.ngram, spellings)


if __name__ == "__main__":
    main(sys.argv[1:])
