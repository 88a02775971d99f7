"""Work in parallel on processes, for what holds the GIL."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from typing import Any

from imesys.errors import ImesysError
from imesys.pipeline.parallel import WAITING_PER_WORKER, Item, Result, in_order

_work: Callable[[Any], Any]


def map_on_processes(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """`map` on `jobs` processes, in order. Each is given `function` once.

    On Linux they inherit it with all that it has loaded. Elsewhere it is pickled.
    """
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    with ProcessPoolExecutor(jobs, context, _start_worker, (function,)) as pool:
        futures = (pool.submit(_call, item) for item in items)
        try:
            yield from in_order(futures, jobs * WAITING_PER_WORKER)
        except BrokenProcessPool:
            raise ImesysError("a worker was killed, perhaps for memory; try fewer --jobs") from None


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _work
    _work = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot tell its workers to stop."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _call(item: Any) -> Any:
    return _work(item)
