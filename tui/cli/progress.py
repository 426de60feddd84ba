"""Showing the progress of a computation on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Column

from crisislab.core.engine.monitor import Monitor
from crisislab.core.numerics.jit import when_compiling

from .streams import console, tell

QUIET_START = 0.3
"""The bar appears only after this many seconds, so that a quick run does not flicker."""
LOG_INTERVAL = 15.0
"""If standard error is not a terminal, progress is logged at this interval, in seconds."""
COMPILING = "Compiling the model. This happens only on its first use."


class _ProgressDisplay:
    """A progress bar that is erased at the end or, without a terminal, periodic log lines."""

    def __init__(self) -> None:
        self._screen = console(sys.stderr)
        self._bar = Progress(
            BarColumn(24),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True)),
            console=self._screen,
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("", total=1)
        self._live = self._screen.is_interactive
        self._due = time.monotonic() + (QUIET_START if self._live else LOG_INTERVAL)

    def update(self, fraction: float, step: str) -> None:
        # A task that reaches its total stops its clock, and further steps may follow.
        self._bar.update(self._task, completed=min(fraction, 0.999), description=step[:40])
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + LOG_INTERVAL
            if self._live:
                self._bar.start()
            else:
                tell(f"{step}: {fraction:.0%}")

    def compiling(self) -> None:
        self._screen.print(COMPILING, soft_wrap=True)
        if self._live:
            self._bar.start()

    def close(self) -> None:
        if self._live:
            self._bar.stop()


@contextmanager
def watching() -> Iterator[Monitor]:
    """A monitor that shows progress during the `with` block. Print results only after the block."""
    meter = _ProgressDisplay()
    try:
        with when_compiling(cache(meter.compiling)):
            yield Monitor(progress=meter.update)
    finally:
        meter.close()
