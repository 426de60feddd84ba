"""The portfolio along the user's stress path."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.defaults import simulate
from crisislab.core.models.crisis.portfolio.paths import Paths
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.sampling import side_by_side, stack_ratio, stacked
from crisislab.core.results.charts import Chart, series, shaded
from crisislab.core.results.tables import Column, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from ..crisis_paths import crisis_spans, month_rows, stress_script
from .common import book_warnings, matching_note, simulated_note, spread_notes, with_errors

FEWER_PATHS = 10
"""With the states given, a tenth of the paths is as precise as all of them are otherwise."""
FEWEST_PATHS, MOST_PATHS = 200, 20_000
BAND = (10, 90)
COLUMNS = with_errors(
    Column("loss", "Loss", PERCENT, "The mean loss so far, in percent of the portfolio."),
    Column("defaulted", "Defaulted", PERCENT, "The mean weight of the firms that have defaulted."),
    Column("cds", "CDS", PERCENT_AS_BP, "The weighted mean five-year rate of the survivors."),
    *(Column(f"loss_p{n}", f"Loss p{n}", PERCENT, "A percentile over the paths.") for n in BAND),
)


def portfolio_stress(job: Job) -> Table:
    book, (script, told) = job.once(steps.book), stress_script(job)
    usual = steps.experiment(job, book, "actual")
    count = int(np.clip(usual.paths // FEWER_PATHS, FEWEST_PATHS, MOST_PATHS))
    experiment = replace(usual, months=len(script), script=script, paths=count)
    marks = book.cds_marks()

    def work(paths: Paths, places: IntArray) -> Array:
        lost, defaulted, _, marked = simulate(experiment.rules, paths, places, marks)
        means = [each.mean(axis=0) for each in (lost, defaulted, marked, 1 - defaulted)]
        return np.vstack((means, np.percentile(lost, BAND, axis=0)))

    lost, defaulted, marked, alive, *band = stacked(
        np.mean(experiment.by_batch(work), axis=1)
    ).swapaxes(0, 1)
    alive[0, alive[0] < 1e-12] = 0
    cds = stack_ratio(marked, alive)
    cds[0] += job.values.number("credit.non_credit_spread")
    stack = 100 * side_by_side([lost, defaulted, cds, *band])
    months, (loss, _, rate, low, high) = np.arange(-1, len(script)), stack[0].T
    mean = series(f"Mean, {BAND[0]}-{BAND[1]}%", months, loss, band=(low, high))
    charts = (
        Chart("Loss so far", "Month", "%", (mean,)),
        Chart("Survivors' 5-year CDS", "Month", "bp", (series("Mean", months, 100 * rate),)),
    )
    table = Table(
        "The portfolio on the stress path",
        month_rows(len(script)),
        COLUMNS,
        charts=shaded(charts, "Crisis", crisis_spans(job, script)),
        row_title="Month",
        notes=(
            f"Month −1 is today. {told}",
            simulated_note(job, count),
            matching_note(job),
            *spread_notes(job),
        ),
        warnings=book_warnings(job, book),
    )
    return table.with_sampling(stack)
