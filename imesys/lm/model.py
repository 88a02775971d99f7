"""The back-off model that users hold: it scores, shrinks, mixes and saves itself."""

import math
import os
import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from imesys._exports import public_in
from imesys.core import ngram
from imesys.core._ngram import MAX_ORDER, NgramTrie
from imesys.errors import InputError, ModelError, ModelWarning
from imesys.lm._scoring import Scorer
from imesys.lm.backoff import mixing
from imesys.lm.backoff.arrays import BackoffModel, Floats
from imesys.lm.backoff.assemble import renumber
from imesys.lm.backoff.prune import Pruner, keep, occurring
from imesys.lm.base import ZERO_BELOW, LanguageModel
from imesys.lm.corpus.files import Sentence, Text
from imesys.lm.corpus.vocabulary import Vocabulary, with_special_words
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import DEFAULT_SPACE, Workspace
from imesys.lm.formats.arpa.reading import read_arpa
from imesys.lm.formats.arpa.writing import write_arpa
from imesys.lm.formats.packed import pack_arrays, packed_bytes, unpack, write_model
from imesys.lm.smoothing.frequency import StupidBackoff
from imesys.modelfile import MemoryPart, Part, part_kind

# A file's manifest, and the padding between its arrays.
_FILE_OVERHEAD = 4096


def is_arpa_name(path: str | os.PathLike[str]) -> bool:
    name = os.fspath(path).lower().removesuffix(".gz").removesuffix(".xz")
    return name.endswith(".arpa") or name == "-"


def check_output(path: str | os.PathLike[str], not_arpa: str | None = None) -> None:
    """Refuse a name that promises a format which the file cannot have.

    `not_arpa` says what is to be saved, if ARPA cannot hold it.
    """
    if is_arpa_name(path):
        if not_arpa:
            raise InputError(f"{path}: ARPA cannot hold {not_arpa}; give a name such as model.lm")
    elif os.fspath(path).lower().endswith((".gz", ".xz")):
        raise InputError(f"{path}: only ARPA can be compressed; end the name in .arpa.gz or .lm")


@public_in("imesys.lm")
class Model(LanguageModel):
    """A back-off n-gram model, from `train`, `load` or `mix`. Threads may share it."""

    smoothing: str
    """The method that made the model, with its tuned parameter; "unknown" from ARPA."""
    bits: int | None
    """The width of the quantised values, or None where they are exact."""

    def __init__(
        self,
        content: BackoffModel | Part,
        vocabulary: Vocabulary,
        smoothing: str,
        bits: int | None = None,
        space: Workspace = DEFAULT_SPACE,
    ) -> None:
        self._content = content
        self._vocabulary = vocabulary
        self._space = space
        self.smoothing = smoothing
        self.bits = bits

    def __repr__(self) -> str:
        return f"<Model of order {self.order}, {self.smoothing}, {sum(self.sizes):,} n-grams>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._backoff, self._vocabulary, self.smoothing)

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of n-grams of each order."""
        content = self._content
        return tuple(content.meta["counts"] if isinstance(content, Part) else content.sizes)

    @property
    def order(self) -> int:
        """The length of the longest n-grams: 3 for a trigram model."""
        return len(self.sizes)

    def info(self) -> dict[str, object]:
        return {
            "order": self.order,
            "smoothing": self.smoothing,
            **super().info(),
            **{f"{order}-grams": size for order, size in enumerate(self.sizes, 1)},
            "values": f"quantised to {self.bits} bits" if self.bits else "exact",
        }

    def score(self, sentence: Sentence, *, bos: bool = True, eos: bool = True) -> float:
        """The log10 probability of a sentence."""
        return self._scorer.score(sentence, bos, eos)

    def prune(
        self,
        *,
        ngrams: int | None = None,
        size: int | None = None,
        threshold: float | None = None,
        cutoffs: Sequence[int] = (),
        text: Text | None = None,
    ) -> "Model":
        """A smaller model with the same vocabulary. Give exactly one limit.

        Three limits drop the n-grams whose loss changes the model least, by relative entropy.
        `ngrams` keeps at most that many, `size` keeps the file within that many bytes, and
        `threshold` drops each n-gram that is worth no more than that many nats.

        `cutoffs` goes by counts in `text` instead, with an entry for each order: (0, 0, 1) drops
        the trigrams that occur there once or never.
        """
        self._require_probabilities("pruning")
        if sum(limit is not None for limit in (ngrams, size, threshold, cutoffs or None)) != 1:
            raise InputError("pruning takes one limit: n-grams, size, threshold or cutoffs")
        if bool(cutoffs) != (text is not None):
            raise InputError("cutoffs need the text to count in, and no other limit takes one")
        if text is not None:
            masks = occurring(self._backoff, self._vocabulary.encode_whole(text), cutoffs)
            pruned = keep(self._backoff, masks, self._space)
        elif ngrams is not None:
            pruned = Pruner(self._backoff, space=self._space).to_count(ngrams)
        elif threshold is not None:
            if not 0 <= threshold < math.inf:
                raise InputError(f"the threshold must be 0 or more, not {threshold}")
            pruned = Pruner(self._backoff, space=self._space).to_threshold(threshold)
        else:
            fixed = len(self._vocabulary.to_bytes()) + _FILE_OVERHEAD
            pruner = Pruner(self._backoff, space=self._space)
            pruned = pruner.to_size(size or 0, lambda m: fixed + packed_bytes(m, self.bits))
        return Model(pruned, self._vocabulary, self.smoothing, self.bits, self._space)

    def quantize(self, bits: int = 8) -> "Model":
        """A smaller model whose probabilities and back-off weights have 4 to 8 bits each."""
        if not 4 <= bits <= 8:
            raise InputError(f"values can have 4 to 8 bits, not {bits}")
        return Model(self._backoff, self._vocabulary, self.smoothing, bits, self._space)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write ARPA if the name ends in .arpa or .arpa.gz, and the packed format otherwise."""
        check_output(path)
        notes = {"unit": self._vocabulary.unit, "smoothing": self.smoothing}
        if not is_arpa_name(path):
            words = self._vocabulary.words
            write_model(path, self._unrounded, self.bits, words, notes, self._space)
            return
        if self.smoothing == StupidBackoff.name:
            notice = (
                "ARPA holds probabilities, and stupid back-off gives scores that do not sum to 1"
            )
            warnings.warn(f"{path}: {notice}", ModelWarning, stacklevel=2)
        elif not self._vocabulary.characters:
            notes = {}  # The plain format says all that is needed to use the model.
        write_arpa(path, self._backoff, self._vocabulary, notes, self._space)

    @cached_property
    def _part(self) -> Part:
        if isinstance(self._content, Part):
            return self._content
        arrays = pack_arrays(self._content, self.bits, self._space)
        meta = {"counts": self._content.sizes, "unit": self._vocabulary.unit}
        return MemoryPart(meta, arrays | {"vocabulary": self._vocabulary.to_bytes()})

    @property
    def _unrounded(self) -> BackoffModel:
        return self._backoff if isinstance(self._content, Part) else self._content

    @cached_property
    def _backoff(self) -> BackoffModel:
        """The model as arrays, with the very values that it scores with."""
        if isinstance(self._content, BackoffModel) and self.bits is None:
            return self._content
        return unpack(self._part)

    @cached_property
    def _trie(self) -> NgramTrie:
        return NgramTrie(self._part)

    @cached_property
    def _scorer(self) -> Scorer:
        vocabulary = self._vocabulary
        return Scorer(self._trie, vocabulary.table, vocabulary.characters, ZERO_BELOW)

    def _require_probabilities(self, purpose: str) -> None:
        if self.smoothing == StupidBackoff.name:
            raise InputError(f"stupid back-off gives scores, and {purpose} needs probabilities")

    def _scores(self, ids: Ids) -> Floats:
        return self._scorer.score_ids(ids)

    def _next_scores(self, history: Ids) -> Floats:
        return self._scorer.score_next(history[-MAX_ORDER:])


