r"""Custom phrases as fcitx5 and Sogou write them, and our plainer form.

dz,2=某路1号              the second candidate for dz; a negative position switches it off
qm,1="此致\n敬礼"         between quotes, a backslash escapes n, a quote or itself
rq,1=#$year年$month月     after #, fields are filled in when the keys are typed
dz,1=                     the lines up to the next phrase are its text
dz=某路1号                ours: the first candidate, exactly as it is written
"""

import re
import time
from collections.abc import Iterable, Iterator

from imesys.conversion.phrases import Phrase, fill_in, unknown_fields
from imesys.userdata.formats.entries import LONGEST_PHRASE, UntypableError, make_phrase

_PLAIN = re.compile(r"([A-Za-z]+)=([^\t]*)")
_NUMBERED = re.compile(r"([A-Za-z]+),(-?[0-9]{1,9})=(.*)", re.DOTALL)
_QUOTED = re.compile(r'"((?:[^\\]|\\[\\n"])*)"')


def join_phrase_lines(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The numbered lines, with all those of a phrase joined into its first."""
    start, joined = 0, ""
    for number, line in lines:
        found = _NUMBERED.fullmatch(line)
        if joined and not (found and int(found[2])):
            if len(joined) <= 2 * LONGEST_PHRASE:  # it will be skipped as too long
                joined += f"\n{line}"
            continue
        if joined:
            yield start, joined.rstrip()
        start, joined = number, line if found and not found[3] else ""
        if not joined:
            yield number, line
    if joined:
        yield start, joined.rstrip()


def parse_phrase(line: str) -> Phrase | None:
    """The phrase on a line that `join_phrase_lines` gave, if it is one."""
    if plain := _PLAIN.fullmatch(line):
        return make_phrase(plain[1], plain[2])
    if not (found := _NUMBERED.fullmatch(line)):
        return None
    keys, position, text = found[1], int(found[2]), found[3]
    if position <= 0:
        raise UntypableError(f"the phrase for {keys[:40]!r} is switched off")
    if quoted := _QUOTED.fullmatch(text):
        text = re.sub(r"\\(.)", lambda escape: escape[1].replace("n", "\n"), quoted[1])
    else:
        text = text.removeprefix("\n")
    if not text.startswith("#"):
        return make_phrase(keys, text, position)
    template = text[1:]
    if "$" not in template.replace("$$", ""):
        return make_phrase(keys, fill_in(template, time.localtime()), position)
    if unknown := unknown_fields(template):
        raise UntypableError(
            f"the phrase for {keys[:40]!r} has the unknown field {unknown[0][:40]!r}"
        )
    return make_phrase(keys, template, position)._replace(is_template=True)


def phrase_line(phrase: Phrase) -> str:
    """One line, which `parse_phrase` reads back."""
    keys, text, position, is_template = phrase
    is_bare = "\n" not in text and text == text.rstrip()
    if position == 1 and is_bare and not is_template:
        return f"{keys}={text}"
    if is_template:
        text = f"#{text}"
    elif text.startswith("#"):
        text = "#" + text.replace("$", "$$")
    if not is_bare or text.startswith('"'):
        escaped = re.sub(r'[\\"]', r"\\\g<0>", text).replace("\n", r"\n")
        text = f'"{escaped}"'
    return f"{keys},{position}={text}"
