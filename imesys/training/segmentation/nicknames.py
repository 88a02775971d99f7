"""The names that friends use, which news has few of: 小王, 阿杰, 强哥, 婷婷."""

from __future__ import annotations

from collections import Counter

from imesys.segmentation.cutting._text import Alphabet
from imesys.training.segmentation.word_lists import WordLists

_PREFIXES = "小老阿"
_SUFFIXES = "哥姐叔"
_SURNAMES = 100
_CHARACTERS = 600


def nicknames(alphabet: Alphabet, lexicon: WordLists) -> list[str]:
    """The keys of those made from the commonest names, less any that is also a word."""
    surnames = [name for name, _ in lexicon.kinds["surnames"].most_common(_SURNAMES)]
    ends = Counter(name[-1] for name in lexicon.kinds["given_names"])
    characters = [character for character, _ in ends.most_common(_CHARACTERS)]
    stems = list(dict.fromkeys(surnames + characters))
    return lexicon.unambiguous(
        [
            *(prefix + stem for prefix in alphabet.key(_PREFIXES) for stem in stems),
            *(stem + suffix for suffix in alphabet.key(_SUFFIXES) for stem in stems),
            *(character * 2 for character in characters),
        ]
    )
