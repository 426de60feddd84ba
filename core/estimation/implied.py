"""What a fit to the market's curves implies: some cells, with their ranges over near-best fits."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import InputError, NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.least_squares import jacobian
from crisislab.core.numerics.secant_least_squares import EXACT_STEP
from crisislab.core.results.cells import Cell
from crisislab.core.results.tables import Column, Table

from .plan import Plan

COLUMNS = (
    Column("near_low", "From", help="The lowest over the fits that are nearly as good."),
    Column("near_high", "To", help="The highest over the fits that are nearly as good."),
    Column("estimate", "Best fit"),
)
QUOTE_RANGES = (
    "A day's curves identify these only weakly: quote the range, not the best fit. It covers the "
    "near-best fits that the search found within its bounds, so the true range is at least as wide."
)


def _cells(plan: Plan) -> list[Cell]:
    fit = plan.scenario.declaration.curve_fit
    return [Cell.parse(name) for name in fit.implied] if fit and plan.section.curves else []


def _values(plan: Plan, point: Array) -> Array | None:
    try:
        job = Job(plan.scenario_at(point))
        return np.array([cell.value(job.table(cell.table)) for cell in _cells(plan)])
    except (InputError, NoSolutionError):
        return None


def gradients(plan: Plan, point: Array) -> Array | None:
    """Of each implied cell, so that the search for near-best fits can stretch its range."""
    if not _cells(plan) or (here := _values(plan, point)) is None:
        return None
    slopes = jacobian(lambda at: [_values(plan, x) for x in at], point, here, plan.box, EXACT_STEP)
    return np.nan_to_num(slopes)


def implied_table(plan: Plan, points: Array) -> Table | None:
    """The first point is the best fit."""
    if not _cells(plan):
        return None
    job = Job(plan.scenario_at(points[0]))
    rows = tuple(cell.as_row(job.table(cell.table)) for cell in _cells(plan))
    values = np.array([each for point in points if (each := _values(plan, point)) is not None])
    return Table(
        "What the market implies",
        rows,
        COLUMNS,
        np.column_stack((np.fmin.reduce(values), np.fmax.reduce(values), values[0])),
        help="Risk-neutral figures of the fitted economy.",
        notes=(QUOTE_RANGES,),
        name="implied",
    )
