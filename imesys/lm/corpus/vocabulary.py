"""Words and their ids, and the encoding of text as ids."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from imesys.core._ngram import END_ID, START_ID, UNKNOWN_ID
from imesys.errors import InputError, ModelWarning
from imesys.lm.corpus._words import MarkerError, WordTable
from imesys.lm.corpus.files import Block, Sentence, Text, as_line, blocks_of, name_of
from imesys.lm.counting.levels import Ids
from imesys.modelfile import Part
from imesys.text.reading import LONGEST_PIECE

SPECIAL_WORDS = ("<unk>", "<s>", "</s>")
_SPACES = " \t\n\v\f\r"
_FALSE_SPACES = "\u00a0\u3000"
_INNER_SPACE = re.compile(rf"\S([{_FALSE_SPACES}])+\S")


class Vocabulary:
    """`words` by id, starting with SPECIAL_WORDS. With `characters`, each character is a token."""

    def __init__(self, words: Iterable[str] = SPECIAL_WORDS, characters: bool = False) -> None:
        self.table = WordTable(words)
        self.words = self.table.words
        self.characters = characters

    def __len__(self) -> int:
        return len(self.words)

    def __reduce__(self) -> tuple[Any, ...]:
        return Vocabulary, (self.words, self.characters)

    @classmethod
    def stored_in(cls, part: Part) -> "Vocabulary":
        if "vocabulary" not in part:
            raise InputError(f"{part.path}: is a part of a model folder, and holds no vocabulary")
        try:
            words = str(part.array("vocabulary", "B"), "utf-8").split("\n")
            if tuple(words[: len(SPECIAL_WORDS)]) != SPECIAL_WORDS:
                raise ValueError
            return cls(words, part.meta.get("unit") == "characters")
        except ValueError:
            raise part.damaged("its vocabulary is malformed") from None

    @property
    def unit(self) -> str:
        return "characters" if self.characters else "words"

    def to_bytes(self) -> bytes:
        return "\n".join(self.words).encode()

    def id_of(self, word: str) -> int:
        return max(self.table.find(word), UNKNOWN_ID)

    def join(self, ids: Iterable[int]) -> str:
        return ("" if self.characters else " ").join(self.words[i] for i in ids)

    def split(self, sentence: Sentence) -> list[str]:
        """The tokens of a sentence, as they are written."""
        scratch = Vocabulary(characters=self.characters)
        ids = scratch._encode(as_line(sentence), grow=True, is_open=True)
        return [scratch.words[i] for i in ids]

    def split_ngram(self, ngram: Sentence) -> list[str]:
        """As `split`, for tokens that may open with <s> and close with </s>."""
        line, (_, start, end) = as_line(ngram).strip(_SPACES), SPECIAL_WORDS
        inner = self.split(line.removeprefix(start).removesuffix(end))
        return [start] * line.startswith(start) + inner + [end] * line.endswith(end)

    def encode_sentence(self, sentence: Sentence, *, bos: bool, eos: bool) -> Ids:
        ids = self._encode(as_line(sentence), is_open=True)
        return np.array([START_ID] * bos + ids.tolist() + [END_ID] * eos, np.uint32)

    def encode_context(self, context: Sentence, *, bos: bool) -> Ids:
        """The words so far. They may open with <s>, and an LF ends an earlier sentence."""
        text = context if isinstance(context, str) else as_line(context)
        if text.split(maxsplit=1)[:1] == [SPECIAL_WORDS[START_ID]]:
            text, bos = text.lstrip().removeprefix(SPECIAL_WORDS[START_ID]), True
        ids = self._encode(text, is_open=not bos)
        at_start = ids[-1] == END_ID if len(ids) else bos
        return np.append(ids, np.uint32(START_ID)) if at_start else ids

    def encode(self, text: Text, *, grow: bool = False, keep_blank: bool = False) -> Iterator[Ids]:
        """The ids of a text, in arrays of bounded size. Blank lines are left out unless kept."""
        is_open, held, warned = False, "", self.characters
        for block in blocks_of(text):
            warned = warned or _warn_of_false_space(block)
            lines = held + block.text
            # An overlong line may have been cut inside a word.
            end = len(lines) if self.characters else max(map(lines.rfind, _SPACES)) + 1
            lines, held = lines[:end], lines[end:]
            if len(held) > LONGEST_PIECE:
                cause = f"a word of over {LONGEST_PIECE:,} characters; the text must be segmented"
                raise InputError(f"{block.source}, line {block.line}: {cause}")
            try:
                ids = self._encode(lines, grow=grow, keep_blank=keep_blank, is_open=is_open)
            except MarkerError as error:
                raise InputError(
                    f"{block.source}, line {block.line + error.line}: {error}"
                ) from None
            if len(ids):
                is_open = bool(ids[-1] != END_ID)
                yield ids

    def encode_sentences(self, text: Text, *, grow: bool, keep_blank: bool) -> Iterator[Ids]:
        """As `encode`, in arrays of whole sentences."""
        pieces = []
        for ids in self.encode(text, grow=grow, keep_blank=keep_blank):
            pieces.append(ids)
            if ids[-1] == END_ID:
                yield np.concatenate(pieces)
                pieces.clear()

    def encode_whole(self, text: Text) -> Ids:
        """As `encode`, in one array, which must not be empty."""
        if arrays := list(self.encode(text)):
            return np.concatenate(arrays)
        raise no_sentences(text)

    def _encode(
        self, text: str, *, is_open: bool, grow: bool = False, keep_blank: bool = False
    ) -> Ids:
        encoded = self.table.encode(text, self.characters, grow, keep_blank, is_open)
        return np.frombuffer(encoded, np.uint32)


def _warn_of_false_space(block: Block) -> bool:
    """Such a space may be a word, as in ARPA files. Inside one, it was likely meant to part it."""
    found = any(space in block.text for space in _FALSE_SPACES) and _INNER_SPACE.search(block.text)
    if found:
        line = block.line + block.text.count("\n", 0, found.start())
        notice = f"U+{ord(found[1]):04X} does not part words; if it should, replace it by a space"
        warnings.warn(f"{block.source}, line {line}: {notice}", ModelWarning, stacklevel=2)
    return bool(found)


def no_sentences(text: Text) -> InputError:
    return InputError(f"{name_of(text)}: is empty; give text with a sentence on each line")


def with_special_words(words: Iterable[str]) -> Sequence[str]:
    """SPECIAL_WORDS, then each of `words` once."""
    return list(dict.fromkeys([*SPECIAL_WORDS, *words]))
