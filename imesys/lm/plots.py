"""Drawings, with matplotlib. A file's ending picks the format."""

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import MAX_ORDER
from imesys.errors import ImesysError, InputError
from imesys.lm.comparison import Comparison
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Text
from imesys.text.writing import atomic_output

_FORMATS = ("png", "svg", "pdf")
_DRAWN_POINTS = 400


@public_in("imesys.lm")
def plot_comparison(rows: Sequence[Comparison], path: str | os.PathLike[str]) -> None:
    """Draw the perplexities from `compare`: a line for each method, and a mark for each order."""
    methods = list(dict.fromkeys(row.method for row in rows))
    with _axes(path, height=1.5 + 0.3 * len(methods)) as axes:
        for order in sorted({row.order for row in rows}):
            drawn = [r for r in rows if r.order == order and math.isfinite(r.result.perplexity)]
            places = [methods.index(row.method) for row in drawn]
            values = [row.result.perplexity for row in drawn]
            axes.plot(values, places, "osD^vP"[order - 1], label=f"order {order}", alpha=0.8)
        axes.set_yticks(range(len(methods)), methods)
        axes.set_ylim(len(methods) - 0.5, -0.5)
        if any(math.isfinite(row.result.perplexity) for row in rows):
            axes.set_xscale("log")
            axes.locator_params("x", subs=(1, 2, 5))
            axes.xaxis.set_major_formatter("{x:,g}")
        axes.set_xlabel("perplexity (lower is better; no mark where it is infinite)")


@public_in("imesys.lm")
def plot_zipf(text: Corpus | Text, path: str | os.PathLike[str]) -> float:
    """Draw count against rank. Returns the exponent s that fits count = c / rank ** s."""
    with _axes(path, height=4.5) as axes:
        counts = np.array([count for _, count in as_corpus(text).most_common() if count])
        if len(counts) < 2:
            raise InputError("a Zipf plot needs at least two distinct words")
        # Ranks evenly spaced on the logarithmic axis, or the many rare words would decide the fit.
        ranks = np.unique(np.geomspace(1, len(counts), _DRAWN_POINTS).round().astype(np.intp))
        slope, intercept = np.polyfit(np.log(ranks), np.log(counts[ranks - 1]), 1)
        axes.loglog(ranks, counts[ranks - 1], ".", label="tokens")
        axes.loglog(ranks, np.exp(intercept) * ranks**slope, label=f"exponent {-slope:.2f}")
        axes.set(xlabel="rank", ylabel="count")
    return float(-slope)


def check_plot(path: str | os.PathLike[str]) -> str:
    """The format of a drawing. Raises now what drawing would raise after a long job."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: the name of a plot must end in .png, .svg or .pdf")
    if find_spec("matplotlib") is None:
        raise ImesysError("plots need matplotlib: pip install 'imesys[plot]'")
    return kind


@contextmanager
def _axes(path: str | os.PathLike[str], height: float) -> Iterator[Any]:
    kind = check_plot(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, height), layout="constrained")
    axes = figure.add_subplot()
    yield axes
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper right", ncols=MAX_ORDER, frameon=False)
    with atomic_output(path, binary=True) as file:
        figure.savefig(file, format=kind, dpi=120)
