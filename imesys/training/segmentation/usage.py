"""Where today's text disagrees with the tagged corpus, which is small and old.

Some of the corpus's words are now mostly two words, and some of today's words are not in it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.core._double_array import build
from imesys.evaluation.corpora import GoldSentence
from imesys.segmentation.cutting._text import Alphabet, Gap, Symbol
from imesys.training.discovery import APART, FUNCTION_TAGS, Cohesion, cohesive_pairs
from imesys.training.segmentation import _matches
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.texts import PERSON_TAG, Gold, Units
from imesys.training.segmentation.word_lists import WordLists

_DICTIONARIES = WordLists.bit("words", "proper_names", "idioms", "terms", "modern_words")
# A habit is this many times commoner in raw text than in the corpus, yet its halves meet at most
# this many times more often than by chance. Each half is a word of this share of the corpus.
_HABIT_GROWTH = 8
_HABIT_LIFT = 10
_HABIT_HALF_SHARE = 1e-4
_LEAST_HABIT_COUNT = 100

_LISTED = Cohesion(times=8, share=0.002, lift=60)
# For what no edited dictionary has: by whether it is long, and whether a counted list has it.
_DOUBTED = {
    (False, True): _LISTED,
    (False, False): Cohesion(times=20, share=0.02, lift=300),
    (True, True): Cohesion(times=8, share=0.3, lift=300),
}
_MOST_REPEATS = 0.5  # of a word's uses may have the neighbour that the use before had
_LEAST_ALIGNED = 0.75  # of a word's occurrences begin and end at a cut
_COMPLEMENT, _SURNAME = "complement", "surname"


def tally(keys: list[str], units: Units) -> NDArray[Any]:
    """A TALLY for each key."""
    trie, nodes = build(keys)
    found: NDArray[Any] = _matches.tally(trie, units.symbols, units.gaps)[np.asarray(nodes, int)]
    return found


def habits(
    sentences: list[GoldSentence], alphabet: Alphabet, raw: Units, lexicon: WordLists
) -> dict[str, list[tuple[str, str]]]:
    """The corpus's words that are two words in raw text, each with its halves and their tags.

    The corpus has 我会 three times, as "our association". Raw text has the string a hundred times
    as often, no dictionary lists it, and 我 and 会 meet there little more often than by chance.
    """
    tags = _tags_by_word((sentence.words, sentence.tags) for sentence in sentences)
    size = sum(len(word) * seen.total() for word, seen in tags.items())
    common = {word for word, seen in tags.items() if seen.total() >= _HABIT_HALF_SHARE * size}
    halves = [
        (word[:at], word[at:])
        for word in tags
        for at in range(1, len(word))
        if word[:at] in common and word[at:] in common and word[:at] != word[at:]
    ]
    keys = {text: alphabet.key(text) for pair in halves for text in (*pair, "".join(pair))}
    distinct = sorted(set(keys.values()))
    counts = dict(zip(distinct, tally(distinct, raw)["count"].tolist(), strict=True))
    own_text = "\n".join("".join(sentence.words) for sentence in sentences)

    def is_habit(first: str, second: str) -> bool:
        word, total = first + second, len(raw.symbols)
        count = counts[keys[word]]
        return bool(
            count >= _LEAST_HABIT_COUNT
            and ord(min(keys[word])) >= Symbol.FIRST_CHARACTER
            and not lexicon.lists([keys[word]])[0] & _DICTIONARIES
            and count * total <= _HABIT_LIFT * counts[keys[first]] * counts[keys[second]]
            and count / total >= _HABIT_GROWTH * own_text.count(word) / size
        )

    return {
        "".join(pair): [(half, tags[half].most_common(1)[0][0]) for half in pair]
        for pair in halves
        if is_habit(*pair)
    }


def part_habits(sentence: GoldSentence, parts: Mapping[str, list[tuple[str, str]]]) -> GoldSentence:
    """The sentence with each habit in its halves. Brackets are not kept."""
    pairs = zip(sentence.words, sentence.tags, strict=True)
    tagged = [part for word, tag in pairs for part in parts.get(word, [(word, tag)])]
    return GoldSentence([word for word, _ in tagged], [tag for _, tag in tagged], [])


def cut_habits(segmented: Units, halves: Iterable[tuple[str, str]]) -> Units:
    """The text with these pairs of keys cut apart, wherever a model has kept them whole."""
    firsts = {first + second: len(first) for first, second in halves}
    trie, nodes = build([*firsts])
    cut_after = np.zeros(len(trie), np.uint8)
    cut_after[np.asarray(nodes, int)] = [*firsts.values()]
    found = cut_after[_matches.word_nodes(trie, segmented.symbols, segmented.bounds)]
    gaps = segmented.gaps.copy()
    gaps[segmented.bounds[:-1][found > 0] + found[found > 0]] = Gap.CUT
    return Units(segmented.symbols, gaps)


def mend_broken_words(
    segmented: Units, patterns: PatternSet, gold: Gold, lexicon: WordLists, spared: Container[str]
) -> tuple[Units, set[str]]:
    """The text with the words joined that a model has broken, as 下/架, and those words' keys."""
    bounds = segmented.bounds
    ids = patterns.index_by_node()[_matches.word_nodes(patterns.trie, segmented.symbols, bounds)]
    keys = [*patterns.keys, chr(Symbol.RARE_HAN)]
    ids[ids < 0] = len(keys) - 1
    found = _broken_words(ids, keys, gold, lexicon)
    words = sorted({word for word in found.values() if word not in spared})
    seen = tally(words, segmented)
    free = np.ones(len(words), bool)
    for side in ("left", "right"):
        free &= seen[side]["repeats"] <= _MOST_REPEATS * seen["count"]
        free &= seen[side]["cuts"] >= _LEAST_ALIGNED * seen["count"]
    kept = {word for word, is_free in zip(words, free, strict=True) if is_free}

    wanted = np.array([a << 32 | b for (a, b), word in found.items() if word in kept], np.int64)
    may_start = np.zeros(len(keys), bool)
    may_start[wanted >> 32] = True
    places = np.flatnonzero(may_start[ids[:-1]])
    places = places[np.isin(ids[places].astype(np.int64) << 32 | ids[places + 1], wanted)]
    gaps = segmented.gaps.copy()
    places = places[gaps[bounds[places + 1]] == Gap.CUT]  # what a rule has cut stays cut
    places = places[np.diff(places, prepend=-2) > 1]
    gaps[bounds[places + 1]] = Gap.JOIN
    return Units(segmented.symbols, gaps), set(segmented.keys(bounds[places], bounds[places + 2]))


