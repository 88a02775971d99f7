"""Key bindings that open the editor from a shell's command line, and quoting for its text."""

import re
import shlex
from collections.abc import Sequence

from imesys.terminal.keyboard import sequences

SHELLS = ("bash", "zsh", "fish")
#: The command line up to the cursor goes by this variable, where `ps` does not show it.
LINE_VARIABLE = "IMESYS_LINE"

_FUNCTIONS = {
    "bash": """\
__imesys_insert() {
  local before=${READLINE_LINE:0:READLINE_POINT} text
  text=$(%(variable)s=$before %(command)s type --shell bash) || return 0
  READLINE_LINE=$before$text${READLINE_LINE:READLINE_POINT}
  READLINE_POINT=$((READLINE_POINT + ${#text}))
}""",
    "zsh": """\
__imesys_insert() {
  local text
  text=$(%(variable)s=$LBUFFER %(command)s type --shell zsh) && LBUFFER+=$text
  zle reset-prompt
}
zle -N __imesys_insert""",
    "fish": """\
function __imesys_insert
  set -lx %(variable)s (commandline --cut-at-cursor | string collect)
  set -l text (%(command)s type --shell fish | string collect)
  and commandline --insert -- $text
  commandline --function repaint
end""",
}
_NEEDS_QUOTES = re.compile(r"[^\w@+:,./\x80-\U0010ffff-]")
_TOKEN = re.compile(r"\\.?|\$[(']|.", re.DOTALL)


def init_script(shell: str, command: Sequence[str], keys: Sequence[str]) -> str:
    """`command` starts imesys. The keys are bound in the Emacs and the vi insert mode."""
    words = [_quote(word, shell) if _NEEDS_QUOTES.search(word) else word for word in command]
    lines = [_FUNCTIONS[shell] % {"variable": LINE_VARIABLE, "command": " ".join(words)}]
    for sequence in (sequence for key in keys for sequence in sequences(key)):
        lines += _bind(shell, sequence)
    return "\n".join(lines)


def quote_for_line(text: str, line: str, shell: str) -> str:
    """`text`, so written that after `line` the shell takes it as nothing but text."""
    quote = _open_quote(line, shell)
    if quote == "'":
        return _quote(text, shell)[1:-1]
    if quote == "$'":
        return re.sub(r"['\\]", r"\\\g<0>", text)
    if quote == '"':
        if shell == "fish":
            return re.sub(r'[$"\\]', r"\\\g<0>", text)
        # No backslash stops history expansion inside double quotes without showing.
        return re.sub(r'[$`"\\]', r"\\\g<0>", text).replace("!", '"\\!"')
    return _quote(text, shell) if _NEEDS_QUOTES.search(text) else text


def _quote(text: str, shell: str) -> str:
    if shell == "fish":
        return "'" + re.sub(r"['\\]", r"\\\g<0>", text) + "'"
    return "'" + text.replace("'", "'\\''") + "'"


def _open_quote(line: str, shell: str) -> str:
    """The quote that is open at the end of `line`, or "(" in a substitution, or nothing."""
    stack = [""]
    for token in _TOKEN.findall(line):
        if stack[-1] in ("'", "$'"):
            escapes = shell == "fish" or stack[-1] == "$'"
            if token.endswith("'") and not (escapes and token == "\\'"):
                stack.pop()
        elif (stack[-1], token) in (('"', '"'), ("(", ")")):
            stack.pop()
        elif token == "$(" or (stack[-1] != '"' and token in ("'", "$'", '"', "(")):
            stack.append("(" if token == "$(" else token)
    return stack[-1]


def _bind(shell: str, sequence: bytes) -> list[str]:
    if shell == "bash":
        binding = shlex.quote('"{}": __imesys_insert'.format(_escape(sequence, "\\{:03o}")))
        return [f"bind -m {keymap} -x {binding}" for keymap in ("emacs", "vi-insert")]
    key = _escape(sequence, "\\x{:02x}")
    if shell == "zsh":
        return [f"bindkey -M {keymap} '{key}' __imesys_insert" for keymap in ("emacs", "viins")]
    lines = [f"bind -M {mode} {key} __imesys_insert" for mode in ("default", "insert")]
    if sequence != b"\0":
        return lines
    # fish 3 and fish 4 each have their own name for this key, and refuse the other's.
    return [
        f"{line.replace(key, '-k nul')} 2>/dev/null; or {line.replace(key, 'ctrl-space')}"
        for line in lines
    ]


def _escape(sequence: bytes, form: str) -> str:
    return "".join(map(form.format, sequence))
