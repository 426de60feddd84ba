"""The calibrations by rating, with four, five and six targets: Tables 2.1 and 2.3 to 2.6."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP, Unit

from ..calibration import MATCH_TOLERANCE, RISK_NEUTRAL_REVERSIONS, Calibrator, Rating, ratings_from
from ..credit import default_curve, firm_bonds
from ..firm import Firm
from ..sixth_target import meet_six_targets
from .curves import PRINTED
from .progress import Outcomes, solve_each

Figures: TypeAlias = dict[str, float]
Calibrated: TypeAlias = Outcomes[Figures]

_COLUMNS = (
    Column("volatility", "Vol", PERCENT, "√θ: the asset volatility that gives the default rate."),
    Column("spread", "Spread", PERCENT_AS_BP, "The par coupon less that of a default-free bond."),
    PRINTED,
    Column("market", "Market", PERCENT_AS_BP, "The market spread, less any liquidity premium."),
    Column("share", "Share", Unit("%", 1), "The model's spread over the market's."),
    Column("pd_p", "Cum. default (P)", PERCENT, "Actual probability of default by maturity."),
    Column("pd_q", "Cum. default (Q)", PERCENT, "Risk-neutral probability of default by maturity."),
    Column("asset_premium", "Asset premium", PERCENT, "The annual premium (1 − L) πE + L πD."),
    Column("variance_premium", "λ", Unit("", 2), "The variance premium κ* − κ."),
    Column("risk_price", "k", Unit("", 2), "The price of variance risk, −λ/σ."),
    Column("mean_reversion", "κ", Unit("", 2), "The actual mean reversion of variance."),
    Column("ratio_3m", "Q/P 3 months", NUMBER, "Expected variance in three months, Q over P."),
    Column("ratio_1m", "Q/P 1 month", NUMBER, "Expected variance in a month, Q over P."),
    Column("ratio_long_run", "Q/P long run", NUMBER, "Long-run variance, Q over P: θ*/θ."),
    Column("equity_volatility", "Equity vol", PERCENT, "The model's volatility of equity."),
    Column("equity_target", "Target", PERCENT, "The target for the volatility of equity."),
    Column(
        "equity_miss", "Error", PERCENT, "Equity volatility less its target, in percentage points."
    ),
    Column("spread_miss", "Spread error", PERCENT_AS_BP, "The matched spread less the market's."),
)
COLUMNS = {column.key: column for column in _COLUMNS}
PREMIUM = ("variance_premium", "ratio_3m", "ratio_1m", "ratio_long_run", "risk_price")
BARELY_REVERTING = 2 * RISK_NEUTRAL_REVERSIONS[0]
RATIO_NOTE = "Q/P are ratios of variances; the paper's text calls them ratios of volatilities."


def calibrate(
    job: Job,
    measure: Callable[[Calibrator], Figures],
    show: Callable[[Calibrated], None] = lambda _: None,
) -> Calibrated:
    """Every rating's figures by column key."""
    ratings = {rating.name: rating for rating in ratings_from(job.values)}
    return solve_each(
        job,
        "Calibrating",
        ratings,
        lambda rating, report_progress: measure(Calibrator(rating, report_progress)),
        show,
    )


def by_rating(found: Calibrated, key: str, names: tuple[str, ...] = ()) -> Array:
    """One figure of each rating, or of each named one; NaN for a rating that has none."""
    return np.array(
        [found.results.get(name, {}).get(key, math.nan) for name in names or found.names]
    )


def four_target_figures(calibrator: Calibrator) -> Figures:
    return _figures(calibrator, calibrator.four_targets())


def _five_target_figures(calibrator: Calibrator) -> Figures:
    return _figures(calibrator, calibrator.five_targets())


def _six_target_figures(calibrator: Calibrator) -> Figures:
    firm, target = meet_six_targets(calibrator), calibrator.rating.equity_volatility
    volatility = calibrator.equity_volatility(firm)
    return _figures(calibrator, firm) | {
        "equity_volatility": 100 * volatility,
        "equity_target": 100 * target,
        "equity_miss": 100 * (volatility - target),
    }


