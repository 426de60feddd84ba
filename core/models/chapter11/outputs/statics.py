"""Comparative statics: Figures 1.1 to 1.4 and 1.6, Table B.1 C and D, and risk shifting.

Every firm is solved again at each value of the parameter, which heads a column.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER

from ..firms import Firms
from .common import BLANK_PAIR, FIRMS_NOTE, SHORT_STATES, firms_of
from .measures import (
    APR_VIOLATION,
    BEST,
    COUPON_NOTE,
    NO_FLOOR,
    PLAIN,
    SWAP,
    SWAP_SPREAD,
    VOLUNTARY,
    VS_LELAND,
    Measure,
    always_boom,
    versus,
)

GAIN, CONFLICT, NET = versus(BEST, PLAIN), versus(VOLUNTARY, BEST), versus(VOLUNTARY, PLAIN)
ONE_STATE = always_boom(NET, "value_one_state_vs_leland", "One state/Leland: value")


@dataclass(frozen=True)
class Axis:
    """A parameter, the values that it takes, and how to set it."""

    label: str
    prefix: str
    """Each column's key is this prefix followed by 100 times the parameter's value."""
    symbol: str
    points: tuple[float, ...]
    move: Callable[[Firms, float], Firms]

    @property
    def columns(self) -> tuple[Column, ...]:
        return tuple(
            Column(
                f"{self.prefix}_{100 * x:03.0f}",
                f"{self.symbol}={x:g}",
                help=f"{self.label}: {x:g}.",
            )
            for x in self.points
        )


def _setting(key: str) -> Callable[[Firms, float], Firms]:
    return lambda firms, x: firms.changed({key: x})


def grace_period(job: Job) -> Table:
    points = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0)
    axis = Axis("Grace period, years", "d", "d", points, _setting("chapter11.grace_period"))
    charts = {
        "Firm value": (GAIN, CONFLICT, NET),
        "Equity": _both_steps("equity"),
        "Bond yield": _both_steps("yield"),
        "Default boundary": _both_steps("boundary"),
        "Firm value against Leland (1994)": (VS_LELAND, ONE_STATE),
    }
    return _table(job, "The firms compared, by grace period", axis, charts)


def eis(job: Job) -> Table:
    points = (0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0)
    axis = Axis("EIS", "eis", "ψ", points, _setting("preferences.eis"))
    no_floor = always_boom(
        versus(NO_FLOOR, PLAIN), "value_no_floor_vs_leland", "No floor/Leland: value"
    )
    charts = {
        "Firm value": (GAIN, CONFLICT, NET),
        "Equity": _both_steps("equity"),
        "The creditors' floor, in one state": (ONE_STATE, no_floor),
        "Spread with a swap": (SWAP_SPREAD,),
    }
    return _table(job, "The firms compared, by EIS", axis, charts)


def distress_cost(job: Job) -> Table:
    def move(firms: Firms, cost: float) -> Firms:
        return firms.with_recession("chapter11.distress_cost", cost)

    points = (0.01, 0.03, 0.05, 0.07, 0.09, 0.11)
    return _cost_table(job, Axis("Distress cost in recession", "cost", "ω", points, move))


def liquidation_cost(job: Job) -> Table:
    def move(firms: Firms, cost: float) -> Firms:
        return firms.with_recession("firm.recovery", 1 - cost)

    points = (0.1, 0.2, 0.3, 0.4, 0.5)
    return _cost_table(job, Axis("Liquidation cost in recession", "cost", "1−α", points, move))


def risk_shifting(job: Job) -> Table:
    points = (1.0, 1.2, 1.5, 2.0)
    axis = Axis(
        "Volatility multiple after filing",
        "shift",
        "σa/σb",
        points,
        _setting("chapter11.risk_shift"),
    )
    charts = {
        "Firm value": (CONFLICT, NET, versus(NO_FLOOR, BEST)),
        "Equity": (versus(VOLUNTARY, BEST, "equity"),),
        "Default boundary": (versus(VOLUNTARY, BEST, "boundary"),),
        "Violation of absolute priority": (APR_VIOLATION,),
    }
    table = _table(job, "Risk shifting after a filing", axis, charts)
    note = (
        "The first-best firm keeps its volatility. Risk shifting lowers the value of debt at "
        "filing, so the creditors' floor can force a later filing, which raises firm value."
    )
    return replace(table, notes=(*table.notes, note))


def swap(job: Job) -> Table:
    points = (0.0, 0.25, 0.5, 0.75, 1.0)
    axis = Axis(
        "Shareholders' bargaining power", "power", "ζ", points, _setting("swap.bargaining_power")
    )
    boundary = Row("swap_boundary", "Swap boundary", NUMBER, "Earnings / coupon at the swap.")
    charts = {
        "Firm value": (versus(SWAP, BEST), versus(SWAP, PLAIN)),
        "Spread": (
            SWAP_SPREAD,
            always_boom(SWAP_SPREAD, "swap_spread_one_state", "Swap spread, one state"),
        ),
        "Boundary": (Measure(boundary, lambda firms: firms.swap.boundary),),
    }
    return _table(job, "A debt-equity swap, by bargaining power", axis, charts)


def _both_steps(quantity: str) -> tuple[Measure, ...]:
    """A quantity's change from the plain firm to the first best, and then to voluntary filing."""
    return versus(BEST, PLAIN, quantity), versus(VOLUNTARY, BEST, quantity)


def _cost_table(job: Job, axis: Axis) -> Table:
    charts = {
        "Firm value": (GAIN, CONFLICT, NET),
        "Violation of absolute priority": (APR_VIOLATION,),
    }
    return _table(job, f"The firms compared, by {axis.label.lower()}", axis, charts)


def _table(job: Job, title: str, axis: Axis, charts: Mapping[str, Sequence[Measure]]) -> Table:
    """A row for each measure and state, and a chart for each titled group of measures."""
    measures = [measure for group in charts.values() for measure in group]
    base, attempts = firms_of(job), Attempts()
    found = np.empty((len(measures), 2, len(axis.points)))
    for j, (x, column) in enumerate(zip(axis.points, axis.columns, strict=True)):
        for i, measure in enumerate(measures):
            job.report((j + i / len(measures)) / len(axis.points), f"Solving at {column.label}")
            compute = partial(measure.compute, axis.move(base, x))
            found[i, :, j] = attempts.attempt(compute, BLANK_PAIR, column.label)
    lines = {m: list(_lines(m, numbers)) for m, numbers in zip(measures, found, strict=True)}
    rows, _, numbers = zip(*(line for each in lines.values() for line in each), strict=True)
    drawn = tuple(
        Chart(
            heading,
            axis.label,
            (group[0].row.unit or NUMBER).shown,
            tuple(
                series(legend, axis.points, (row.unit or NUMBER).scale * y)
                for measure in group
                for row, legend, y in lines[measure]
            ),
        )
        for heading, group in charts.items()
    )
    notes = (FIRMS_NOTE, COUPON_NOTE)
    return Table(
        title, rows, axis.columns, np.array(numbers), drawn, notes=notes, warnings=attempts.warnings
    )


def _lines(measure: Measure, numbers: Array) -> Iterator[tuple[Row, str, Array]]:
    """Each state's row, legend and numbers."""
    row, legend = measure.row, measure.row.label.partition(":")[0]
    if measure.one_state:
        yield row, legend, numbers[1]
        return
    for state, short, line in zip(STATES, SHORT_STATES, numbers, strict=True):
        named = Row(
            f"{row.key}_{state}", f"{row.label}, {short}", row.unit, f"In a {state}. {row.help}"
        )
        yield named, f"{legend}, {short}", line
