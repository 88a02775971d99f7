"""Trains all the segmenter's parts, from the sources to a model folder."""

from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from imesys.errors import InputError
from imesys.evaluation.corpora import GoldSentence, read_corpus
from imesys.evaluation.segmentation import score_words
from imesys.segmentation._engine import SegmenterEngine
from imesys.segmentation.cutting._boundaries import MAX_WORD
from imesys.segmentation.cutting._text import Alphabet
from imesys.segmentation.model import SegmenterModel
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import Token
from imesys.training.segmentation import (
    _matches,
    alphabet,
    borrowing,
    boundaries,
    classes,
    flags,
    hints,
    names,
    patterns,
    saving,
    substitution,
    tagger,
    texts,
    usage,
)
from imesys.training.segmentation.clusters import cluster
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.sources import Sources
from imesys.training.segmentation.substitution import Substitutes
from imesys.training.segmentation.texts import Gold, Units
from imesys.training.segmentation.word_lists import WordLists

_CHARACTER_CLUSTERS = 128
_CHARACTER_CONTEXTS = 300
_MIN_NEW_WORD = 3
_MIN_GAIN = 0.02  # points of F1 that a round must add for another to be tried


def train(sources: Sources, folder: Path, rounds: int, report: Callable[[str], None]) -> None:
    """Up to `rounds` of self-training follow the first model. The folder changes last."""
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".training-") as scratch:
        trainer = Trainer(sources, report)
        finished = trainer.self_train(Path(scratch), rounds)
        for part in sorted(finished.iterdir()):
            shutil.move(part, folder / part.name)


