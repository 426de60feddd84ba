"""The voluntary firm averaged over states, across counterfactuals and for other models."""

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
            "coupon",
            "Coupon",
            Unit("", 4),
            "The coupon that maximises firm value, per unit of earnings.",
        ),
        lambda firms: firms.voluntary.optimum.coupon,
    ),
    Measure(
        Row(
            "boundary", "Boundary", Unit("", 4), "Ratio of earnings to coupon at default or filing."
        ),
        lambda firms: firms.voluntary.boundary,
    ),
    APR_VIOLATION,
    versus(BEST, PLAIN),
    versus(VOLUNTARY, BEST),
    versus(VOLUNTARY, PLAIN),
)
ROWS = (*credit.ROWS, *(measure.row for measure in MEASURES))
CHARTS = ("spread", "leverage", "pd_10y")


class _Averages(NamedTuple):
    numbers: Array
    warnings: tuple[str, ...]


def counterfactuals(job: Job) -> Table:
    results = across_counterfactuals(job, _averages)
    values = results.values(lambda each: each.numbers)
    names = tuple(column.label for column in results.columns)
    lines = {row.key: (row, line) for row, line in zip(ROWS, values, strict=True)}
    return Table(
        "Counterfactuals",
        ROWS,
        results.columns,
        values,
        tuple(_chart(*lines[key], names) for key in CHARTS),
        notes=("Every firm is solved again in each counterfactual.", FIRMS_NOTE, COUPON_NOTE),
        warnings=results.warnings_with(lambda each: each.warnings),
    )


def comparable(job: Job) -> Table:
    firms = firms_of(job)
    policy, issue = firms.voluntary, firms.voluntary.optimum
    found, x = average_credit(policy, issue, MATURITIES), 1 / issue.coupon
    premium = claim_returns(firms.economy, x, policy.equity(x)).premium[OWN] @ firms.economy.weights
    where = "at issue with the optimal coupon, averaged over the two states."
    figures = {
        f"pd_{years}y": Defined(100 * pd, f"Actual probability of filing or default, {where}")
        for years, pd in zip(MATURITIES, found.actual, strict=True)
    }
    figures |= {
        "spread_perpetual": Defined(
            100 * float(found.spread), f"Consol yield less the risk-free perpetuity yield, {where}"
        ),
        "q_over_p": Defined(
            float(found.risk_adjustment[MATURITIES.index(5)]),
            f"Ratio of the risk-neutral to the actual default probability, each {where}",
        ),
        "leverage": Defined(100 * float(found.leverage), f"Debt as a share of firm value, {where}"),
        "equity_premium": Defined(100 * float(premium), f"Instantaneous levered premium, {where}"),
    }
    table = comparable_table(figures)
    return replace(table, warnings=credit.rare_default_warning(table.values))


def _averages(job: Job) -> _Averages:
    firms, attempts = firms_of(job), Attempts()
    found = credit.figures(average_credit(firms.voluntary, firms.voluntary.optimum))
    states = [
        attempts.attempt(partial(m.compute, firms), BLANK_PAIR, m.row.label) for m in MEASURES
    ]
    numbers = np.concatenate([found, np.array(states) @ firms.economy.weights])
    return _Averages(numbers, (*credit.rare_default_warning(found), *attempts.warnings))


def _chart(row: Row, numbers: Array, names: tuple[str, ...]) -> Chart:
    unit = row.unit or Unit()
    drawn = (bars(row.label, unit.scale * numbers),)
    return Chart(row.label, "", unit.shown, drawn, kind="bar", categories=names)