def _broken_words(
    ids: NDArray[np.int32], keys: list[str], gold: Gold, lexicon: WordLists
) -> dict[tuple[int, int], str]:
    """The cohesive pairs of ids that the corpus's standard would not have cut."""
    spelled = [len(key) if ord(min(key)) >= Symbol.FIRST_CHARACTER else APART for key in keys]
    counts = np.bincount(ids, minlength=len(keys))
    pairs = cohesive_pairs([ids], np.array(spelled, np.uint8), counts, _LISTED)
    usual = _usual_tags(gold)
    cut = set(map(str.__add__, gold.words, gold.words[1:]))
    found, total = {}, len(ids)
    for a, b, times in zip(*(column.tolist() for column in pairs), strict=True):
        first, second = keys[a], keys[b]
        word, tags = first + second, (usual.get(first, "n"), usual.get(second, "n"))
        lists = int(lexicon.lists([word])[0])
        if lists & WordLists.bit("modern_words"):
            is_word = True
        elif (
            word in cut or tags[1] == _COMPLEMENT or (tags[0] in ("v", _COMPLEMENT) and second[1:])
        ):
            is_word = False
        elif lists & _DICTIONARIES:
            is_word = tags[0] not in "cqruw" and tags[1] not in "cfkquwy"
        elif _SURNAME in tags:
            is_word = False
        else:
            cohesion = _DOUBTED.get((len(word) > 2, bool(lists & WordLists.bit("counted"))))
            is_word = bool(cohesion and cohesion.holds(times, counts[a], counts[b], total))
            is_word &= FUNCTION_TAGS.isdisjoint(tags)
        if is_word:
            found[a, b] = word
    return found


def _usual_tags(gold: Gold) -> dict[str, str]:
    """The first letter of each word's commonest tag, _SURNAME, or _COMPLEMENT (掉 in 吃/掉)."""
    tags = _tags_by_word([(gold.words, gold.tags)])
    usual = {word: seen.most_common(1)[0][0][:1] or "w" for word, seen in tags.items()}
    after_verb = Counter(
        word
        for before, before_tag, word in zip(gold.words, gold.tags, gold.words[1:], strict=False)
        if before_tag == "v" and len(before) == len(word) == 1
    )
    for word, count in after_verb.items():
        if usual[word] in "va" and count >= max(5, 0.2 * tags[word].total()):
            usual[word] = _COMPLEMENT
    for name in gold.surnames:
        if name not in tags or tags[name].most_common(1)[0][0] == PERSON_TAG:
            usual[name] = _SURNAME
    return usual


def _tags_by_word(texts: Iterable[tuple[list[str], list[str]]]) -> dict[str, Counter[str]]:
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for words, tags in texts:
        for word, tag in zip(words, tags, strict=True):
            seen[word][tag] += 1
    return seen