def _figures(calibrator: Calibrator, firm: Firm) -> Figures:
    rating, sigma = calibrator.rating, firm.vol_of_variance
    curve = default_curve(firm, firm.risk_neutral, rating.years)
    bonds, matched = firm_bonds(firm, curve), calibrator.spread(firm)
    return {
        "volatility": 100 * firm.volatility,
        "spread": 100 * bonds.true[-1],
        "printed": 100 * bonds.printed[-1],
        "market": 100 * rating.spread,
        "share": 100 * max(matched, 0.0) / rating.spread,
        "spread_miss": 100 * (matched - rating.spread),
        "pd_p": 100 * calibrator.default_probability(firm),
        "pd_q": 100 * curve[-1],
        "asset_premium": 100 * firm.asset_premium,
        "variance_premium": firm.variance_premium,
        "risk_price": -firm.variance_premium / sigma if sigma else math.nan,
        "mean_reversion": firm.mean_reversion,
        "ratio_1m": firm.variance_ratio(1 / 12),
        "ratio_3m": firm.variance_ratio(1 / 4),
        "ratio_long_run": firm.variance_ratio(math.inf),
    }


def calibration(job: Job) -> Table:
    keys = ("volatility", "spread", "printed", "market", "share", "pd_p", "pd_q", "asset_premium")
    table = _table(
        job, "four", four_target_figures, keys, ("Spreads", "spread", "printed", "market")
    )
    if all(job.values.numbers("targets.spread")):
        return table
    blank = "Market and Share are blank where the targets give no spread."
    return replace(table, warnings=(*table.warnings, blank))


def five_targets(job: Job) -> Table:
    keys = ("volatility", *PREMIUM, "spread", "printed", "market", "pd_p", "pd_q")
    chart = ("Expected variance", "ratio_1m", "ratio_3m", "ratio_long_run")
    table = _table(job, "five", _five_target_figures, keys, chart)
    return replace(table, notes=(*table.notes, RATIO_NOTE))


def six_targets(job: Job) -> Table:
    equity = ("equity_volatility", "equity_target")
    keys = (*equity, "equity_miss", "spread_miss", "pd_p", "volatility", "mean_reversion", *PREMIUM)
    table = _table(job, "six", _six_target_figures, keys, ("Volatility", *equity, "volatility"))
    warnings = (*table.warnings, *_target_warnings(table, ratings_from(job.values)))
    return replace(table, notes=(*table.notes, RATIO_NOTE), warnings=warnings)


def _target_warnings(table: Table, ratings: list[Rating]) -> Iterator[str]:
    def missed(rating: Rating) -> bool:
        equity = table.cell(rating.name, "equity_miss") / 100 / rating.equity_volatility
        spread = table.cell(rating.name, "spread_miss") / 100 / rating.spread
        return not math.isnan(spread) and not (
            abs(equity) <= MATCH_TOLERANCE and abs(spread) <= MATCH_TOLERANCE
        )

    if names := [rating.name for rating in ratings if missed(rating)]:
        yield (
            f"No solution meets all six targets of {', '.join(names)}. Their rows give the "
            "nearest fit and its errors; equity volatility is blank where equity is worthless."
        )
    reversions = {
        each.name: sum(table.cell(each.name, key) for key in ("mean_reversion", "variance_premium"))
        for each in ratings
    }
    if names := [name for name, reversion in reversions.items() if reversion < BARELY_REVERTING]:
        yield (
            f"For {', '.join(names)} the risk-neutral variance barely reverts, and the search "
            "stopped there: Q/P long run means little."
        )


def _table(
    job: Job,
    count: str,
    measure: Callable[[Calibrator], Figures],
    keys: tuple[str, ...],
    chart: tuple[str, ...],
) -> Table:
    """`chart` is a title followed by the keys of its bars."""
    years = job.values.integer("calibration.maturity")
    matched = "printed" if job.values.text("calibration.convention") == "printed" else "true"

    def table(found: Calibrated) -> Table:
        return Table(
            f"Calibration to {count} targets, {years}-year bonds",
            tuple(map(_row, ratings_from(job.values))),
            tuple(COLUMNS[key] for key in keys),
            np.column_stack([by_rating(found, key) for key in keys]),
            (_chart(found, *chart),),
            row_title="Rating",
            notes=(f"The {matched} spread is the one compared with the market's.",),
            warnings=found.warnings,
        )

    found = calibrate(job, measure, lambda so_far: job.monitor.partial(table(so_far)))
    found.require_any("No rating can be calibrated.")
    return table(found)


def _row(rating: Rating) -> Row:
    firm = rating.firm
    definition = (
        f"Leverage {firm.leverage:.1%}, equity premium {firm.equity_premium:.2%}, "
        f"{rating.years}-year default rate {100 * rating.default_probability:.4g}%."
    )
    return Row(rating.name, rating.name, help=definition)


def _chart(found: Calibrated, title: str, *keys: str) -> Chart:
    unit = COLUMNS[keys[0]].unit or NUMBER
    drawn = tuple(bars(COLUMNS[key].label, unit.scale * by_rating(found, key)) for key in keys)
    return Chart(title, "Rating", unit.shown or "Ratio", drawn, kind="bar", categories=found.names)
