"""Reaching a Dask cluster, or starting one on this machine."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

from imesys.errors import ImesysError

LOCAL = "local"
_LOOPBACK = "127.0.0.1"


@contextmanager
def connect(scheduler: str, workers: int | None = None) -> Iterator[Any]:
    """A `distributed.Client` of the scheduler at an address, or of a new cluster for "local".

    A local cluster has `workers` processes (one a core by default), listens on loopback
    only and ends with the block. A failure of the cluster becomes an ImesysError.
    """
    try:
        import distributed
    except ImportError:
        raise ImesysError("--scheduler needs Dask: pip install 'imesys[dask]'") from None
    # Dask logs a task's traceback before it raises the error that we report in one line.
    with _quiet("distributed"), ExitStack() as stack:
        address: Any = scheduler
        if scheduler == LOCAL:
            address = stack.enter_context(local_cluster(workers))
        try:
            if scheduler != LOCAL:
                # A Client that fails on a malformed address hangs, and then prints a traceback.
                distributed.comm.get_address_host_port(scheduler)
            client = stack.enter_context(distributed.Client(address, set_as_default=False))
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ImesysError(
                f"cannot reach a Dask scheduler at {scheduler} ({_first_line(error)}); "
                f"give tcp://HOST:PORT or {LOCAL}"
            ) from None
        try:
            if scheduler != LOCAL:
                _check_workers(client)
            yield client
        except (
            distributed.KilledWorker,
            distributed.comm.CommClosedError,
            CancelledError,
        ) as error:
            raise ImesysError(f"the cluster at {scheduler} failed: {_first_line(error)}") from None


def local_cluster(workers: int | None = None) -> Any:
    """A `LocalCluster` of single-threaded processes that no other machine can reach."""
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers or os.cpu_count(),
        threads_per_worker=1,
        host=_LOOPBACK,
        # Even without a dashboard Dask serves HTTP, by default on every interface.
        dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )


def _check_workers(client: Any) -> None:
    """Another release or model on a worker would change the output without a sign."""

    # Nested, so that it travels by value and runs where imesys is missing too.
    def describe() -> str:
        try:
            version = import_module("imesys").__version__
        except ImportError:
            return "no imesys"
        model = os.environ.get("IMESYS_MODEL")
        return f"imesys {version}" + (f" with IMESYS_MODEL={model}" if model else "")

    for address, found in client.run(describe, on_error="ignore").items():
        if found != describe():
            raise ImesysError(
                f"the worker at {address} has {found}, but this machine has {describe()}; "
                "make them the same"
            )


@contextmanager
def _quiet(logger_name: str) -> Iterator[None]:
    logger = logging.getLogger(logger_name)
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
