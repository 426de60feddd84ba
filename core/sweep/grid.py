"""Sweeping one or two parameters over a grid."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext

from crisislab.core.engine.job import Job, Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError, NoSolutionError, Problem
from crisislab.core.farm import Farm
from crisislab.core.results.cells import Cell, cells_of
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import distinct_labels

from .axes import Axis, axis_values
from .layout import Layout, Scale
from .points import Point, Reading, read_points
from .resuming import kept_points

MOST_NUMBERS = 500_000
"""This limit on points × cells allows fifty results over the largest grid."""


def sweep(
    scenario: Scenario,
    axes: Sequence[Axis | str],
    cells: Sequence[Cell | str] = (),
    *,
    farm: Farm | None = None,
    monitor: Monitor | None = None,
    resume: bool = False,
) -> Result:
    """Cells of the results at every point of one or two axes (`KEY=FROM:TO:POINTS`).

    A table's name stands for all its cells, and no cells for the model's first table. One axis
    gives the table `sweep`; two give a grid for each cell, under the cell's name. The monitor
    gets the first table as it fills in. A point with no solution is blank, and `warnings` say why.
    Without a farm, the points run in local processes. With `resume`, a sweep that is cut short
    keeps its finished points, and the same call goes on from those.
    """
    monitor = monitor or Monitor()
    axes = [axes] if isinstance(axes, str) else axes
    cells = [cells] if isinstance(cells, str) else cells
    ranges = [Axis.parse(axis) if isinstance(axis, str) else axis for axis in axes]
    values = axis_values(scenario, ranges)
    # Varying a seed implies a simulation, and the scenario that the result records must say so.
    signs = {
        key for each in scenario.declaration.parameters if each.implied for key in each.implied[1]
    }
    scenario = scenario.with_overrides({key: scenario.get(key) for key in signs & values.keys()})
    labels = distinct_labels(scenario.fields())
    scales = tuple(Scale(scenario.find(key), labels[key], values[key]) for key in values)
    wanted = [str(cell) for cell in cells] or [scenario.declaration.outputs[0].name]
    names = [scenario.declaration.output(text.partition(".")[0]).name for text in wanted]
    samples = _sample_tables(scenario, Layout(scales, ()).points, names, monitor)
    chosen = _expand(wanted, samples)
    layout = Layout(scales, tuple(cell.as_row(samples[cell.table]) for cell in chosen))
    if len(chosen) * len(layout.points) > MOST_NUMBERS:
        message = f"{len(chosen):,} cells at {len(layout.points):,} points are too many numbers."
        raise InputError(
            Problem(message, fix=f"The limit is {MOST_NUMBERS:,}: choose fewer cells.")
        )

    def draw(so_far: Mapping[int, Reading]) -> Table:
        return layout.tables(so_far, 1)[0]

    points = layout.points
    with kept_points(scenario, chosen, points) if resume else nullcontext(None) as known:
        readings = read_points(scenario, chosen, points, farm, monitor, draw, readings=known)
    tables = layout.tables(readings)
    if all(reading.reason for reading in readings.values()):
        raise _no_point(tables[0].warnings[0])
    recipe = {"command": "sweep", "vary": [str(axis) for axis in ranges], "cells": wanted}
    return Result(scenario, {table.name: table for table in tables}, recipe=recipe)


def _sample_tables(
    scenario: Scenario, points: Iterable[Point], names: Sequence[str], monitor: Monitor
) -> dict[str, Table]:
    """The tables of the scenario or, if it has no solution, of the first point that has one.

    They give the labels, catch a misspelt cell early, and leave compiled code for the workers.
    """
    causes = []
    for point in itertools.chain([{}], points):
        try:
            job = Job(scenario.with_overrides(point), monitor.without_partials())
            return {name: job.table(name) for name in names}
        except NoSolutionError as error:
            causes.append(str(error))
        except InputError:
            if not point:
                raise
    raise _no_point(causes[0])


def _no_point(cause: str) -> NoSolutionError:
    return NoSolutionError("no-point-solved", f"No point of the sweep has a solution. {cause}")


def _expand(wanted: Iterable[str], samples: Mapping[str, Table]) -> list[Cell]:
    groups = ((Cell.parse(text),) if "." in text else cells_of(samples[text]) for text in wanted)
    return list(dict.fromkeys(itertools.chain.from_iterable(groups)))
