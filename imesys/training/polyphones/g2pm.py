"""g2pM's trained network, run on many sentences at once.

g2pM (Park and Lee, Interspeech 2020) is a one-layer bidirectional LSTM under two dense layers.
Its own code takes one sentence a call, which is too slow to label a corpus.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from imesys.pinyin.tones import parse_reading

Floats = NDArray[np.float32]


class Network:
    def __init__(self) -> None:
        from g2pM import G2pM, g2pM

        model = G2pM()
        self._ids: dict[str, int] = model.char2idx
        self._marks = [self._ids[mark] for mark in (g2pM.BOS_TOKEN, g2pM.EOS_TOKEN, g2pM.UNK_TOKEN)]
        self._classes = {parse_reading(name): index for index, name in model.idx2class.items()}
        self._polyphones = {char for char, readings in model.cedict.items() if len(readings) > 1}
        weights = vars(model)
        # An input's share of the gates depends on the character alone, so it is looked up.
        self._directions = [
            (
                model.embeddings @ weights[f"weight_ih{way}"].T
                + weights[f"bias_ih{way}"]
                + weights[f"bias_hh{way}"],
                weights[f"weight_hh{way}"].T.copy(),
            )
            for way in ("", "_reverse")
        ]
        self._dense = model.hidden_weight_l0.T, model.hidden_bias_l0
        self._output = model.hidden_weight_l1, model.hidden_bias_l1

    def states(self, sentences: list[str]) -> Floats:
        """The last hidden layer by sentence and character. The sentences are of one length."""
        start, end, unknown = self._marks
        ids = np.array(
            [[start, *(self._ids.get(char, unknown) for char in text), end] for text in sentences]
        ).T
        forward = _run_lstm(ids, *self._directions[0])
        backward = _run_lstm(ids[::-1], *self._directions[1])[::-1]
        both = np.concatenate([forward, backward], axis=2)[1:-1]
        states: Floats = np.maximum(both @ self._dense[0] + self._dense[1], 0).swapaxes(0, 1)
        return states

    def choose(self, character: str, state: Floats, readings: Iterable[str]) -> str | None:
        """The likeliest of `readings`, or None if the network has not learned to tell."""
        if character not in self._polyphones or character not in self._ids:
            return None
        scores = self._output[0] @ state + self._output[1]
        known = [(scores[self._classes[name]], name) for name in readings if name in self._classes]
        best, reading = max(known, default=(-np.inf, None))
        return reading if best >= scores.max() - _MOST_BEHIND else None


# A character that the network never saw in training scores some other syllable far higher.
_MOST_BEHIND = 3.0


def _run_lstm(ids: NDArray[np.intp], gates_by_id: Floats, recurrent: Floats) -> Floats:
    size = len(recurrent)
    outputs = np.empty((*ids.shape, size), np.float32)
    hidden = cell = np.zeros(outputs.shape[1:], np.float32)
    for step, column in enumerate(ids):
        gates = gates_by_id[column] + hidden @ recurrent
        enter, forget, _, leave = np.split(0.5 + 0.5 * np.tanh(0.5 * gates), 4, axis=1)
        cell = forget * cell + enter * np.tanh(gates[:, 2 * size : 3 * size])
        outputs[step] = hidden = leave * np.tanh(cell)
    return outputs
