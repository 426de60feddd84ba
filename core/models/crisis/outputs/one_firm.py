"""One firm, given its leverage and the state: its credit, its equity and its options."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import MODEL, Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from ..economy import MONTHS
from ..portfolio import steps
from ..portfolio.matching import Match
from ..portfolio.positions import Positions
from ..pricing.credit import BENCHMARK_MATURITY, MEASURES
from ..pricing.options import AT_THE_MONEY, MONEYNESS, SKEW_STRIKE
from ..pricing.returns import excess_return_moments
from .common import MATURITIES, MONEYNESS_AXIS, STRIKES_HELP, YEARS, moneyness_rows, state_columns
from .portfolio.common import KIND_COLUMNS, SHOWN_YEARS, matching_note, spread_notes

SMILE_ROWS = (
    Row("skew", "IV skew", PERCENT, "Implied volatility at −1 s.d. less that at the money."),
    *(
        Row(f"iv_{row.key}", f"IV, {row.label.lower()}", PERCENT, f"One month. {STRIKES_HELP}")
        for row in moneyness_rows(PERCENT)
    ),
)
FIRM_ROWS = (
    Row("coverage", "Coverage", NUMBER, "κ: earnings over coupon."),
    Row("market_leverage", "Market leverage", PERCENT, "Debt over debt plus equity."),
    Row("expected_return", "Expected excess return", PERCENT, "Next month's, on equity, times 12."),
    Row("volatility", "Volatility", PERCENT, "Annualised s.d. of next month's equity return."),
    Row("cds", "5-year CDS", PERCENT_AS_BP, "The five-year CDS rate."),
    *SMILE_ROWS,
)
STATE_ROWS = (
    Row("leverage", "Leverage", PERCENT, "Book debt over book debt plus market equity."),
    Row("equity_lost", "Equity lost", PERCENT, "The fall in shareholders' wealth from today."),
    Row("volatility", "Volatility", PERCENT, "Annualised s.d. of next month's equity return."),
    Row("pd_p", "5-year PD", PERCENT, "The actual probability of default within five years."),
    *(Row(f"cds_{n}y", f"{n}-year CDS", PERCENT_AS_BP, "The CDS rate.") for n in SHOWN_YEARS),
    Row(
        "cds_same_leverage",
        "5-year CDS at today's leverage",
        PERCENT_AS_BP,
        "The rate of another firm of this kind, which has today's leverage in that state.",
    ),
    *SMILE_ROWS,
)
SAME_FIRM = "Each column changes the state at once, and keeps the firm's earnings and debt."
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
    match: Match
    firm: Positions
    notes: tuple[str, ...]


def quoted(job: Job) -> Quoted:
    match, found = steps.quoted(job)
    names, matcher = found.credit.firm.states, steps.reference(job).once(steps.matcher)
    leverage, cds, volatility = map(job.values.number, steps.QUOTE_KEYS.values())
    figures = [f"Quasi-market leverage of {leverage:.1%}"]
    figures += [f"equity volatility of {volatility:.1%}"] if volatility else []
    figures += [f"a five-year CDS rate of {1e4 * cds:,.1f} bp"] if cds else []
    description = (
        f"{' and '.join(figures)} in the {names[found.state]} state; debt last issued in "
        f"the {names[matcher.issued]} state. The quote section sets these."
    )
    kept = (matching_note(job),) if steps.reference(job) is not job else ()
    return Quoted(match, found, (description, *kept, *spread_notes(job)))


def _live(job: Job) -> Quoted:
    found = job.once(quoted)
    if found.firm.defaults[0]:
        message = "The firm, as it was matched, defaults at once at these values."
        raise NoSolutionError("no-such-firm", message)
    return found


def _rates(job: Job, firms: Positions, months: Sequence[int]) -> Array:
    return firms.cds(months)[0] + job.values.number("credit.non_credit_spread")


def firm(job: Job) -> Table:
    match, found, notes = _live(job)
    claims, point = found.credit.claims, found.points
    debt, equity = (claims.per_coupon(claim, point)[0] for claim in (claims.debt, claims.equity))
    smile = found.smile()[0]
    rates = [
        debt / (debt + equity),
        MONTHS * excess_return_moments(claims, point)[0, 0],
        found.volatility()[0],
        _rates(job, found, [BENCHMARK_MATURITY])[0],
        smile[SKEW_STRIKE] - smile[AT_THE_MONEY],
        *smile,
    ]
    chart = column_chart(
        "The firm's smile", MONEYNESS_AXIS, "Annual %", MONEYNESS, (MODEL,), 100 * smile[:, None]
    )
    rows: tuple[Row, ...] = FIRM_ROWS
    values = np.r_[np.exp(point.x), 100 * np.array(rates)]
    if job.values["quote.cds"] or job.values["quote.equity_volatility"]:
        rows += tuple(Row(each.key, each.label, each.unit, each.help) for each in KIND_COLUMNS)
        values = np.r_[values, match.kind]
    charts = (chart, firm_credit(job).charts[0])
    notes += (*_in_a_crisis(job, found), ANNUAL)
    return Table("One firm", rows, (MODEL,), values, charts, notes=notes)


def _in_a_crisis(job: Job, found: Positions) -> tuple[str, ...]:
    chain = found.credit.firm.economy.chain
    if chain.crises[found.state]:
        return ("This firm has that leverage in the crisis. firm_states shows it in other states.",)
    rate = _rates(job, found.moved_to(chain.onset), [BENCHMARK_MATURITY])[0]
    fate = "defaults at once" if np.isnan(rate) else f"pays {1e4 * rate:,.1f} bp"
    return (f"If a crisis begins, this same firm {fate}: see firm_states.",)


def firm_states(job: Job) -> Table:
    (_, found, notes), columns = _live(job), state_columns(job)
    moved = [found.moved_to(state) for state in range(len(columns))]
    curves = 100 * np.column_stack([_rates(job, each, MATURITIES) for each in moved])
    smiles = 100 * np.column_stack([each.smile()[0] for each in moved])
    figures = [
        [
            each.leverage()[0],
            1 - each.wealth()[0] / found.wealth()[0],
            each.volatility()[0],
            each.default_probability("actual", [BENCHMARK_MATURITY])[0, 0],
        ]
        for each in moved
    ]
    alike = [
        _rates(job, each.with_leverage(found.leverage()), [BENCHMARK_MATURITY]) for each in moved
    ]
    values = np.vstack(
        (
            100 * np.transpose(figures),
            curves[np.array(SHOWN_YEARS) - 1],
            100 * np.hstack(alike),
            smiles[SKEW_STRIKE] - smiles[AT_THE_MONEY],
            smiles,
        )
    )
    events = (
        f"In the {column.key} state it {'defaults' if each.defaults[0] else 'issues debt'} at once."
        for column, each in zip(columns, moved, strict=True)
        if each.defaults[0] or each.issues[0]
    )
    charts = (
        column_chart("The same firm's CDS curve", "Years", "bp", YEARS, columns, 100 * curves),
        column_chart("Its smile", MONEYNESS_AXIS, "Annual %", MONEYNESS, columns, smiles),
    )
    notes += (SAME_FIRM, *events, "Volatilities and CDS rates are annual.")
    return Table("The same firm in every state", STATE_ROWS, columns, values, charts, notes=notes)


def firm_credit(job: Job) -> Table:
    _, found, notes = _live(job)
    values = 100 * np.column_stack(
        (
            _rates(job, found, MATURITIES),
            *(found.default_probability(m, MATURITIES)[0] for m in MEASURES),
            *(found.loss_rate(m, MATURITIES)[0] for m in MEASURES),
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
        notes=(*notes, "A loss rate is blank where default is almost impossible."),
    )


def surface(job: Job) -> Table:
    from ..pricing.surface import long_puts  # It loads scipy.interpolate, which nothing else needs.

    _, found, notes = _live(job)
    claims, point = found.credit.claims, found.points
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
        notes=(*notes, "A cell is blank where the option has almost no time value."),
    )
