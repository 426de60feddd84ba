"""Mean spreads as default turns idiosyncratic and as key parameters move: Figures 6 and 7."""

from dataclasses import replace
from itertools import product

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.sampling import BLANK
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT_AS_BP

from .sample import mean, sample, sample_note, sample_of, standard_deviation, step_warnings
from .view import Pricer, View

SHARES = (0, 5, *range(10, 101, 10))
"""These percentages of a rating's default intensity are made idiosyncratic."""
CHANGES = (-30, -15, 0, 15, 30)
"""Each parameter is changed by these percentages."""
VARIED = {
    "habit_sensitivity": "Habit α",
    "loss_sensitivity": "Loss αL",
    "disaster_size": "Disaster J",
}


def idiosyncratic(job: Job) -> Table:
    view, state, pricer = View.read(job.values), job.once(sample), Pricer()
    figures, name = [(BLANK, BLANK)] * len(SHARES), view.rating.name
    for done, share in enumerate(SHARES):
        job.report(done / len(SHARES), "Pricing bonds")
        rating = view.rating.with_idiosyncratic_share(share / 100)
        if rating.systematic <= view.economy.disaster_rate:
            ratios = rating.intensity_ratio(view.economy, state.surplus)
            figures[done] = mean(pricer.spread(view, rating, state)), mean(ratios)
    values = np.array([[each.value for each in line] for line in figures])
    too_risky = view.rating.intensity > view.economy.disaster_rate
    why = f"The first rows are blank: {name}'s systematic intensity would exceed the disaster rate."
    definition = "Risk-neutral over actual default intensity; blank if the rating never defaults."
    axis = "Idiosyncratic share, %"
    return Table(
        f"Idiosyncratic default of {name}",
        tuple(Row(f"share_{share}", f"{share}%") for share in SHARES),
        (
            Column("spread", "Spread", PERCENT_AS_BP, view.spread_help(view.rating)),
            Column("intensity_ratio", "Intensity Q/P", NUMBER, definition),
        ),
        charts=(
            Chart("Mean spread", axis, "bp", (series(name, SHARES, 100 * values[:, 0]),)),
            Chart("Mean intensity ratio", axis, "Q over P", (series(name, SHARES, values[:, 1]),)),
        ),
        row_title="Share",
        notes=("The total default intensity is held fixed.", sample_note(job)),
        warnings=(*[why] * too_risky, *pricer.warnings, *step_warnings(job)),
    ).with_figures(figures)


def sensitivity(job: Job) -> Table:
    view, pricer, warnings = View.read(job.values), Pricer(), []
    cases = list(product(VARIED, CHANGES))
    rows = tuple(_case_row(*case) for case in cases)
    figures = [(BLANK, BLANK)] * len(cases)
    for done, (name, change) in enumerate(cases):
        economy = view.economy._replace(**{name: getattr(view.economy, name) * (1 + change / 100)})
        state = sample_of(job, economy, done, len(cases)) if change else job.once(sample)
        try:
            gap = pricer.gap(replace(view, economy=economy), state)
            figures[done] = mean(gap), standard_deviation(gap)
        except NoSolutionError as error:
            warnings.append(f"{rows[done].label} has no solution. {error}")
    values = np.array([[each.value for each in line] for line in figures])
    columns = (
        Column("gap_mean", "Mean", PERCENT_AS_BP, view.gap_help),
        Column("gap_sd", "S.d.", PERCENT_AS_BP, "The standard deviation of that gap."),
    )
    charts = (
        Chart(
            f"{view.gap_label}: {column.label.lower()}",
            "Change in the parameter, %",
            "bp",
            tuple(map(series, VARIED.values(), [CHANGES] * len(VARIED), curves)),
        )
        for column, curves in zip(columns, 100 * values.T.reshape(2, len(VARIED), -1), strict=True)
    )
    return Table(
        f"Sensitivity of {view.gap_label}",
        rows,
        columns,
        charts=tuple(charts),
        notes=(sample_note(job),),
        warnings=(*warnings, *pricer.warnings, *step_warnings(job)),
    ).with_figures(figures)


def _case_row(name: str, change: int) -> Row:
    percent = 100 + change
    definition = f"With this parameter at {percent}% of its value, and the others unchanged."
    return Row(f"{name}_{percent}", f"{VARIED[name]} × {percent / 100:.2f}", help=definition)
