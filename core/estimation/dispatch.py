"""Choosing where a batch of runs is made, when the user has not chosen."""

import time
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from typing import TypeVar

from crisislab.core.engine.monitor import Monitor
from crisislab.core.farm import Farm

T = TypeVar("T")
R = TypeVar("R")

LONG_BATCH = 1.5
"""Workers take about this many seconds to start, so a shorter batch is not worth it."""
LONG_ESTIMATION = 10.0
"""After this many seconds, many short batches have shown that it is."""
FIRST_BATCH = 40
"""Until a run has been timed, a batch of more runs than this counts as long."""


class PatientFarm(Farm):
    """Runs in this process until the work is long enough to repay starting `workers`."""

    def __init__(self, workers: Farm) -> None:
        self._workers, self._started = workers, False
        self._began = time.monotonic()
        self._seconds_each, self._timed = 0.0, 0

    def stream(
        self,
        function: Callable[[T], R],
        items: Iterable[T],
        monitor: Monitor | None = None,
        step: str = "Running",
    ) -> Generator[tuple[int, R], None, None]:
        batch = list(items)
        self._started = self._started or self._is_long(len(batch))
        if self._started:
            yield from self._workers.stream(function, batch, monitor, step)
            return
        began = time.monotonic()
        with closing(super().stream(function, batch, monitor, step)) as results:
            yield from results
        if batch:
            self._seconds_each = (time.monotonic() - began) / len(batch)
            self._timed += 1

    def close(self) -> None:
        self._workers.close()

    def _is_long(self, runs: int) -> bool:
        if self._workers.workers == 1 or runs == 1:
            return False
        if self._timed < 2:  # The first batch also loads the model, so its time tells nothing.
            return runs > FIRST_BATCH
        spent = time.monotonic() - self._began
        return runs * self._seconds_each > LONG_BATCH or spent > LONG_ESTIMATION
