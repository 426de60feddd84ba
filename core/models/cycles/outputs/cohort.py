"""The matched cohort: Table III, panel C, and Figures 1 and 2."""

from functools import partial
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.charts import Chart, Series, series
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import PERCENT

from ..credit import default_claims
from ..parameters import COHORT_PATHS, TARGET_YEARS
from ..simulation.cohort import MATURITIES, Cohort, Cohorts
from ..simulation.design import Design, Run
from ..simulation.grid import own_state
from ..simulation.sample import Sample, target_sample
from ..simulation.statistics import mean, quantile
from ..steps import DYNAMIC
from .common import (
    CLAIM_ROWS,
    SPREAD,
    UNRESOLVED,
    at_maturity,
    claim_figures,
    design_note,
    if_blank,
    policy_notes,
)

POOR_MATCH = 0.01
"""A warning is given if matched firms miss their target leverage by more than this on average."""
LEVERAGE_BINS = np.linspace(0, 1, 21)
EARNINGS_BINS = np.linspace(0, 3.5, 36)

LEVERAGE = Row("leverage", "Leverage", PERCENT, "Mean quasi-market leverage on the matching date.")
REALISED = Row(
    "realised",
    "Realised defaults",
    PERCENT,
    "Share of the cohort that defaults by the horizon, averaged over paths.",
)
QUANTILES = {
    level: Row(
        f"q{percent}", label, PERCENT, f"The {percent}% quantile of realised defaults across paths."
    )
    for level, percent, label in (
        (0.25, 25, "Lower quartile"),
        (0.5, 50, "Median"),
        (0.75, 75, "Upper quartile"),
    )
}
EACH_MATURITY = (SPREAD, *CLAIM_ROWS, REALISED, *QUANTILES.values())


class Matched(NamedTuple):
    """One economy's cohort; stacked over economies, each field gains a first axis."""

    leverage: Array
    """The mean leverage, and the mean absolute distance from the targets."""
    priced: Array
    """The mean over firms of the spread and of each of `CLAIM_ROWS`: (figure, maturity)."""
    realised: Array
    """The share that defaults, in percent: (path, maturity)."""
    leverage_counts: Array
    earnings_counts: Array
    """The histogram of earnings on the matching date and at each maturity: (date, bin)."""


def sample(job: Job) -> Sample:
    return target_sample(job.values)


def cohorts(job: Job) -> Cohorts:
    return Cohorts.of(job.once(DYNAMIC.firm))


def cohort(job: Job) -> Table:
    target, design, simulator = job.once(sample), Design.of(job.values), job.once(cohorts)
    claims = default_claims(simulator.firm, TARGET_YEARS, simulator.grid.centres).in_any_state()
    simulate = partial(_match, simulator, own_state(claim_figures(claims)), target.leverage)
    each = design.each_economy(simulate, partial(job.report, step="Simulating cohorts"))
    found = Matched(*(np.array(field) for field in zip(*each, strict=True)))
    values = [mean(100 * found.leverage[:, 0])]
    for index in range(len(TARGET_YEARS)):
        values += _estimates(found.priced[..., index], found.realised[..., index])
    return Table(
        "Credit risk of the matched cohort",
        (LEVERAGE, *(at_maturity(row, years) for years in TARGET_YEARS for row in EACH_MATURITY)),
        (MODEL, SE, PAPER, DATA),
        charts=_charts(found, target),
        notes=(
            *target.notes,
            "Prices and probabilities are means over firms. "
            f"Each cohort is followed along {COHORT_PATHS} paths.",
            design_note(design),
            *policy_notes(job),
        ),
        warnings=(
            *target.warnings,
            *_match_warning(found.leverage[:, 1].mean()),
            *if_blank([each.value for each in values], UNRESOLVED),
        ),
    ).with_figures([[each] for each in values])


def _match(simulator: Cohorts, claims: Array, targets: Array, run: Run) -> Matched:
    start = simulator.match(run, targets)
    leverage, counts = (
        simulator.leverage(start),
        np.zeros((len(TARGET_YEARS) + 1, len(EARNINGS_BINS) - 1)),
    )
    counts[0] = _counts(simulator.earnings(start), EARNINGS_BINS)
    realised = np.empty((COHORT_PATHS, len(TARGET_YEARS)))
    for path in range(COHORT_PATHS):
        now = start
        for index, years in enumerate(np.diff([0, *TARGET_YEARS])):
            now = simulator.follow(run, now, years).last
            realised[path, index] = 100 * np.isnan(now.y).mean()
            counts[index + 1] += _counts(simulator.earnings(now), EARNINGS_BINS)
    fit = np.array([leverage.mean(), np.abs(leverage - targets).mean()])
    priced = _priced(simulator, claims, start)
    return Matched(fit, priced, realised, _counts(leverage, LEVERAGE_BINS), counts)


def _priced(simulator: Cohorts, claims: Array, firms: Cohort) -> Array:
    cells = simulator.grid.cells(firms.state, firms.y)
    maturities = [MATURITIES.index(years) for years in TARGET_YEARS]
    spreads = 100 * simulator.spreads[firms.issued, :, firms.state, cells][:, maturities].mean(
        axis=0
    )
    means = np.ma.masked_invalid(claims[:, :, firms.state, cells]).mean(axis=-1)
    return np.vstack([spreads, np.ma.filled(means, np.nan)])


def _estimates(priced: Array, realised: Array) -> list[Simulated]:
    quantiles = (quantile(realised, level) for level in QUANTILES)
    return [*map(mean, priced.T), mean(realised.mean(axis=1)), *quantiles]


def _match_warning(distance: float) -> tuple[str, ...]:
    if distance <= POOR_MATCH:
        return ()
    return (
        f"The matched firms miss their target leverage by {100 * distance:.1f} percentage points "
        "on average: the simulated economy has too few firms at those ratios.",
    )


def _counts(numbers: Array, bins: Array) -> Array:
    """A histogram whose last bin takes everything beyond it too."""
    return np.histogram(np.minimum(numbers, bins[-1]), bins)[0].astype(float)


def _shares(label: str, counts: Array, bins: Array) -> Series:
    return series(label, (bins[1:] + bins[:-1]) / 2, 100 * counts / max(counts.sum(), 1))


def _charts(found: Matched, target: Sample) -> tuple[Chart, ...]:
    leverage = (
        _shares("Target", _counts(target.leverage, LEVERAGE_BINS), 100 * LEVERAGE_BINS),
        _shares("Matched", found.leverage_counts.sum(axis=0), 100 * LEVERAGE_BINS),
    )
    dates = ("When matched", *(f"After {years} years" for years in TARGET_YEARS))
    pairs = zip(dates, found.earnings_counts.sum(axis=0), strict=True)
    earnings = tuple(_shares(date, counts, EARNINGS_BINS) for date, counts in pairs)
    return (
        Chart(
            "Survivors' earnings",
            "Earnings relative to the last issue",
            "Share of firms, %",
            earnings,
        ),
        Chart("Quasi-market leverage", "Leverage, %", "Share of firms, %", leverage),
    )
