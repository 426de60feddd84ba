"""Mean spreads against maturity: Figure 4."""

import math
from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.tables import Column, Table
from crisislab.core.spec.units import PERCENT

from ..economy import State
from .by_surplus import spread_columns
from .sample import mean, sample, sample_note, step_warnings
from .view import Pricer, View

MATURITIES = (*range(1, 11), 15, 20, 30)
CHARTED = (1, 2, 3, 5, 7, 10)
"""The chart covers the same maturities as Figure 4 of the paper."""
CHARTED_YEARS = 2500
"""A chart uses this many years of each chain, which leaves an error of a fraction of 1 bp."""
RISKLESS = Column("riskless", "Yield", PERCENT, "The mean yield of the default-free bond.")


def term_structure(job: Job) -> Table:
    view, state, pricer = View.read(job.values), job.once(sample), Pricer()
    columns = (*spread_columns(view), RISKLESS)
    figures, warnings = [[BLANK] * len(columns)] * len(MATURITIES), []
    for done, years in enumerate(MATURITIES):
        job.report(done / len(MATURITIES), "Pricing bonds")
        try:
            figures[done] = _means(replace(view, maturity=years), state, pricer)
        except NoSolutionError as error:
            warnings.append(f"{error} That row and those below it are blank.")
            break
    values = np.array([[each.value for each in line] for line in figures])
    spreads, riskless = 100 * values[:, :-1], values[:, -1:]
    charts = (
        column_chart("Mean spreads", "Years", "bp", MATURITIES, columns[:-1], spreads),
        column_chart("Mean default-free yield", "Years", "%", MATURITIES, (RISKLESS,), riskless),
    )
    return Table(
        "Mean spreads by maturity",
        maturity_rows(MATURITIES),
        columns,
        charts=charts,
        row_title="Maturity",
        notes=(sample_note(job),),
        warnings=(*warnings, *pricer.warnings, *step_warnings(job)),
    ).with_figures(figures)


def gap_curve(job: Job) -> tuple[tuple[int, ...], list[float]]:
    """Maturities, and the mean gap at each in bp, to the precision of a chart."""
    view = View.read(job.values)
    state = State(*(each[:, :CHARTED_YEARS] for each in job.once(sample)))

    def gap(years: int) -> float:
        try:
            return 100 * mean(Pricer().gap(replace(view, maturity=years), state)).value
        except NoSolutionError:
            return math.nan

    return CHARTED, [gap(years) for years in CHARTED]


def _means(view: View, state: State, pricer: Pricer) -> list[Simulated]:
    spreads = {each: pricer.spread(view, each, state) for each in view.ratings}
    gap = spreads[view.rating] - spreads.get(view.reference, 0.0)
    riskless = 100 * view.bonds.riskless_yield(state)
    return [mean(each) for each in (*spreads.values(), gap, riskless)]