def open_model(part: Part, vocabulary: Vocabulary) -> Model:
    """The model in a packed part, checked."""
    bits = part.meta.get("bits")
    smoothing = str(part.meta.get("smoothing", "unknown"))
    model = Model(part, vocabulary, smoothing, bits if bits in range(1, 17) else None)
    if len(model._trie.tables[0]) != len(vocabulary):
        raise part.damaged("its vocabulary and its unigrams differ in number")
    return model


@public_in("imesys.lm")
def load(
    path: str | os.PathLike[str], *, characters: bool = False, encoding: str | None = None
) -> Model:
    """Open a back-off model. Its content, not its name, tells whether it is packed or ARPA.

    The options are for ARPA files from other tools, which do not record them: the `encoding`, if it
    cannot be detected, and whether the tokens are single `characters`.
    """
    if kind := part_kind(path):
        if kind != ngram.KIND:
            raise ModelError(f"{path}: holds a {kind} part, and this needs a back-off model")
        part = Part(path, ngram.KIND, ngram.VERSION)
        return open_model(part, Vocabulary.stored_in(part))
    model, words, notes = read_arpa(path, encoding)
    vocabulary = Vocabulary(words, characters or notes.get("unit") == "characters")
    return Model(model, vocabulary, notes.get("smoothing", "unknown"))


def load_scorer(path: str | os.PathLike[str]) -> ngram.PackedModel:
    """A user's model, packed or ARPA, as the lattice takes it. It has a vocabulary."""
    return ngram.PackedModel(load(path)._part)


@public_in("imesys.lm")
def mix(
    models: Sequence[Model],
    *,
    weights: Sequence[float] | None = None,
    held_out: Text | None = None,
) -> Model:
    """Interpolate several models into one.

    The models get the given `weights`, or those that predict `held_out` best, or else equal ones.
    The result has the words of all the models; a model gives probability 0 to a word that it lacks.
    Each n-gram that any model lists gets its exact interpolated probability. Other n-grams back
    off, which comes close to it.
    """
    if weights is not None and held_out is not None:
        raise InputError("give either weights or held-out text to find them on")
    vocabulary, backoffs = _on_one_vocabulary(models)
    if held_out is not None:
        shares = mixing.mixture_weights(backoffs, vocabulary.encode_whole(held_out))
    else:
        shares = np.ones(len(models)) if weights is None else np.array(weights, np.float64)
    if len(shares) != len(models):
        raise InputError(f"{len(models)} models need as many weights, not {len(shares)}")
    if not (shares.min() >= 0 and 0 < shares.sum() < math.inf):
        raise InputError("weights must not be negative, nor all 0")
    shares = shares / shares.sum()
    description = "mixture, weights " + " ".join(f"{share:.3f}" for share in shares)
    return Model(mixing.mix(backoffs, shares), vocabulary, description)


def _on_one_vocabulary(models: Sequence[Model]) -> tuple[Vocabulary, list[BackoffModel]]:
    if len({model._vocabulary.characters for model in models}) != 1:
        raise InputError("mixing needs models that are all of words or all of characters")
    words = with_special_words(word for model in models for word in model.vocabulary)
    vocabulary = Vocabulary(words, models[0]._vocabulary.characters)
    backoffs = []
    for model in models:
        model._require_probabilities("mixing")
        new_ids = np.array([vocabulary.id_of(word) for word in model.vocabulary], np.uint32)
        backoffs.append(renumber(model._backoff, new_ids, len(vocabulary)))
    return vocabulary, backoffs
