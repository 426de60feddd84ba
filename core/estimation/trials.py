"""Running the model at trial points: on a farm, each point once, with the same random numbers."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError, NoSolutionError
from crisislab.core.farm import Farm, task_monitor
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.cells import Cell
from crisislab.core.results.tables import Row, Table
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Value

from .checkpoint import SEARCH, Checkpoint, Outcome, Trial
from .plan import Plan
from .section import placed

DRAW_STRIDE = 1_000_003
"""The seeds of successive draws are this far apart, to avoid those that a user would try next."""
SAME_RUN = 1e-6
"""Another processor or library version can change a model's result by this relative amount."""


class Run(NamedTuple):
    outcome: Outcome
    rows: tuple[Row, ...] = ()
    """The label and unit of each cell."""
    message: str = ""
    """Why there is no solution."""
    exact: bool | None = None
    """Whether every cell's sampling error is 0; None if none is positive and some are not given."""


def run_trial(plan: Plan, trial: Trial) -> Run:
    """The targeted cells at one point. Workers run this function."""
    scenario, cells = plan.scenario.pinned(), plan.targets.cells
    changes: dict[str, Value] = dict(zip(plan.keys, trial.point, strict=True))
    changes |= plan.like_data if trial.draw < 0 else {}
    for key, seed in scenario.seeds.items() if trial.draw else ():
        seeds = int(min(scenario.find(key).parameter.range.high, 2**53)) + 1
        changes[key] = (seed + trial.draw * DRAW_STRIDE) % seeds
    try:
        job = Job(scenario.with_overrides(changes), task_monitor())
    except InputError as error:  # A rule that ties several keys together.
        return Run("invalid-values", message=error.problems[0].message)
    try:
        read = [_read(scenario, cell, job.table(Cell.parse(cell).table)) for cell in cells]
    except NoSolutionError as error:
        return Run(error.reason, message=error.message)
    for row, value, _ in read:
        if math.isnan(value):
            return Run("blank-cell", message=f"The cell {row.key} is blank.")
    rows, values, errors = zip(*read, strict=True)
    known = all(error == 0 for error in errors) or any(error > 0 for error in errors)
    return Run(values, rows, exact=all(error == 0 for error in errors) if known else None)


def _read(scenario: Scenario, name: str, table: Table) -> tuple[Row, float, float]:
    """A cell's label and unit, its value, and its sampling error or NaN."""
    cell = Cell.parse(name)
    try:
        row, column = cell.locate(table)
        if column.role != "result":
            raise InputError("This column is not one that the model computes.")
        return cell.as_row(table), cell.value(table), table.sampling_error(row.key, column.key)
    except InputError as error:
        (problem,) = error.problems
        raise InputError(
            placed(scenario, f"targets.{name}", problem.message, problem.fix)
        ) from None


def _rounded(point: Array) -> tuple[float, ...]:
    """Ten digits keep a fitted file readable, and a checkpoint usable on another processor."""
    return tuple(float(f"{value:.10g}") for value in point)


class Best(NamedTuple):
    point: Array
    cells: Array
    objective: float


