"""A farm on a Dask cluster, whose workers have the same crisislab installed."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError as FutureCancelledError
from contextlib import suppress
from pkgutil import resolve_name
from queue import Empty, SimpleQueue
from typing import Any

from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError, Problem, install_fix
from crisislab.core.version import VERSION

from .base import POLL_INTERVAL, Arrivals, Farm, FarmError, Task

CONNECT_TIMEOUT = 10
"""Connecting to the scheduler, or disconnecting, may take this many seconds."""
WORKER_PATIENCE = 60
"""After its last worker has gone, a cluster has this many seconds to find another."""
COUNT_INTERVAL = 1.0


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
        try:
            self._check_versions()
        except BaseException:
            self.close()
            raise
        threads = sum(self._client.nthreads().values())
        if not threads:
            warnings.warn(
                "The cluster has no workers yet: the runs will wait for one.", stacklevel=1
            )
        self.workers = max(1, threads)
        self._last_seen = time.monotonic() if threads else math.inf
        """When the cluster was last known to have a worker."""
        self._next_count, self._deserted = 0.0, not threads

    def _check_versions(self) -> None:
        """Dask's scheduler unpickles the tasks too. Asking must not itself need this package."""
        question = resolve_name, "crisislab.core.version:VERSION"
        workers = self._client.run(*question, on_error="return")
        versions = {f"The worker at {address}": each for address, each in workers.items()}
        try:
            versions["The scheduler"] = self._client.run_on_scheduler(*question)
        except ImportError as error:
            versions["The scheduler"] = error
        for who, version in versions.items():
            if version != VERSION:
                has = f"crisislab {version}" if isinstance(version, str) else "no crisislab"
                fix = "Install the same version for the scheduler and every worker."
                raise InputError(Problem(f"{who} has {has}, but this is {VERSION}.", fix=fix))

    def _count_workers(self) -> None:
        """Dask waits for ever for a worker, and in silence."""
        if (now := time.monotonic()) < self._next_count:
            return
        self._next_count = now + COUNT_INTERVAL
        try:
            present = self._client.status == "running" and self._client.nthreads()
        except (OSError, AttributeError, FutureCancelledError) as error:  # It closed meanwhile.
            raise self._lost() from error
        if self._client.status != "running":
            raise self._lost()
        if present:
            self._last_seen, self._deserted = now, False
        elif not self._deserted:
            self._last_seen, self._deserted = now, True
            message = f"The last Dask worker is gone. Waiting {WORKER_PATIENCE} s for another."
            warnings.warn(message, stacklevel=1)
        elif now - self._last_seen > WORKER_PATIENCE:
            raise FarmError(f"The Dask cluster has had no worker for {WORKER_PATIENCE} s.")

    def _lost(self) -> FarmError:
        return FarmError(f"The connection to the Dask scheduler at {self._address} was lost.")

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_TIMEOUT)

    def _arrivals(
        self, function: Callable[[Any], Any], items: Sequence[Any], monitor: Monitor
    ) -> Arrivals:
        finished: SimpleQueue[Any] = SimpleQueue()
        tasks = [Task(function, item, dict(self.files)) for item in items]
        if self._client.status != "running":
            raise self._lost()
        futures = self._client.map(Task.run, tasks, pure=False)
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
            self._count_workers()
            return None
        try:
            if future.done():
                return pending.pop(future), future.result()
        except KilledWorker as error:
            raise FarmError("One run killed every Dask worker that attempted it.") from error
        except FutureCancelledError as error:
            raise self._lost() from error
        future.add_done_callback(finished.put)  # Its result died with a worker, and is made again.
        return None