class Trainer:
    """The sources, read and turned into symbols once for all rounds."""

    def __init__(self, sources: Sources, report: Callable[[str], None]) -> None:
        self.report = report
        self.entries = sources.entries()
        long_surnames = {entry.word for entry in self.entries["surnames"]}
        self.sentences, surnames = texts.join_names(_read_tagged(sources), long_surnames)
        self.dev = [
            texts.join_names(read_corpus(path, sources.encoding), long_surnames)[0]
            for path in sources.dev
        ]
        own_text = "\n".join("".join(sentence.words) for sentence in self.sentences)
        self.raw_texts = list(sources.raw_texts()) or [own_text]
        listed = "".join(entry.word for entries in self.entries.values() for entry in entries)
        self.tables = alphabet.build_tables([*self.raw_texts, own_text, own_text, listed])
        self.alphabet = Alphabet(**self.tables)
        self.raw = texts.scan(self.alphabet, self.raw_texts)
        self.lexicon = WordLists(self.alphabet, self.entries)
        self.habits = usage.habits(self.sentences, self.alphabet, self.raw, self.lexicon)
        self.gold = self.mended_corpus(surnames)
        report(
            f"read {len(self.gold.words):,} tagged words and {len(self.raw.symbols):,} raw units"
        )

        self.clusters = cluster(
            self.raw.symbols, self.alphabet.size, _CHARACTER_CLUSTERS, _CHARACTER_CONTEXTS
        )
        self.derived = flags.derived_words(self.alphabet, self.sentences, self.entries, self.raw)
        self.substitutes = substitution.substitute(self.gold, self.alphabet, self.lexicon)
        self.candidates = patterns.candidates(self.gold, self.raw, self.lexicon, self.alphabet.size)

    def mended_corpus(self, surnames: set[str]) -> Gold:
        """The tagged corpus without its slips and habits. The lists lose the habits too."""
        self.lexicon.remove(map(self.alphabet.key, self.habits))
        if self.habits:
            self.report(f"cut as the raw text uses them: {' '.join(self.habits)}")
        measured = {entry.word for entry in self.entries["measured_nouns"]}
        mended = [
            usage.part_habits(texts.part_measures(sentence, measured), self.habits)
            for sentence in self.sentences
        ]
        return texts.scan_gold(self.alphabet, mended, surnames)

    def self_train(self, scratch: Path, rounds: int) -> Path:
        """Trains, segments the raw text, and trains again while the dev score rises."""
        best_score, segmented, new_words = -1.0, None, set[str]()
        for number in range(rounds + 1):
            folder = scratch / str(number)
            chosen, build = self.train_segmenter(folder, segmented, new_words)
            model = SegmenterModel(folder)
            engine = SegmenterEngine(model.alphabet, model.search(), Standard.AS_TRAINED)
            scores = [score_words(sentences, engine.words)[0].f1 for sentences in self.dev]
            self.report(f"round {number}: dev F1 {' '.join(f'{f1:.2f}' for f1 in scores) or '-'}")
            score = sum(scores) / len(scores) if scores else number
            if score < best_score + _MIN_GAIN:
                break
            best_score, best = score, (folder, chosen, build)
            segmented = self.mend(self.segment_raw(engine), chosen)
            new_words |= _new_words(chosen, segmented)
        assert segmented is not None
        self.train_labellers(*best, segmented)
        return best[0]

    def train_segmenter(
        self, folder: Path, segmented: Units | None, new_words: set[str]
    ) -> tuple[PatternSet, int]:
        required = {*self.derived, *self.lexicon.kinds["mended"]}
        keys = sorted({*self.candidates, *required, *new_words})
        chosen = patterns.select(keys, required, self.gold, segmented or self.raw, self.lexicon)
        clauses = self.further_clauses(segmented)
        weights = boundaries.train(
            self.gold, clauses, chosen, self.lexicon, self.clusters, segmented is not None
        )
        folder.mkdir()
        return chosen, saving.write_segmenter(
            folder,
            self.tables,
            self.clusters,
            chosen,
            weights,
            flags.pattern_flags(self.gold, chosen, self.lexicon, self.derived),
            classes.train(self.gold, chosen, self.lexicon, segmented, self.alphabet.size),
            sorted(flags.lettered_words(self.entries)),
        )

    def further_clauses(self, segmented: Units | None) -> Substitutes:
        """What the models learn from besides the tagged corpus."""
        if segmented is None:
            return self.substitutes
        new_words = {*self.lexicon.kinds["mended"], *self.lexicon.kinds["modern_words"]}
        return self.substitutes.followed_by(
            borrowing.borrow(self.gold, segmented, self.alphabet, self.lexicon, new_words)
        )

    def mend(self, segmented: Units, chosen: PatternSet) -> Units:
        """Cuts the habits, and joins the words that a model broke, listing them for the next."""
        key = self.alphabet.key
        halves = [(key(first), key(second)) for (first, _), (second, _) in self.habits.values()]
        spared = {*self.derived, *map(key, self.habits)}
        mended, words = usage.mend_broken_words(
            usage.cut_habits(segmented, halves), chosen, self.gold, self.lexicon, spared
        )
        self.lexicon.add("mended", words)
        self.report(f"found {len(words):,} words that were broken")
        return mended

    def segment_raw(self, engine: SegmenterEngine) -> Units:
        gaps = [self.raw.gaps[:1], *(np.asarray(engine.label(text)[0]) for text in self.raw_texts)]
        found = np.concatenate(gaps)
        return Units(self.raw.symbols, np.append(found, self.raw.gaps[len(found) :]))

    def train_labellers(
        self, folder: Path, chosen: PatternSet, build: int, segmented: Units
    ) -> None:
        model = SegmenterModel(folder)
        nodes = _matches.word_nodes(chosen.trie, segmented.symbols, segmented.bounds)
        tags = tagger.tag_names(self.gold)
        trained = tagger.train(
            self.gold,
            self.further_clauses(segmented),
            hints.find(chosen, self.alphabet, self.lexicon, segmented, nodes, tags),
            model.classes,
            tagger.word_profiles(self.gold, chosen, self.lexicon, nodes),
            alphabet.symbol_kinds(self.tables),
        )
        saving.write_tagger(folder, build, trained)
        self.report("trained the tagger")
        engine = SegmenterEngine(model.alphabet, model.search(), Standard.AS_TRAINED, model.tagger)
        found = names.train(
            self.sentences,
            self.entries,
            self.alphabet.fold,
            lambda lines: engine.tokens(lines, Token, model.tagger.names),
        )
        saving.write_names(folder, build, found)
        self.report("trained the entity model")


def _read_tagged(sources: Sources) -> list[GoldSentence]:
    if not sources.tagged:
        raise InputError("name a tagged corpus, or a manifest that has one")
    sentences = []
    for path in sources.tagged:
        sentences += read_corpus(path, sources.encoding)
        if not sentences[-1].tags:
            raise InputError(f"{path}: has no tags; write word/tag, or use CoNLL-U")
    return sentences


def _new_words(chosen: PatternSet, segmented: Units) -> set[str]:
    """The words that a model found again and again, though it had no pattern for them."""
    bounds = segmented.bounds
    nodes = _matches.word_nodes(chosen.trie, segmented.symbols, bounds)
    new = np.flatnonzero((chosen.index_by_node()[nodes] < 0) & (np.diff(bounds) <= MAX_WORD))
    counts = Counter(segmented.keys(bounds[new], bounds[new + 1]))
    return {word for word, count in counts.items() if count >= _MIN_NEW_WORD}
