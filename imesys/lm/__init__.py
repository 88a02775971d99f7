"""The n-gram toolkit: train, score, adapt, shrink and compare language models.

Start with `train` or `load`. The names in `__all__` are public, and load on their first use.
"""

from typing import TYPE_CHECKING

from imesys._exports import export_lazily

if TYPE_CHECKING:
    from imesys.errors import ModelWarning as ModelWarning
    from imesys.lm.adaptation.caches import (
        DecayingCache as DecayingCache,
        WindowCache as WindowCache,
    )
    from imesys.lm.adaptation.maxent import MaximumEntropy as MaximumEntropy
    from imesys.lm.adaptation.topics import TopicMixture as TopicMixture
    from imesys.lm.base import (
        LanguageModel as LanguageModel,
        Perplexity as Perplexity,
        Prediction as Prediction,
        TokenScore as TokenScore,
    )
    from imesys.lm.comparison import Comparison as Comparison, compare as compare
    from imesys.lm.corpus.corpus import Corpus as Corpus
    from imesys.lm.corpus.files import Files as Files
    from imesys.lm.indexes.bloom import BloomCounts as BloomCounts
    from imesys.lm.indexes.suffix_array import SuffixArray as SuffixArray
    from imesys.lm.model import Model as Model, load as load, mix as mix
    from imesys.lm.plots import plot_comparison as plot_comparison, plot_zipf as plot_zipf
    from imesys.lm.training import train as train

_HOMES = {
    "imesys.errors": "ModelWarning",
    "imesys.lm.adaptation.caches": "DecayingCache WindowCache",
    "imesys.lm.adaptation.maxent": "MaximumEntropy",
    "imesys.lm.adaptation.topics": "TopicMixture",
    "imesys.lm.base": "LanguageModel Perplexity Prediction TokenScore",
    "imesys.lm.comparison": "Comparison compare",
    "imesys.lm.corpus.corpus": "Corpus",
    "imesys.lm.corpus.files": "Files",
    "imesys.lm.indexes.bloom": "BloomCounts",
    "imesys.lm.indexes.suffix_array": "SuffixArray",
    "imesys.lm.model": "Model load mix",
    "imesys.lm.plots": "plot_comparison plot_zipf",
    "imesys.lm.training": "train",
}
export_lazily(__name__, _HOMES)
