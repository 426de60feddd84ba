"""The matched cohort over the cycle: Figure 3 and section IV.B.5."""

from functools import partial
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.charts import Chart, series, shaded, spans_where
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import NUMBER

from ..simulation.cohort import MATURITIES, Cohorts
from ..simulation.design import Design, Run
from ..simulation.statistics import correlation, mean, quantile
from .cohort import cohorts, sample
from .common import design_note, if_blank, policy_notes

SPREAD_YEARS = 10
CORRELATIONS = (
    (
        "spread",
        f"{SPREAD_YEARS}-year spread",
        f"the survivors' mean {SPREAD_YEARS}-year spread with a boom indicator",
    ),
    ("default", "Annual defaults", "the annual default rate with the share of the year in a boom"),
)
EXTREMES = (("min", "lowest", 0.0), ("max", "highest", 1.0))


class History(NamedTuple):
    """One cohort along one path. Values are NaN once every firm has defaulted."""

    boom: Array
    spreads: Array
    """The survivors' mean spread, by (step, maturity)."""
    default_rate: Array
    """The share of the firms alive at the start of each year that default during it."""

    @property
    def correlations(self) -> tuple[float, float]:
        boom_share = self.boom.reshape(len(self.default_rate), -1).mean(axis=1)
        spread = self.spreads[:, MATURITIES.index(SPREAD_YEARS)]
        return correlation(spread, self.boom), correlation(self.default_rate, boom_share)


def _history(simulator: Cohorts, targets: Array, run: Run) -> History:
    followed = simulator.follow(run, simulator.match(run, targets), run.design.years)
    per_year = run.design.steps_per_year
    alive = np.concatenate([[len(targets)], followed.survivors[per_year - 1 :: per_year]])
    rate = 1 - alive[1:] / np.where(alive[:-1] > 0, alive[:-1], np.nan)
    return History(followed.state.astype(float), followed.spreads, rate)


def history(job: Job) -> Table:
    target, design = job.once(sample), Design.of(job.values)
    simulate = partial(_history, job.once(cohorts), target.leverage)
    report = partial(job.report, step="Following cohorts")
    found = np.array(design.each_economy(lambda run: simulate(run).correlations, report))
    rows, values = [], []
    for (key, label, words), each in zip(CORRELATIONS, found.T, strict=True):
        definition = f"over economies of the correlation of {words}."
        rows.append(Row(key, f"{label} with boom", NUMBER, f"The mean {definition}"))
        values.append(mean(each))
        for end, word, level in EXTREMES:
            rows.append(Row(f"{key}_{end}", f"{label}, {word}", NUMBER, f"The {word} {definition}"))
            values.append(Simulated(quantile(each, level).value, np.nan))
    blank = "A correlation is blank where the state, the spread or the default rate does not vary."
    return Table(
        "Correlations of the cohort's credit risk with the cycle",
        tuple(rows),
        (MODEL, SE, PAPER, DATA),
        charts=_charts(simulate(design.run(0, partial(report, 1))), design),
        notes=(
            f"Each cohort is followed for {design.years} years. The extremes widen with the "
            "number of economies, and have no standard error.",
            *target.notes,
            design_note(design),
            *policy_notes(job),
        ),
        warnings=(*target.warnings, *if_blank([each.value for each in values], blank)),
    ).with_figures([[each] for each in values])


def _charts(first: History, design: Design) -> tuple[Chart, ...]:
    dates = np.arange(1, len(first.boom) + 1) / design.steps_per_year
    pairs = zip(MATURITIES, first.spreads.T, strict=True)
    spreads = (series(f"{years}-year", dates, 1e4 * spread) for years, spread in pairs)
    defaults = series("Default rate", np.arange(design.years) + 0.5, 100 * first.default_rate)
    charts = (
        Chart("Mean spread in the first economy", "Year", "bp", tuple(spreads)),
        Chart("Default rate in the first economy", "Year", "Annual rate, %", (defaults,)),
    )
    return shaded(charts, "Recession", spans_where(first.boom == 0, step=dates[0]))