class Trials:
    """The model's cells as a function of the point. It remembers the best point of the search."""

    def __init__(self, plan: Plan, farm: Farm, checkpoint: Checkpoint, monitor: Monitor) -> None:
        self.plan = plan
        self.best: Best | None = None
        self.rows = tuple(Row(cell, cell) for cell in plan.targets.cells)
        self.count = 0
        """The distinct trials asked for, whether run or looked up."""
        self.refused = 0
        """Those of them that have no solution."""
        self.first_refusal = ""
        self.passed_over = 0
        """How often a point was left out for being simulated, where exact cells were asked for."""
        self.improved: Callable[[Best], None] = lambda _best: None
        self._farm, self._checkpoint, self._monitor = farm, checkpoint, monitor
        self.root = plan.root()
        """R, where the weights are R'R."""
        self._run = partial(run_trial, plan)
        self._seen: dict[Trial, None] = {}
        self._stage, self._stage_start, self._stage_length = "Starting", 0, 1

    def begin(self, stage: str, expected: int) -> None:
        """Name the stage that the next trials belong to, and say about how many it takes."""
        self._stage, self._stage_start, self._stage_length = stage, self.count, max(expected, 1)

    def verify_checkpoint(self) -> bool:
        """Run one saved trial again. If the model now gives something else, forget them all."""
        saved = self._checkpoint.outcomes
        for trial in [each for each in saved if not isinstance(saved[each], str)][:1]:
            (run,) = self._farm.map(self._run, [trial], self._relay(), self._stage)
            self.rows = run.rows or self.rows
            if not run.rows or not np.allclose(run.outcome, saved[trial], rtol=SAME_RUN):
                self._checkpoint.clear()
                return False
        return True

    def cells(self, points: Sequence[Array], draws: Sequence[int] = (0,)) -> list[Array | None]:
        """The cells at each point under each draw; `None` where there is no solution."""
        trials = [Trial(_rounded(point), draw) for point in points for draw in draws]
        known = self._checkpoint.outcomes
        fresh = list(dict.fromkeys(trial for trial in trials if trial not in known))
        if fresh:
            with closing(self._farm.stream(self._run, fresh, self._relay())) as runs:
                for index, run in runs:
                    self.rows = run.rows or self.rows
                    self.first_refusal = self.first_refusal or run.message
                    self._checkpoint.add(fresh[index], run.outcome, run.exact)
                    self._tally(fresh[index])
        for trial in trials:
            self._tally(trial)
        return [None if isinstance(known[t], str) else np.array(known[t]) for t in trials]

    @property
    def first_edition(self) -> bool:
        """Whether the runs are those of a checkpoint that the first edition of the search wrote."""
        return self._checkpoint.search < SEARCH

    def is_exact(self, point: Array) -> bool | None:
        """Whether the cells at a point that was run have no sampling error; None if not known."""
        return self._checkpoint.exact.get(Trial(_rounded(point)))

    def exact_cells(self, points: Sequence[Array]) -> list[Array | None]:
        """As `cells`, but `None` also where the model falls back on a simulation."""
        found = self.cells(points)
        simulated = [self.is_exact(point) is False for point in points]
        self.passed_over += sum(simulated)
        return [None if out else cells for cells, out in zip(found, simulated, strict=True)]

    def exact_fits(self) -> list[Best]:
        """Every point asked for so far that has a solution and is not known to be simulated."""
        points = (np.array(trial.point) for trial in self._seen if not trial.draw)
        fits = (self._fit(point) for point in points if self.is_exact(point) is not False)
        return [fit for fit in fits if fit]

    def repeats(self, point: Array, draws: Sequence[int]) -> Array:
        """The cells under those draws that have a solution; shape (draws, cells)."""
        solved = [each for each in self.cells([point], draws) if each is not None]
        return np.array(solved).reshape(len(solved), len(self.rows))

    def like_data(self, point: Array) -> Array:
        """The cells in simulated samples the size of the data, where that is known."""
        return self.repeats(
            point, range(-self.plan.section.samples if self.plan.data_size else 0, 0)
        )

    def residuals(self, points: Sequence[Array], *, exact: bool = False) -> list[Array | None]:
        """The weighted errors R (cells − targets) at each point. Updates the best point so far.

        With `exact`, a point that is simulated counts as one with no solution.
        """
        before = self.best
        try:
            found = self.exact_cells(points) if exact else self.cells(points)
        finally:  # Points that finished before a Ctrl-C still count.
            for point in points:
                if not (exact and self.is_exact(point) is False):
                    self._update_best(point)
        if self.best and self.best is not before:
            self.improved(self.best)
        return [None if cells is None else self.errors(cells) for cells in found]

    def errors(self, cells: Array) -> Array:
        return self.root @ (cells - self.plan.targets.values)

    def _fit(self, point: Array) -> Best | None:
        trial = Trial(_rounded(point))
        outcome = self._checkpoint.outcomes.get(trial, "")
        if isinstance(outcome, str):
            return None
        cells = np.array(outcome)
        return Best(np.array(trial.point), cells, float(np.sum(self.errors(cells) ** 2)))

    def _update_best(self, point: Array) -> None:
        fit = self._fit(point)
        if fit and (not self.best or fit.objective < self.best.objective):
            self.best = fit

    def _tally(self, trial: Trial) -> None:
        if trial not in self._seen:
            self._seen[trial] = None
            self.count += 1
            self.refused += isinstance(self._checkpoint.outcomes[trial], str)

    def _relay(self) -> Monitor:
        """A monitor that reports progress through the whole stage, not through the farm's batch."""

        def progress(_fraction: float, _step: str) -> None:
            done = (self.count - self._stage_start) / self._stage_length
            self._monitor.progress(min(done, 0.99), self._stage)

        return replace(self._monitor, progress=progress)
