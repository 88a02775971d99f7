"""Labels tagged sentences with readings, each from the most reliable source that has one.

Rules come first, then CC-CEDICT's words, then the larger word list, and last g2pM, which
knows encyclopedia text well and the grammar of everyday speech badly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate

from imesys.training.polyphones.dictionaries import Dictionaries, Reading, Readings
from imesys.training.polyphones.g2pm import Floats, Network
from imesys.training.polyphones.rules import ReadingRule, Word

_LONGEST_WORD = 8
# Next to such a word, two characters spell a dictionary word mostly by chance: 都 会, 中 的.
_FUNCTION_TAGS = frozenset(["c", "d", "f", "k", "m", "p", "q", "r", "u", "y"])


class Labeller:
    def __init__(self, dictionaries: Dictionaries, rules: dict[str, list[ReadingRule]]) -> None:
        self._dictionaries = dictionaries
        self._rules = rules
        self._network = Network()
        self._overruled = {
            word: [rule.readings]
            for word, word_rules in rules.items()
            for rule in word_rules
            if len(rule.readings) > 1 and not (rule.tags or rule.before or rule.after)
        }
        #: The readings of each word of several characters that labels rely on.
        self.words = dictionaries.words | self._overruled

    def label(self, sentences: list[list[Word]]) -> Iterator[list[Reading | None]]:
        """A reading for each character that has one. The sentences are of one length."""
        texts = ["".join(word for word, _ in words) for words in sentences]
        for words, text, states in zip(sentences, texts, self._network.states(texts), strict=True):
            options = self._options(words, text)
            yield [
                known[0] if len(known) == 1 else self._choose(character, known, states[at])
                for at, (character, known) in enumerate(zip(text, options, strict=True))
            ]

    def _choose(self, character: str, known: Sequence[Reading], state: Floats) -> Reading | None:
        usual = self._dictionaries.usual.get(character)
        options = known or sorted(self._dictionaries.listed.get(character, ()))
        if len(options) < 2:
            return usual
        chosen = self._network.choose(character, state, options)
        return chosen or (usual if usual in options else options[0])

    def _options(self, words: list[Word], text: str) -> list[Sequence[Reading]]:
        """For each character the readings that rules and dictionaries leave; none if silent."""
        starts = [0, *accumulate(len(word) for word, _ in words)]
        options: list[Sequence[Reading]] = []
        index = 0
        while index < len(words):
            end = self._phrase_end(words, index, text, starts)
            if end:
                options += _by_character(self.words[text[starts[index] : starts[end]]])
            else:
                options += self._word_options(words, index)
            index = end or index + 1
        return options

    def _phrase_end(self, words: list[Word], index: int, text: str, starts: list[int]) -> int:
        """Where the longest dictionary word ends that is several of `words`; 0 if none."""
        for end in range(min(index + 4, len(words)), index + 1, -1):
            phrase = text[starts[index] : starts[end]]
            if phrase in self.words and (
                len(phrase) > 2
                or phrase in self._overruled
                or _FUNCTION_TAGS.isdisjoint((words[index][1], words[index + 1][1]))
            ):
                return end
        return 0

    def _word_options(self, words: list[Word], index: int) -> list[Sequence[Reading]]:
        word, tag = words[index]
        if ruled := self._ruled(word, words, index):
            return _by_character([ruled])
        if len(word) == 1:
            return [()]
        if word in self.words:
            return _by_character(self.words[word])
        options = self._inner_options(word)
        if tag == "nr":
            return options
        listed = self._dictionaries.listed
        for at, reading in enumerate(self._dictionaries.other_words.get(word, ())):
            if not options[at] and reading in listed.get(word[at], ()):
                options[at] = (reading,)
        for at, affix in ((0, f"{word[0]}-"), (-1, f"-{word[-1]}")):
            options[at] = options[at] or self._ruled(affix, words, index) or ()
        return options

    def _ruled(self, word: str, words: list[Word], index: int) -> Readings | None:
        rules = self._rules.get(word, ())
        return next((rule.readings for rule in rules if rule.holds(words, index)), None)

    def _inner_options(self, word: str) -> list[Sequence[Reading]]:
        """Options from the longest dictionary words inside an unlisted one."""
        options: list[Sequence[Reading]] = []
        while (start := len(options)) < len(word):
            parts = (word[start : start + size] for size in range(_LONGEST_WORD, 1, -1))
            part = next((part for part in parts if part in self.words), None)
            options += _by_character(self.words[part]) if part else [()]
        return options


def _by_character(alternatives: list[Readings]) -> list[Sequence[Reading]]:
    return [tuple(dict.fromkeys(column)) for column in zip(*alternatives, strict=True)]
