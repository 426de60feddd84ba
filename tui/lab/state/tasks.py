"""Running work in a background thread, where a new request cancels the previous one."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakSet

from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError, CrisislabError
from crisislab.core.results.tables import Table

T = TypeVar("T")

POLL_SECONDS = 0.1
"""A screen reads a task's progress at this interval."""

_runners: WeakSet["Runner"] = WeakSet()


@dataclass
class Task:
    """One piece of work. Its thread writes these fields and the screen polls them."""

    fraction: float = 0.0
    step: str = ""
    partial: Table | None = None
    compiling: bool = False
    cancelled: bool = False
    started: float = field(default_factory=time.monotonic)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def monitor(self) -> Monitor:
        return Monitor(self._advance, self._fill, lambda: self.cancelled)

    def note_compiling(self) -> None:
        self.compiling = True

    def _advance(self, fraction: float, step: str) -> None:
        self.fraction, self.step, self.compiling = fraction, step, False

    def _fill(self, table: Table) -> None:
        self.partial = table


class Runner:
    """Does one task at a time. A new task cancels the last, so that work never queues.

    Textual's thread workers are not used: a cancelled one runs on beside its successor, and
    holds up the program's exit. `deliver` runs a function on the interface thread, as a
    widget's `call_later` does.
    """

    def __init__(self, deliver: Callable[[Callable[[], None]], object]) -> None:
        self.task: Task | None = None
        """The task whose outcome is awaited."""
        self._deliver = deliver
        self._lock = threading.Lock()
        self._next: Callable[[], None] | None = None
        self._running: Task | None = None
        self._thread: threading.Thread | None = None
        _runners.add(self)

    @property
    def compiling(self) -> bool:
        """Whether numba is compiling, even for a task that has since been cancelled."""
        running = self._running
        return running is not None and running.compiling

    def start(
        self,
        work: Callable[[Monitor], T],
        done: Callable[[T], object],
        failed: Callable[[CrisislabError], object],
    ) -> None:
        """Run `work`, then call `done` or `failed`; neither, if it is cancelled first."""
        self.cancel()
        task = self.task = Task()

        def finish(callback: Callable[[Any], object], outcome: object) -> None:
            if self.task is task:
                self.task = None
                callback(outcome)

        def run() -> None:
            try:
                result = self._perform(work, task)
            except CancelledError:
                return
            except Exception as error:
                failure = _for_user(error)
                self._hand_over(task, lambda: finish(failed, failure))
            else:
                self._hand_over(task, lambda: finish(done, result))

        with self._lock:
            self._next = run
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="lab", daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        if self.task:
            self.task.cancelled = True
        self.task = None

    def join(self, seconds: float) -> bool:
        """Wait for the thread to end, and say whether it has."""
        if thread := self._thread:
            thread.join(max(seconds, 0))
        return self._thread is None

    def _perform(self, work: Callable[[Monitor], T], task: Task) -> T:
        # Imported here, on the working thread, because it loads numba.
        from crisislab.core.numerics.jit import when_compiling

        monitor = task.monitor()
        monitor.report(0.0, "")
        self._running = task
        try:
            with when_compiling(task.note_compiling):
                return work(monitor)
        finally:
            self._running = None

    def _hand_over(self, task: Task, callback: Callable[[], None]) -> None:
        if not task.cancelled:
            self._deliver(callback)

    def _serve(self) -> None:
        while True:
            with self._lock:
                run, self._next = self._next, None
                if run is None:
                    self._thread = None
                    return
            run()


def _for_user(error: Exception) -> CrisislabError:
    if isinstance(error, CrisislabError):
        return error
    if isinstance(error, MemoryError):
        return CrisislabError("There is not enough memory for this. Try a smaller size.")
    return CrisislabError(f"This is a bug in crisislab: {type(error).__name__}: {error}")


def stop_all(seconds: float) -> bool:
    """Cancel every task, and say whether all their threads ended within `seconds`."""
    runners, deadline = list(_runners), time.monotonic() + seconds
    for runner in runners:
        runner.cancel()
    return all(runner.join(deadline - time.monotonic()) for runner in runners)
