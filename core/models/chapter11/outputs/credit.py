"""Table 1.4: default, spreads and leverage with and without Chapter 11."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import DATA, Column, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP, Unit

from ..credit import HORIZONS, Credit, credit_at
from ..policy import Issue, Policy
from .common import WITH, WITHOUT, by_state, firms_of, negative_equity

YEARS = np.arange(1, 16)
"""The charts show these horizons, in years."""
IN_TABLE = np.searchsorted(YEARS, HORIZONS)

ROWS = (
    *(
        Row(
            f"pd_{t}y",
            f"Default (P), {t}-year",
            Unit("%", 3),
            f"Actual probability of defaulting or filing within {t} years.",
        )
        for t in HORIZONS
    ),
    *(
        Row(
            f"q_over_p_{t}y",
            f"Risk adj. (Q/P), {t}-year",
            Unit("", 2),
            f"Ratio of the risk-neutral to the actual default probability within {t} years.",
        )
        for t in HORIZONS
    ),
    Row(
        "spread",
        "Spread, perpetual",
        PERCENT_AS_BP,
        "Yield of the consol less that of a risk-free perpetuity.",
    ),
    Row(
        "leverage", "Leverage", PERCENT, "Market value of debt as a share of firm value, at issue."
    ),
)


def credit(job: Job) -> Table:
    title = "Credit at the optimal coupon, by state at issue"
    table = _table(title, by_state(WITH, WITHOUT), job.once(_at_optimum))
    return replace(table, warnings=(*table.warnings, *negative_equity(firms_of(job))))


def average(job: Job) -> Table:
    weights = firms_of(job).economy.weights
    found = [each.averaged(weights) for each in job.once(_at_optimum)]
    table = _table("Credit at the optimal coupon, averaged over states", (WITH, WITHOUT), found)
    note = (
        f"Recession has weight {weights[0]:.3f}, its long-run share of time. The risk adjustment "
        "is the ratio of the averaged probabilities."
    )
    return replace(table, columns=(*table.columns, replace(DATA, of=WITH.key)), notes=(note,))


def same_coupon(job: Job) -> Table:
    firms = firms_of(job)
    coupon = np.full(2, firms.voluntary.optimum.coupon[1])
    found = [_term_structure(each, each.issue(coupon)) for each in (firms.voluntary, firms.plain)]
    table = _table("Credit at a common coupon, by state", by_state(WITH, WITHOUT), found)
    note = f"The coupon is {coupon[0]:.4f} times earnings, the Ch. 11 firm's optimum in a boom."
    return replace(table, notes=(note,))


def figures(found: Credit) -> Array:
    """The values of `ROWS`, along the first axis, given credit risk at `HORIZONS`."""
    percents = (100 * found.spread, 100 * found.leverage)
    return np.array([*(100 * found.actual), *found.risk_adjustment, *percents])


def rare_default_warning(numbers: Array) -> tuple[str, ...]:
    """A warning that explains blank risk adjustments, if there are any."""
    why = "A risk adjustment is blank where default is too rare for the ratio to be measured."
    return (why,) if np.isnan(numbers).any() else ()


def _at_optimum(job: Job) -> list[Credit]:
    firms = firms_of(job)
    return [_term_structure(each, each.optimum) for each in (firms.voluntary, firms.plain)]


def _term_structure(policy: Policy, issue: Issue) -> Credit:
    return credit_at(policy, issue, YEARS)


def _table(title: str, columns: tuple[Column, ...], found: list[Credit]) -> Table:
    """One column for each firm, or for each firm and state."""
    shown = (c._replace(actual=c.actual[IN_TABLE], neutral=c.neutral[IN_TABLE]) for c in found)
    values = np.column_stack([figures(each) for each in shown])

    def chart(heading: str, unit: str, curves: list[Array]) -> Chart:
        return column_chart(heading, "Years", unit, YEARS, columns, np.column_stack(curves))

    charts = (
        chart("Actual default probability", "%", [100 * each.actual for each in found]),
        chart("Risk adjustment", "Risk-neutral / actual", [c.risk_adjustment for c in found]),
    )
    return Table(title, ROWS, columns, values, charts, warnings=rare_default_warning(values))
