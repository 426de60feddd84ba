"""Reading cells at many points of parameter space, where some points have no solution."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, nullcontext
from functools import partial
from typing import NamedTuple, TypeAlias

from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError, NoSolutionError
from crisislab.core.farm import Farm, open_farm, task_monitor
from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.cells import Cell
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario

Point: TypeAlias = Mapping[str, float]
"""A point is a set of overrides, by dotted key."""

REDRAW = 0.1
"""Partial tables are at least this many seconds apart, so that drawing does not slow a sweep."""


class Reading(NamedTuple):
    """The cells' numbers at one point, or the reason that there are none."""

    values: tuple[float, ...]
    reason: str = ""
    """A short name for the cause of a gap."""
    remarks: tuple[str, ...] = ()
    """That cause in words, or else the warnings of the point's tables."""
    errors: tuple[float, ...] = ()
    """The sampling error of each value, or NaN; none at a gap."""
    figures: tuple[Simulated, ...] = ()
    """If asked for, the values with the batches that pair them with those of other points."""


def read_point(
    scenario: Scenario, cells: Sequence[Cell], point: Point, *, paired: bool = False
) -> Reading:
    blank = (math.nan,) * len(cells)
    try:
        job = Job(scenario.with_overrides(point), task_monitor())
        tables = {cell.table: job.table(cell.table) for cell in cells}
    except NoSolutionError as error:
        return Reading(blank, error.reason, (error.message,))
    except InputError as error:  # A rule that ties several keys together.
        return Reading(blank, "invalid", (error.problems[0].message,))
    except (ArithmeticError, ValueError) as error:  # One such point must not cost the others.
        return Reading(blank, "numerical-failure", (f"The computation failed: {error}.",))
    warnings = tuple(warning for table in tables.values() for warning in table.warnings)
    figures = [_figure(cell, tables[cell.table]) for cell in cells]
    values, errors, _ = zip(*figures, strict=True)
    return Reading(values, "", warnings, errors, tuple(figures) if paired else ())


def _figure(cell: Cell, table: Table) -> Simulated:
    try:
        return cell.figure(table)
    except InputError:  # The table has other rows at this point.
        return BLANK


def read_points(
    scenario: Scenario,
    cells: Sequence[Cell],
    points: Sequence[Point],
    farm: Farm | None,
    monitor: Monitor,
    draw: Callable[[Mapping[int, Reading]], Table],
    *,
    paired: bool = False,
    readings: dict[int, Reading] | None = None,
) -> dict[int, Reading]:
    """The reading at each point, by index. The monitor gets `draw` of those so far.

    `readings` has any that are known already, and gets the others as they arrive.
    """
    readings = {} if readings is None else readings
    monitor.partial(draw(readings))
    due, left = 0.0, [index for index in range(len(points)) if index not in readings]
    read = partial(read_point, scenario, tuple(cells), paired=paired)
    with nullcontext(farm) if farm else open_farm() as workers:
        workers.use_files(scenario.data_paths)
        items, step = [points[index] for index in left], f"Running {len(left):,} points"
        with closing(workers.stream(read, items, monitor, step)) as stream:
            for place, reading in stream:
                readings[left[place]] = reading
                if (start := time.monotonic()) >= due:
                    monitor.partial(draw(readings))
                    due = start + max(REDRAW, 10 * (time.monotonic() - start))
    return readings


def remarks(readings: Iterable[tuple[str, Reading]]) -> tuple[str, ...]:
    """One warning for each reason that points have no solution, and one for all other warnings."""
    groups: dict[str, list[tuple[str, Reading]]] = {}
    for place, reading in readings:
        if reading.remarks:
            groups.setdefault(reading.reason, []).append((place, reading))
    return tuple(_remark(reason, group) for reason, group in groups.items())


def _remark(reason: str, group: list[tuple[str, Reading]]) -> str:
    (place, reading), more = group[0], len(group) - 1
    what = f"No solution ({reason})" if reason else "A warning"
    text = " ".join(reading.remarks)
    if not more:
        return f"{what} at {place}: {text}"
    return f"{what} at {more + 1} points. The first is {place}: {text}"
