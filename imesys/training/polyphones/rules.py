"""The file of readings that overrule the dictionaries and the network when labelling."""

from __future__ import annotations

from typing import NamedTuple

from imesys.errors import InputError
from imesys.text.reading import Source, read_lines, source_name
from imesys.training.polyphones.dictionaries import Readings, word_readings

Word = tuple[str, str]
"""A word and its PKU tag."""

_EDGE = ("", "w")


class ReadingRule(NamedTuple):
    """Each set holds words and tags, one of which must be there; an empty set allows any."""

    readings: Readings
    tags: frozenset[str]
    before: frozenset[str]
    after: frozenset[str]

    def holds(self, words: list[Word], index: int) -> bool:
        before = words[index - 1] if index else _EDGE
        after = words[index + 1] if index + 1 < len(words) else _EDGE
        wanted = ((self.tags, words[index]), (self.before, before), (self.after, after))
        return all(not names or not names.isdisjoint(word) for names, word in wanted)


def read_rules(source: Source) -> dict[str, list[ReadingRule]]:
    """Each word's rules in the order of the file. `-率` and `重-` are for ends of words."""
    rules: dict[str, list[ReadingRule]] = {}
    for number, line in enumerate(read_lines(source), 1):
        if not line.strip() or line.startswith("#"):
            continue
        word, spellings, *conditions = (line + "\t" * max(0, 4 - line.count("\t"))).split("\t")
        readings = word_readings(bare, spellings.split()) if (bare := word.strip("-")) else None
        if readings is None or len(conditions) > 3:
            raise InputError(
                f"{source_name(source)}, line {number}: expected a word, a reading for each of "
                "its characters, and at most three conditions, between tabs"
            )
        sets = (frozenset(condition.split()) for condition in conditions)
        rules.setdefault(word, []).append(ReadingRule(readings, *sets))
    return rules
