"""The n-gram toolkit: train, score, adapt, shrink and compare language models.

Start with `train` or `load`. The names in `__all__` are public, and load on their first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from imesys.lm.adaptation.caches import DecayingCache, WindowCache
    from imesys.lm.adaptation.maxent import MaximumEntropy
    from imesys.lm.adaptation.topics import TopicMixture
    from imesys.lm.base import LanguageModel, Perplexity, Prediction, TokenScore
    from imesys.lm.comparison import Comparison, compare
    from imesys.lm.corpus.corpus import Corpus
    from imesys.lm.corpus.files import Files
    from imesys.lm.indexes.bloom import BloomCounts
    from imesys.lm.indexes.suffix_array import SuffixArray
    from imesys.lm.loading import load
    from imesys.lm.mixture import mix
    from imesys.lm.model import Model
    from imesys.lm.plots import plot_comparison, plot_zipf
    from imesys.lm.smoothing.estimate import ModelWarning
    from imesys.lm.training import train

__all__ = [
    "BloomCounts",
    "Comparison",
    "Corpus",
    "DecayingCache",
    "Files",
    "LanguageModel",
    "MaximumEntropy",
    "Model",
    "ModelWarning",
    "Perplexity",
    "Prediction",
    "SuffixArray",
    "TokenScore",
    "TopicMixture",
    "WindowCache",
    "compare",
    "load",
    "mix",
    "plot_comparison",
    "plot_zipf",
    "train",
]

_HOMES = {
    "adaptation.caches": ("DecayingCache", "WindowCache"),
    "adaptation.maxent": ("MaximumEntropy",),
    "adaptation.topics": ("TopicMixture",),
    "base": ("LanguageModel", "Perplexity", "Prediction", "TokenScore"),
    "comparison": ("Comparison", "compare"),
    "corpus.corpus": ("Corpus",),
    "smoothing.estimate": ("ModelWarning",),
    "indexes.bloom": ("BloomCounts",),
    "indexes.suffix_array": ("SuffixArray",),
    "loading": ("load",),
    "mixture": ("mix",),
    "model": ("Model",),
    "plots": ("plot_comparison", "plot_zipf"),
    "corpus.files": ("Files",),
    "training": ("train",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
