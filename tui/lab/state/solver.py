"""Keeping results current: the table on view, then its baseline, then the headline tables."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError, CrisislabError
from crisislab.core.numerics.memo import forget
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario

from .file_stamps import Stamps, data_stamps, have_changed
from .tasks import Runner, Task

KEPT_TABLES = 256
"""The number of tables cached, so that undo and changing tabs are instant. Each is a few kB."""
QUICK = 0.2
"""Seconds. A table that takes less is finished and shown even though a newer value is waiting, so
that figures follow a held key."""


class Request(NamedTuple):
    """One output of one scenario."""

    scenario: Scenario
    output: str


@dataclass(frozen=True)
class Figures:
    """What there is to show for the output on view."""

    table: Table | None = None
    """The newest good table, which may be that of earlier values."""
    baseline: Table | None = None
    stale: bool = False
    error: CrisislabError | None = None
    stopped: bool = False
    """Whether the user cancelled the computation."""
    seconds: float | None = None


class Solver:
    """Computes the requested tables, and calls `changed` whenever `figures` changes."""

    def __init__(self, runner: Runner, changed: Callable[[], None]) -> None:
        self.figures = Figures()
        self.runner = runner
        self._changed = changed
        self._wanted: Request | None = None
        self._pinned: Scenario | None = None
        self._working: Request | None = None
        self._overtaken = False
        """Whether the table being computed was on view until a newer value came."""
        self._tables: dict[Request, Table] = {}
        self._seconds: dict[Request, float] = {}
        self._errors: dict[Request, CrisislabError] = {}
        self._last_good: dict[str, Table] = {}
        self._jobs: dict[Scenario, Job] = {}  # Touched by the working thread alone.
        self._data: Stamps = {}
        """The stamps of the cached tables' data files, taken before the tables were computed."""

    @property
    def task(self) -> Task | None:
        """The task that the screen is waiting for. Tables computed in advance do not count."""
        return self.runner.task if self._overtaken or self._working in self._on_view() else None

    @property
    def on_baseline(self) -> bool:
        return self._working not in (None, self._wanted) and not self._overtaken

    def want(self, scenario: Scenario, output: str, pinned: Scenario | None) -> None:
        """Ask for an output, and for its change from `pinned`."""
        if pinned and (pinned == scenario or pinned.model != scenario.model):
            pinned = None
        if (Request(scenario, output), pinned) != (self._wanted, self._pinned):
            following = self._overtaken or self._working == self._wanted
            self._wanted, self._pinned = Request(scenario, output), pinned
            self._overtaken = following and self._can_finish_first(self._wanted)
            self._advance()

    def want_nothing(self) -> None:
        self.runner.cancel()
        self._wanted, self._working, self._overtaken, self.figures = None, None, False, Figures()

    def _can_finish_first(self, wanted: Request) -> bool:
        task, working = self.runner.task, self._working
        if task is None or working in (None, wanted) or self._settled(wanted):
            return False
        return working is not None and working.output == wanted.output and task.seconds < QUICK

    def check_data(self) -> None:
        if have_changed(self._data):
            self._advance()

    def known(self, scenario: Scenario, output: str) -> Table | None:
        return self._tables.get(Request(scenario, output))

    def stop(self) -> None:
        """Cancel the computation of the table on view, keeping any part that has been computed."""
        task = self.task
        if task is None:
            return
        if task.partial and not self.on_baseline:
            self.figures = Figures(task.partial, stale=True)
        self.runner.cancel()
        self._working, self._overtaken = None, False
        self.figures = replace(self.figures, stopped=True)
        self._changed()

    def start_afresh(self) -> None:
        self._drop_tables()
        self._advance()

    def forget_last_good(self) -> None:
        """Call on switching scenarios, so that the previous one's tables are not shown as stale."""
        self._last_good.clear()
        self._wanted, self._overtaken = None, False

    def _drop_tables(self) -> None:
        self.runner.cancel()
        self._working, self._overtaken, self._jobs, self._data = None, False, {}, {}
        forget()
        self._tables.clear()
        self._errors.clear()

    def _on_view(self) -> list[Request]:
        if self._wanted is None:
            return []
        pinned = [Request(self._pinned, self._wanted.output)] if self._pinned else []
        return [self._wanted, *pinned]

    def _advance(self) -> None:
        if self._wanted is None:
            return
        wanted, *pinned = self._on_view()
        if have_changed(self._data):
            self._drop_tables()
        for request in (wanted, *pinned):
            self._data = {**data_stamps(request.scenario), **self._data}
        table = self._tables.get(wanted)
        if table:
            self._last_good[wanted.output] = table
        self.figures = Figures(
            table=self._last_good.get(wanted.output),
            baseline=self._tables.get(pinned[0]) if pinned else None,
            stale=table is None,
            error=self._errors.get(wanted),
            seconds=self._seconds.get(wanted),
        )
        ahead = [Request(wanted.scenario, name) for name in wanted.scenario.headlines]
        needs = [wanted, *pinned, *ahead] if table else [wanted]
        self._work_on(next((r for r in needs if not self._settled(r)), None))
        self._changed()

    def _settled(self, request: Request) -> bool:
        return request in self._tables or request in self._errors

    def _work_on(self, request: Request | None) -> None:
        if request == self._working or self._overtaken:
            return
        self._working = request
        if request is None:
            self.runner.cancel()
            return
        jobs, keep = self._jobs, [each.scenario for each in self._on_view()]

        def compute(monitor: Monitor) -> Table | None:
            for scenario in [each for each in jobs if each not in keep]:
                del jobs[scenario]  # A job may hold a whole simulated panel.
            job = jobs.setdefault(request.scenario, Job(request.scenario))
            due = time.monotonic() + QUICK

            def cancelled() -> bool:
                return monitor.cancelled() or (self._overtaken and time.monotonic() > due)

            job.monitor = replace(monitor, cancelled=cancelled)
            try:
                return job.table(request.output)
            except CancelledError:
                return None

        def settle(outcome: Table | CrisislabError | None) -> None:
            if outcome is not None:
                self._record(request, outcome, task.seconds if task else 0.0)
            if self._overtaken and isinstance(outcome, Table):
                self._last_good[request.output] = outcome
            self._working, self._overtaken = None, False
            self._advance()

        self.runner.start(compute, settle, settle)
        task = self.runner.task

    def _record(self, request: Request, outcome: Table | CrisislabError, seconds: float) -> None:
        if isinstance(outcome, Table):
            self._tables[request], self._seconds[request] = outcome, seconds
        else:
            # Its traceback would keep every array of the failed computation alive.
            self._errors[request] = outcome.with_traceback(None)
        for kept in (self._tables, self._seconds, self._errors):
            if len(kept) > KEPT_TABLES:
                del kept[next(iter(kept))]
