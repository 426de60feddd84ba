"""The voluntary firm, averaged over the cycle, beside other worlds and other models."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.counterfactuals import across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.models.twostate.returns import claim_returns
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.comparable import MATURITIES, Defined, comparable_table
from crisislab.core.results.tables import Row, Table
from crisislab.core.spec.units import Unit

from ..credit import average_credit
from . import credit
from .common import BLANK_PAIR, FIRMS_NOTE, firms_of
from .measures import APR_VIOLATION, BEST, COUPON_NOTE, PLAIN, VOLUNTARY, Measure, versus

MEASURES = (
    Measure(
        Row(
            "coupon", "Coupon", Unit("", 4), "The coupon that maximises firm value, over earnings."
        ),
        lambda firms: firms.voluntary.optimum.coupon,
    ),
    Measure(
        Row("boundary", "Boundary", Unit("", 4), "Earnings over coupon at default or filing."),
        lambda firms: firms.voluntary.boundary,
    ),
    APR_VIOLATION,
    versus(BEST, PLAIN),
    versus(VOLUNTARY, BEST),
    versus(VOLUNTARY, PLAIN),
)
ROWS = (*credit.ROWS, *(measure.row for measure in MEASURES))
CHARTS = ("spread", "leverage", "pd_10y")


class World(NamedTuple):
    numbers: Array
    warnings: tuple[str, ...]


def counterfactuals(job: Job) -> Table:
    worlds = across_counterfactuals(job, _world)
    values = worlds.values(lambda world: world.numbers)
    names = tuple(column.label for column in worlds.columns)
    lines = {row.key: (row, line) for row, line in zip(ROWS, values, strict=True)}
    return Table(
        "Counterfactuals",
        ROWS,
        worlds.columns,
        values,
        tuple(_chart(*lines[key], names) for key in CHARTS),
        notes=("Every firm is solved again in each world.", FIRMS_NOTE, COUPON_NOTE),
        warnings=worlds.warnings_with(lambda world: world.warnings),
    )


def comparable(job: Job) -> Table:
    firms = firms_of(job)
    policy, issue = firms.voluntary, firms.voluntary.optimum
    found, x = average_credit(policy, issue, MATURITIES), 1 / issue.coupon
    premium = claim_returns(firms.economy, x, policy.equity(x)).premium[OWN] @ firms.economy.weights
    where = "at issue with the optimal coupon, averaged over the two states."
    figures = {
        f"pd_{years}y": Defined(100 * chance, f"Actual chance of filing or default, {where}")
        for years, chance in zip(MATURITIES, found.actual, strict=True)
    }
    figures |= {
        "spread_perpetual": Defined(
            100 * float(found.spread), f"Consol's yield over a safe perpetuity's, {where}"
        ),
        "q_over_p": Defined(
            float(found.risk_adjustment[MATURITIES.index(5)]),
            f"Ratio of the chances of filing or default, each {where}",
        ),
        "leverage": Defined(100 * float(found.leverage), f"Debt over debt plus equity, {where}"),
        "equity_premium": Defined(100 * float(premium), f"Instantaneous levered premium, {where}"),
    }
    table = comparable_table(figures)
    return replace(table, warnings=credit.too_rare(table.values))


def _world(job: Job) -> World:
    firms, attempts = firms_of(job), Attempts()
    found = credit.figures(average_credit(firms.voluntary, firms.voluntary.optimum))
    states = [
        attempts.attempt(partial(m.compute, firms), BLANK_PAIR, m.row.label) for m in MEASURES
    ]
    numbers = np.concatenate([found, np.array(states) @ firms.economy.weights])
    return World(numbers, (*credit.too_rare(found), *attempts.warnings))


def _chart(row: Row, numbers: Array, names: tuple[str, ...]) -> Chart:
    unit = row.unit or Unit()
    drawn = (bars(row.label, unit.scale * numbers),)
    return Chart(row.label, "", unit.shown, drawn, kind="bar", categories=names)
