"""A farm on a Dask cluster, whose workers have the same crisislab installed."""

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError as FutureCancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError, Problem, install_fix

from .base import POLL_INTERVAL, Arrivals, Farm, FarmError, Task

CONNECT_TIMEOUT = 10
"""Connecting to the scheduler, or disconnecting, may take this many seconds."""


class ClusterFarm(Farm):
    """The workers of a running Dask scheduler, which itself reruns the tasks of a dead worker."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            fix = install_fix("distributed")
            raise InputError(Problem("--scheduler needs Dask.", fix=fix)) from error
        try:
            self._client = Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError) as error:
            fix = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
            message = f"No Dask scheduler answers at {address}."
            raise InputError(Problem(message, fix=fix)) from error
        self._address = address
        threads = sum(self._client.nthreads().values())
        if not threads:
            warnings.warn(
                "The cluster has no workers yet: the runs will wait for one.", stacklevel=1
            )
        self.workers = max(1, threads)

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_TIMEOUT)

    def _arrivals(
        self, function: Callable[[Any], Any], items: Sequence[Any], monitor: Monitor
    ) -> Arrivals:
        finished: SimpleQueue[Any] = SimpleQueue()
        futures = self._client.map(Task.run, [Task(function, item) for item in items], pure=False)
        pending = {future: index for index, future in enumerate(futures)}
        try:
            for future in futures:
                future.add_done_callback(finished.put)
            while pending:
                yield self._collect(finished, pending)
        finally:
            for future in futures:
                future.release()  # The scheduler drops what nobody waits for.

    def _collect(
        self, finished: SimpleQueue[Any], pending: dict[Any, int]
    ) -> tuple[int, Any] | None:
        from distributed import KilledWorker

        try:
            future = finished.get(timeout=POLL_INTERVAL)
        except Empty:
            return None
        try:
            if future.done():
                return pending.pop(future), future.result()
        except KilledWorker as error:
            raise FarmError("One run killed every Dask worker that attempted it.") from error
        except FutureCancelledError as error:
            raise FarmError(
                f"The connection to the Dask scheduler at {self._address} was lost."
            ) from error
        future.add_done_callback(finished.put)  # Its result died with a worker, and is made again.
        return None
