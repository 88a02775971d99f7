"""The process behind a `BackgroundRescorer`. It ends when its input does."""

from __future__ import annotations

import json
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue

from imesys.conversion.neural.loading import load_rescorer
from imesys.conversion.rescoring import Question
from imesys.errors import ImesysError

# It gives way to the process that handles the keys.
_NICENESS = 5


class _Outdated(BaseException):
    """Breaks off the network's work. It is no Exception, which would count as the model's fault."""


def _replies(model: str) -> Iterator[list[float] | None]:
    """First an empty one, which says that the network is ready."""
    rescorer = load_rescorer(model, download=False)
    lines: SimpleQueue[str] = SimpleQueue()

    def read() -> None:
        for line in sys.stdin:
            lines.put(line)
        lines.put("")

    def stop_if_outdated(*_: object) -> None:
        if not lines.empty():
            raise _Outdated

    from torch.nn.modules.module import register_module_forward_pre_hook

    register_module_forward_pre_hook(stop_if_outdated)  # runs before every layer
    threading.Thread(target=read, daemon=True).start()
    yield []
    while line := lines.get():
        before, texts, after = json.loads(line)
        try:
            yield rescorer.gains([Question(before, tuple(texts), after)])[0]
        except _Outdated:
            yield None


def main(model: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(AttributeError):  # Windows has no such call
        os.nice(_NICENESS)
    output, sys.stdout = sys.stdout, sys.stderr  # a library's chatter must not pass for a reply
    try:
        for reply in _replies(model):
            print(json.dumps(reply), file=output, flush=True)
    except ImesysError as error:
        print(json.dumps(str(error)), file=output, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
