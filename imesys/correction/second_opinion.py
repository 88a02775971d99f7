"""Lets a neural network weigh the changes that have a chance."""

from __future__ import annotations

import os

from imesys.conversion.rescoring import Question, Rescorer
from imesys.correction.changes import Change

_CONTEXT_CHARACTERS = 16
# The network is slow, so it is not asked about a change with lower log odds than these.
_WORTH_ASKING = -2.2
# By logistic regression on the development sets, with the default network.
_OWN_WEIGHT, _NETWORK_WEIGHT, _BASE = 0.5, 0.25, -0.3


def load_network(neural: bool | str | os.PathLike[str]) -> Rescorer | None:
    if not neural:
        return None

    from imesys.conversion.neural.loading import load_rescorer

    return load_rescorer("" if neural is True else os.fspath(neural), download=True)


def reconsider(network: Rescorer, text: str, log_odds: dict[Change, float]) -> dict[Change, float]:
    """The log odds of each change to `text`, once the network has had its say."""
    asked = [change for change, odds in log_odds.items() if odds >= _WORTH_ASKING]
    answers = network.gains([_question(text, change) for change in asked]) if asked else []
    return log_odds | {
        change: _BASE + _OWN_WEIGHT * log_odds[change] + _NETWORK_WEIGHT * gain
        for change, (_, gain) in zip(asked, answers, strict=True)
    }


def _question(text: str, change: Change) -> Question:
    return Question(
        text[max(0, change.start - _CONTEXT_CHARACTERS) : change.start],
        (text[change.start : change.end], change.text),
        text[change.end : change.end + _CONTEXT_CHARACTERS],
    )
