"""Pinyin in, Chinese out."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from heapq import nlargest
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from imesys._exports import public_in
from imesys.conversion._lexicon import MAX_WORD
from imesys.conversion.lexicon import CLASSES
from imesys.conversion.model import CONTEXT_CHARACTERS, ConversionModel, FilePath, context_words
from imesys.conversion.search import Search, Word
from imesys.errors import InputError
from imesys.pinyin.fuzzy import parse_pairs
from imesys.pinyin.runs import SPACES, find_runs
from imesys.pinyin.schemes import FULL_PINYIN, check_scheme
from imesys.pinyin.syllables import PARTS, normalize_syllable

if TYPE_CHECKING:
    from imesys.conversion.rescoring import Contest, Rescorer

MAX_CANDIDATES = 1000

#: Scores with their texts, the best first.
_Choices: TypeAlias = list[tuple[float, str]]


@public_in("imesys")
class Candidate(NamedTuple):
    """A conversion of the whole input. Scores are log10, comparable within one input."""

    text: str
    score: float


@public_in("imesys")
class Converter:
    """Converts pinyin with its own options, words and cache. Threads may share one.

    `model` is a model folder, and `lm` a model from `imesys lm` to use in place of the word or
    character model in it. `fuzzy` names pairs such as "z-zh". `strict` allows no abbreviations
    and no slips. `traditional` gives Traditional characters as Taiwan writes them; a `region`,
    "tw" or "hk", gives them as it is written there.

    With `neural=True`, a neural network chooses among the best sentences in `convert` and
    `candidates`. It needs the `neural` extra, and is downloaded the first time. In place of True,
    give a masked or causal language model: its name on Hugging Face, or its folder.
    """

    def __init__(
        self,
        *,
        model: FilePath | None = None,
        lm: FilePath | None = None,
        scheme: str = FULL_PINYIN,
        fuzzy: str | Iterable[str] = (),
        strict: bool = False,
        traditional: bool = False,
        region: str | None = None,
        neural: bool | FilePath = False,
    ) -> None:
        check_scheme(scheme)
        pairs = parse_pairs(fuzzy)
        self._options: dict[str, Any] = {"model": model, "lm": lm, "scheme": scheme, "fuzzy": pairs}
        self._options |= {"strict": strict, "traditional": traditional, "region": region}
        self._model = ConversionModel(model, lm, scheme, pairs, strict, region or traditional)
        self._added: dict[tuple[str, tuple[str, ...]], float] = {}
        self._local = threading.local()
        self._rescorer: Rescorer | None = None
        if neural:
            from imesys.conversion.neural.loading import load_rescorer

            self._options["neural"] = neural
            self._rescorer = load_rescorer("" if neural is True else str(neural), download=True)

    def convert(self, keys: str, context: str = "") -> str:
        """The likeliest text for `keys`, which follow `context`. What is no pinyin stays."""
        if self._rescorer or not (isinstance(keys, str) and isinstance(context, str)):
            return self.candidates(keys, 1, context)[0].text
        pieces = self._pieces(keys, 1, context)
        return pieces[0][0][1] if len(pieces) == 1 else "".join([c[0][1] for c in pieces])

    def candidates(self, keys: str, n: int = 5, context: str = "") -> list[Candidate]:
        """Up to `n` conversions of all of `keys`, the likeliest first."""
        if not (isinstance(keys, str) and isinstance(context, str)):
            wrong = context if isinstance(keys, str) else keys
            raise TypeError(f"expected str, not {type(wrong).__name__}; decode bytes first")
        return candidates_of_lines(self, [keys], n, context)[0]

    def add_word(
        self, text: str, syllables: str | Sequence[str] | None = None, boost: float = 0.0
    ) -> None:
        """Lets `syllables`, or the word's usual reading, spell `text`, `boost` nats likelier."""
        reading = self._reading(text, syllables)
        self._model.vocabulary.add(text, reading, boost)
        self._added[text, reading] = boost

    def remove_word(self, text: str, syllables: str | Sequence[str] | None = None) -> None:
        """Undoes `add_word`. A built-in word stays, as likely as it was before."""
        if syllables is None:
            readings = [reading for added, reading in self._added if added == text]
        else:
            readings = [self._reading(text, syllables)]
        for reading in readings:
            self._model.vocabulary.remove(text, reading)
            self._added.pop((text, reading), None)

    def observe(self, text: str, context: str = "") -> None:
        """Tells the cache that `text` was written after `context`: its words become likelier."""
        vocabulary, tokenizer = self._model.vocabulary, self._model.tokenizer()
        previous = vocabulary.model_ids(context_words(tokenizer, context)[-1])[0]
        whole = vocabulary.find(text)
        for word in [whole] if whole else tokenizer.words(text):
            model_word = vocabulary.model_ids(word)[0]
            if word >= len(CLASSES):
                self._model.cache.add(previous, model_word)
            previous = model_word

    def __getstate__(self) -> dict[str, Any]:
        vocabulary = self._model.vocabulary
        stored = {"indexes": vocabulary.indexes, "phrases": vocabulary.phrases}
        return {"options": self._options, "words": self._added.copy(), **stored}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Converter.__init__(self, **state["options"])
        for (text, syllables), boost in state["words"].items():
            self.add_word(text, syllables, boost)
        for index in state.get("indexes", ()):
            self._model.vocabulary.swap_index(None, index)
        self._model.vocabulary.phrases.update(state.get("phrases", {}))

    def _pieces(
        self, line: str, n: int, context: str, on_run: Callable[[int, Search], None] | None = None
    ) -> list[_Choices]:
        """The choices for each run of pinyin, and the text between the runs as it is.

        `on_run` is given each converted run's place among the pieces, and its search.
        """
        try:
            search: Search = self._local.search
        except AttributeError:
            search = self._local.search = Search(self._model)
        display = self._model.display
        runs = list(find_runs(line, self._model.scheme))
        phrases = self._model.vocabulary.phrases
        is_plain = display is str and not on_run and line not in phrases
        if len(runs) == 1 and len(runs[0].keys) == len(line) and is_plain:
            search.decode(line, runs[0], context)  # the usual line: keys alone
            return [search.texts(n) or [(0.0, line)]]
        pieces: list[_Choices] = []
        done, after_chinese = 0, False
        for place, run in enumerate(runs):
            gap, done = line[done : run.starts[0]], run.ends[-1]
            # Spaces beside pinyin only part syllables.
            gap = gap.lstrip(SPACES) if after_chinese else gap
            until = runs[place + 1].starts[0] if place + 1 < len(runs) else len(line)
            following = line[done : min(until, done + MAX_WORD)].lstrip(f"{SPACES}'")
            search.decode(line, run, context + gap.rstrip(SPACES), following)
            found = search.texts(n)
            keys = line[run.starts[0] : done]
            choices = [(score, display(text)) for score, text in found] or [(0.0, keys)]
            if keys in phrases:
                from imesys.conversion.phrases import place_phrases

                found = choices = place_phrases(choices, phrases[keys])[:n]
            best = found[0][1] if found else keys
            if gap := gap if best[:1].isascii() else gap.rstrip(SPACES):
                pieces.append([(0.0, gap)])
            if on_run and found and keys not in phrases:
                on_run(len(pieces), search)
            pieces.append(choices)
            context = (context + gap + best)[-CONTEXT_CHARACTERS:]
            after_chinese = not best[-1:].isascii()
        rest = line[done:].lstrip(SPACES) if after_chinese else line[done:]
        if rest and not (after_chinese and rest == "'"):
            pieces.append([(0.0, rest)])
        return pieces

    def _rescored_pieces(
        self, rescorer: Rescorer, lines: Sequence[str], n: int, context: str
    ) -> list[list[_Choices]]:
        """The pieces of each line. The rescorer is called once, for all of them."""
        from imesys.conversion.rescoring import Contest, decide

        is_users, display = partial(is_users_word, self), self._model.display
        contests: list[dict[int, Contest]] = []

        def hold_contest(place: int, search: Search) -> None:
            contests[-1][place] = Contest(search, is_users, n)

        pieces, layouts = [], []
        for line in lines:
            contests.append({})
            pieces.append(self._pieces(line, n, context, hold_contest))
            layouts.append([contests[-1].get(at, c[0][1]) for at, c in enumerate(pieces[-1])])
        results = decide(rescorer, layouts, context)
        for line_pieces, line_contests in zip(pieces, contests, strict=True):
            for place, contest in line_contests.items():
                line_pieces[place] = [(s.score, display(s.text)) for s in results[contest]]
        return pieces

    def _reading(self, text: str, syllables: str | Sequence[str] | None) -> tuple[str, ...]:
        from imesys.pinyin.alignment import LETTERS, fit_pinyin, usual_reading

        if isinstance(syllables, str):
            syllables = syllables.replace("'", " ").split()
        reading = tuple(syllables or usual_reading(text, self._model.reading_of))
        if syllables and LETTERS.search(text):
            reading = fit_pinyin(text, " ".join(reading))
        elif syllables and not all(map(PARTS.__contains__, reading)):
            reading = tuple(normalize_syllable(syllable) or "" for syllable in reading)
        if not (text and reading and all(reading)):
            raise InputError(f"{text!r} needs its pinyin, as valid syllables parted by spaces")
        return reading


