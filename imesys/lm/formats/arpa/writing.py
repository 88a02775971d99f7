"""Write ARPA as strictly as KenLM reads it: tabs, exact counts, and every prefix listed."""

import os
from collections.abc import Mapping

import numpy as np

from imesys.lm.backoff.arrays import BackoffModel
from imesys.lm.corpus.vocabulary import Vocabulary
from imesys.lm.counting.levels import spell_out
from imesys.lm.counting.workspace import Workspace
from imesys.lm.formats.arpa._entries import format_entries
from imesys.lm.formats.arpa.reading import NOTE
from imesys.text.writing import atomic_output


def write_arpa(
    path: str | os.PathLike[str],
    model: BackoffModel,
    vocabulary: Vocabulary,
    notes: Mapping[str, str],
    space: Workspace,
) -> None:
    """`notes` go into comments above the data, for `read_arpa` to find."""
    spellings = vocabulary.to_bytes() + b"\n"
    starts = np.append(0, 1 + np.flatnonzero(np.frombuffer(spellings, np.uint8) == ord("\n")))
    header = [f"{NOTE}{name}={value}" for name, value in notes.items()] + ["\\data\\"]
    header += [f"ngram {order}={size}" for order, size in enumerate(model.sizes, 1)]
    # KenLM refuses a model of order 1, but takes one with no bigrams.
    only_unigrams = model.order == 1
    header += ["ngram 2=0"] * only_unigrams
    with atomic_output(path, binary=True) as file:
        file.write("\n".join([*header, ""]).encode())
        for order, level in enumerate(model.levels, 1):
            file.write(f"\n\\{order}-grams:\n".encode())
            for rows in space.blocks(len(level)):
                ids = np.stack(spell_out(model.levels[:order], rows, space), axis=1)
                backoffs = level.backoffs[rows] if order < model.order else None
                file.write(format_entries(spellings, starts, ids, level.log_probs[rows], backoffs))
        file.write(b"\n\\2-grams:\n" * only_unigrams + b"\n\\end\\\n")
