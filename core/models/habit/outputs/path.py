"""One simulated history, with the defaults in a cohort of each rating: Figure 1."""

import math

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series, shaded, spans_where
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import COUNT, NUMBER

from ..bonds import Rating
from ..economy import Economy
from ..simulation import CHAINS, SampleDesign, model_shocks, state_path
from .rows import LOSS_COLUMN, SURPLUS_COLUMN
from .view import Pricer, View

COHORT = 1000
"""Each rating starts with this many firms. Those that default are not replaced."""


def path(job: Job) -> Table:
    view, design, pricer = View.read(job.values), SampleDesign.read(job.values), Pricer()
    economy, years = view.economy, np.arange(1.0, job.values.integer("simulation.path_years") + 1)
    # Separate streams, so that an edit of the disaster rate or the length keeps the other draws.
    calm, rare, firms = np.random.default_rng([design.seed, CHAINS]).spawn(3)
    step, shape = 1 / design.steps_per_year, (len(years), design.steps_per_year)
    normals, disasters = calm.standard_normal(shape), _disasters(economy, shape, rare)
    shocks = model_shocks(economy, step, normals.ravel(), disasters.ravel())
    state = state_path(economy, shocks, every=design.steps_per_year)
    growth = shocks.surprise.reshape(shape).sum(axis=1) + economy.expected_growth
    gap, counts = pricer.gap(view, state), disasters.sum(axis=1)
    curves = {
        view.gap_column: gap,
        Column("consumption", "ln C", NUMBER, "Log consumption, from 0."): np.cumsum(growth),
        SURPLUS_COLUMN: state.surplus,
        LOSS_COLUMN: 100 * state.loss,
    }
    defaults = {_column(each): _defaults(economy, each, counts, firms) for each in view.ratings}
    drawn = tuple(series(column.label, years, numbers) for column, numbers in defaults.items())
    charts = (
        *(time_chart(column, years, numbers) for column, numbers in curves.items()),
        Chart(f"Defaults among {COHORT:,} firms", "Year", "Firms", drawn),
    )
    columns = {
        **curves,
        Column("disasters", "Disasters", COUNT, "The number of disasters in the year."): counts,
        **defaults,
    }
    return Table(
        "A sample path",
        tuple(Row(f"year_{year:.0f}", f"{year:.0f}") for year in years),
        tuple(columns),
        np.column_stack(list(columns.values())),
        shaded(charts, "Year with a disaster", spans_where(counts > 0, start=0.5)),
        row_title="Year",
        notes=(
            "Simulated: one path from the means of γ and L, with no burn-in and no standard "
            "errors. Change simulation.seed for another.",
        ),
        warnings=pricer.warnings,
    )


def time_chart(column: Column, years: Array, numbers: Array) -> Chart:
    unit = column.unit or NUMBER
    curve = series(column.label, years, unit.scale * numbers)
    return Chart(column.label, "Year", unit.shown, (curve,))


def _column(rating: Rating) -> Column:
    definition = f"Defaults in the year, among the survivors of {COHORT:,} {rating.name} firms."
    return Column(f"defaults_{rating.name}", f"{rating.name} defaults", COUNT, definition)


def _disasters(economy: Economy, shape: tuple[int, int], random: np.random.Generator) -> Array:
    """Poisson counts, shape (years, steps): arrivals at a unit rate, thinned to the rate λ."""
    counts, year = np.zeros(shape), random.exponential()
    while year < shape[0]:
        counts.flat[int(year * shape[1])] += random.random() < economy.disaster_rate
        year += random.exponential()
    return counts


def _defaults(
    economy: Economy, rating: Rating, disasters: Array, random: np.random.Generator
) -> Array:
    """The number of defaults in a cohort in each year.

    A firm survives a year with n disasters with probability (1 − λs/λ)ⁿ exp(−λi).
    """
    struck = rating.systematic / economy.disaster_rate if rating.systematic else 0.0
    survival = np.cumprod((1 - struck) ** disasters * math.exp(-rating.idiosyncratic))
    gone = (random.random((COHORT, 1)) >= survival).sum(axis=0)
    return np.diff(gone, prepend=0).astype(float)
