"""One firm, given its leverage and the state: its credit, its equity and its options."""

from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.results.tables import MODEL, Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..capital_structure.mesh import Points
from ..economy import MONTHS
from ..portfolio.matching import coverage_at, leverage_range, usual_issue_state
from ..pricing.credit import BENCHMARK_MATURITY, MEASURES
from ..pricing.options import AT_THE_MONEY, MONEYNESS, SKEW_STRIKE, equity_smile
from ..pricing.returns import excess_return_moments
from .common import MATURITIES, MONEYNESS_AXIS, STRIKES_HELP, YEARS, moneyness_rows

FIRM_ROWS = (
    Row("coverage", "Coverage", NUMBER, "κ: earnings over coupon."),
    Row("market_leverage", "Market leverage", PERCENT, "Debt over debt plus equity."),
    Row("expected_return", "Expected excess return", PERCENT, "Next month's, on equity, times 12."),
    Row("volatility", "Volatility", PERCENT, "Annualised s.d. of next month's equity return."),
    Row("cds", "5-year CDS", PERCENT_AS_BP, "The five-year CDS rate."),
    Row("skew", "IV skew", PERCENT, "Implied volatility at −1 s.d. less that at the money."),
    *(
        Row(f"iv_{row.key}", f"IV, {row.label.lower()}", PERCENT, f"One month. {STRIKES_HELP}")
        for row in moneyness_rows(PERCENT)
    ),
)
ANNUAL = "The return, the volatilities and the CDS rate are annual."
CURVE_COLUMNS = (
    Column("cds", "CDS", PERCENT_AS_BP, "The CDS rate."),
    Column("pd_p", "PD P", PERCENT, "The actual probability of default by then."),
    Column("pd_q", "PD Q", PERCENT, "The risk-neutral probability of default by then."),
    Column("lgd_p", "LGD P", PERCENT, "The mean actual loss on face value, given default by then."),
    Column("lgd_q", "LGD Q", PERCENT, "The same, risk-neutral."),
)
SURFACE_MONTHS = (1, 3, 6, 12)
SURFACE_STRIKES = np.arange(70, 131, 5)
"""Strikes, in percent of the share price."""
SURFACE_TIME_VALUE = 1e-6
"""With less time value than this share of the forward, the recursion's error would dominate."""


class Quoted(NamedTuple):
    firm: Points
    issued: int
    description: str


def quoted(job: Job) -> Quoted:
    solution, leverage = job.once(pipeline.solution), job.values.number("quote.leverage")
    names = solution.claims.firm.states
    state = names.index(job.values.text("quote.state") or names[0])
    issued = names.index(job.values.text("quote.issued_in") or names[usual_issue_state(solution)])
    x = coverage_at(solution.claims, np.array([leverage]), state, issued)
    if np.isnan(x[0]):
        low, high = leverage_range(solution.claims, state, issued)
        message = (
            f"No firm has leverage of {leverage:.1%} in the {names[state]} state: below {low:.1%} "
            f"it issues debt, and above {high:.2%} it defaults. Change quote.leverage."
        )
        raise NoSolutionError("no-such-firm", message)
    description = (
        f"Quasi-market leverage of {leverage:.1%} in the {names[state]} state; debt last issued in "
        f"the {names[issued]} state. The quote section sets these."
    )
    return Quoted(Points(x, np.array([state])), issued, description)


def firm(job: Job) -> Table:
    prices, (point, issued, description) = job.once(pipeline.prices), job.once(quoted)
    claims = prices.claims
    debt, equity = (claims.per_coupon(claim, point)[0] for claim in (claims.debt, claims.equity))
    mean, square = excess_return_moments(claims, point)[0]
    smile = equity_smile(claims, point)[0]
    rates = [
        debt / (debt + equity),
        MONTHS * mean,
        np.sqrt(MONTHS * (square - mean**2)),
        prices.credit.cds(point, [BENCHMARK_MATURITY])[issued, 0, 0],
        smile[SKEW_STRIKE] - smile[AT_THE_MONEY],
        *smile,
    ]
    chart = column_chart(
        "The firm's smile", MONEYNESS_AXIS, "Annual %", MONEYNESS, (MODEL,), 100 * smile[:, None]
    )
    values = np.r_[np.exp(point.x), 100 * np.array(rates)]
    charts = (chart, firm_credit(job).charts[0])
    return Table("One firm", FIRM_ROWS, (MODEL,), values, charts, notes=(description, ANNUAL))


def firm_credit(job: Job) -> Table:
    credit, (point, issued, description) = job.once(pipeline.prices).credit, job.once(quoted)
    values = 100 * np.column_stack(
        (
            credit.cds(point, MATURITIES)[issued, 0],
            *(credit.default_probability(m, point, MATURITIES)[0] for m in MEASURES),
            *(credit.loss_rate(m, point, MATURITIES, cumulative=True)[issued, 0] for m in MEASURES),
        )
    )
    return Table(
        "One firm's credit",
        maturity_rows(YEARS),
        CURVE_COLUMNS,
        values,
        (
            column_chart(
                "The firm's CDS curve", "Years", "bp", YEARS, CURVE_COLUMNS[:1], 100 * values[:, :1]
            ),
            column_chart(
                "Default probability", "Years", "%", YEARS, CURVE_COLUMNS[1:3], values[:, 1:3]
            ),
            column_chart(
                "Loss given default", "Years", "%", YEARS, CURVE_COLUMNS[3:], values[:, 3:]
            ),
        ),
        row_title="Maturity",
        notes=(description, "A loss rate is blank where default is almost impossible."),
    )


def surface(job: Job) -> Table:
    from ..pricing.surface import long_puts  # It loads scipy.interpolate, which nothing else needs.

    claims, (point, _, description) = job.once(pipeline.solution).claims, job.once(quoted)
    strikes = claims.per_coupon(claims.equity, point) * SURFACE_STRIKES / 100
    volatilities = []
    for month, puts in enumerate(long_puts(claims, point, strikes, SURFACE_MONTHS[-1]), start=1):
        job.report(month / SURFACE_MONTHS[-1], "Pricing options")
        if month in SURFACE_MONTHS:
            volatilities.append(
                puts.implied_volatility(strikes[None], month, SURFACE_TIME_VALUE)[0]
            )
    columns = tuple(Column(f"{months}m", f"{months}-month") for months in SURFACE_MONTHS)
    values = 100 * np.column_stack(volatilities)
    axis = "Strike, % of the share price"
    return Table(
        "One firm's implied-volatility surface",
        tuple(
            Row(f"strike_{percent}", f"{percent}% of price", PERCENT) for percent in SURFACE_STRIKES
        ),
        columns,
        values,
        (column_chart("Implied volatility", axis, "Annual %", SURFACE_STRIKES, columns, values),),
        row_title="Strike",
        notes=(description, "A cell is blank where the option has almost no time value."),
    )