def model_of(converter: Converter) -> ConversionModel:
    """For the other packages. It is no attribute, since that would be public."""
    return converter._model


def is_users_word(converter: Converter, word: Word) -> bool:
    """Whether the user has added or taught it."""
    return converter._model.vocabulary.is_added(word.text, word.syllables)


def candidates_of_lines(
    converter: Converter, lines: Sequence[str], n: int, context: str
) -> list[list[Candidate]]:
    """`Converter.candidates` for each line. A neural network is faster on many at once."""
    if not 1 <= n <= MAX_CANDIDATES:
        raise InputError(f"the number of candidates must be from 1 to {MAX_CANDIDATES}")
    if converter._rescorer:
        rescored = converter._rescored_pieces(converter._rescorer, lines, n, context)
        return [_best_candidates(pieces, n) for pieces in rescored]
    return [_best_candidates(converter._pieces(line, n, context), n) for line in lines]


@public_in("imesys")
def convert(keys: str) -> str:
    """The likeliest Chinese text for the pinyin in `keys`. What is no pinyin stays as it is."""
    return _default().convert(keys)


@public_in("imesys")
def candidates(keys: str, n: int = 5) -> list[Candidate]:
    """Up to `n` conversions of all of `keys`, the likeliest first."""
    return _default().candidates(keys, n)


@cache
def _default() -> Converter:
    return Converter()


def _restore(options: dict[str, Any], words: dict[tuple[str, tuple[str, ...]], float]) -> Converter:
    """What the first release's pickles call, as `imesys.ime.converter._restore`."""
    converter = Converter.__new__(Converter)
    converter.__setstate__({"options": options, "words": words})
    return converter


def _best_candidates(pieces: list[_Choices], n: int) -> list[Candidate]:
    if len(pieces) == 1:
        return [Candidate(text, score) for score, text in pieces[0]]
    # Each candidate is a chain (earlier pieces, last piece), so that a long line stays linear.
    chains: list[tuple[float, Any]] = [(0.0, None)]
    for choices in pieces:
        longer = [(a + b, (chain, text)) for a, chain in chains for b, text in choices]
        chains = longer if len(longer) <= 1 else nlargest(n, longer, lambda pair: pair[0])
    return [Candidate(_join(chain), score) for score, chain in chains]


def _join(chain: Any) -> str:
    pieces = []
    while chain:
        chain, piece = chain
        pieces.append(piece)
    return "".join(reversed(pieces))
