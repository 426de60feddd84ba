"""The tables and charts against maturity."""

from functools import partial

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.comparable import MATURITIES
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, Unit

from ..economy import Economy
from ..firm import Firm
from ..passage import PROBABILITY_TOLERANCE, passage_probabilities
from ..pricing import Kernel, solve_kernel

YIELD_MATURITIES = (1, 2, 3, 5, 7, 10, 15, 20, 30)
PAPER_BELIEFS = {"belief_30": 0.3, "belief_90": 0.9}
"""Figure 3.6 of the paper shows the yield curve at these beliefs."""
YIELD = Unit("%", 3)
DEFAULT_COLUMNS = (
    Column("p", "Actual", PERCENT, "The investor's probability that earnings reach the barrier."),
    Column("q", "Risk-neutral", PERCENT, "The same under the risk-neutral measure."),
    Column(
        "q_over_p",
        "Q over P",
        NUMBER,
        "Ratio of the two; blank if the actual probability is below 0.01%.",
    ),
)
MIN_PROBABILITY = 5 * PROBABILITY_TOLERANCE
"""A smaller actual probability is too inaccurate to divide by."""


def yields(job: Job) -> Table:
    """Real zero-coupon yields, −ln(price)/maturity, at three beliefs."""
    kernel = solve_kernel(Economy.read(job.values))
    beliefs = {"on_view": job.values.number("view.belief"), **PAPER_BELIEFS}
    at = kernel.grid.at(np.array(list(beliefs.values())))
    logs = [-np.log(at @ kernel.zero_coupon(years)) / years for years in YIELD_MATURITIES]
    values = 100 * np.array([at @ kernel.short_rate, *logs])
    rows = (
        Row("0y", "Short rate", YIELD, "The instantaneous risk-free rate."),
        *maturity_rows(YIELD_MATURITIES),
    )
    columns = tuple(
        Column(key, f"π = {belief:.3g}", YIELD, f"The yield at a belief of {belief:g}.")
        for key, belief in beliefs.items()
    )
    chart = column_chart("Real yield curve", "Years", "%", (0, *YIELD_MATURITIES), columns, values)
    return Table("Real yields", rows, columns, values, (chart,), row_title="Maturity")


def defaults(job: Job) -> Table:
    kernel, firm = solve_kernel(Economy.read(job.values)), Firm.read(job.values)
    belief, years = job.values.number("view.belief"), np.array(MATURITIES, dtype=float)

    def under(measure: Kernel, name: str) -> Array:
        report = partial(job.report, step=f"{name} default")
        return passage_probabilities(measure, firm.stream, firm.distance, belief, years, report)

    actual, priced = under(kernel.without_risk_prices(), "Actual"), under(kernel, "Risk-neutral")
    ratio = priced / np.where(actual < MIN_PROBABILITY, np.nan, actual)
    values = np.column_stack([100 * actual, 100 * priced, ratio])
    chart = column_chart(
        "Default probability", "Years", "%", years, DEFAULT_COLUMNS[:2], values[:, :2]
    )
    unsettled = "Blank probabilities did not converge: the time of default is almost certain."
    return Table(
        f"Default probabilities at a belief of {belief:g}",
        maturity_rows(MATURITIES),
        DEFAULT_COLUMNS,
        values,
        (chart,),
        row_title="Horizon",
        warnings=(unsettled,) if np.isnan(actual + priced).any() else (),
    )
