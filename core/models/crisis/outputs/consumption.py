"""Consumption and its crises: Table 1 and Figure 3. Neither needs prices."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import stacked
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, Unit

from ..economy import MONTHS, Chain, read_chain
from ..parameters.economy import CRISIS_STATES
from ..sample.history import draw_history
from ..sample.spells import Spells

LENGTH = Unit("months", 1)
GROWTH = "annual growth in log consumption, summed over each year's months, in the sample."
ROWS = (
    Row("mean", "Growth, mean", PERCENT, f"Mean of {GROWTH}"),
    Row("sd", "Growth, s.d.", PERCENT, f"Standard deviation of {GROWTH}"),
    Row("skewness", "Growth, skewness", NUMBER, f"Skewness of {GROWTH}"),
    Row("kurtosis", "Growth, kurtosis", NUMBER, f"Kurtosis (3 if normal) of {GROWTH}"),
    Row("ac1", "Growth, autocorrelation", NUMBER, f"First-order autocorrelation of {GROWTH}"),
    Row("sample_crisis_share", "Sample in crisis", Unit("%", 3), "Its share of crisis months."),
    Row("crisis_share", "Long run in crisis", PERCENT, "The chain's share of crisis months."),
    Row("crisis_months", "Crisis length, mean", LENGTH, "The mean spell in the crisis states."),
    Row("crisis_fall", "Crisis decline, mean", PERCENT, "Peak-to-trough decline of consumption."),
    Row("crisis_vol", "Crisis volatility", PERCENT, "Annual volatility of consumption growth."),
)
BATCHES = 20
FEWEST_YEARS = 5
"""A sample or a batch needs this many years for its higher moments to mean anything."""
LONGER_THAN = (1, 2, 4, 8, 16)
"""Lengths of a crisis, in years."""
DEEPER_THAN = (2, 5, 10, 20, 40)
"""Declines of consumption, in percent."""


def annual_growth(monthly: Array) -> Array:
    """Log growth of yearly totals, from whole years of monthly log growth."""
    within = monthly.reshape(-1, MONTHS).cumsum(axis=1)
    totals = np.log(np.exp(within).sum(axis=1))
    return within[:-1, -1] + np.diff(totals)


def growth_moments(growth: Array) -> Array:
    if len(growth) < FEWEST_YEARS:
        return np.full(5, np.nan)
    z = (growth - growth.mean()) / growth.std()
    shape = (z**3).mean(), (z**4).mean(), (z[1:] * z[:-1]).mean()
    return np.array([100 * growth.mean(), 100 * growth.std(), *shape])


def _crisis_moments(chain: Chain) -> list[float]:
    """Blank where a crisis never ends, or its expected end has no finite level."""
    spells = Spells(chain)
    return [
        100 * chain.shares[spells.states].sum(),
        spells.visits().sum(),
        100 * spells.mean_fall,
        100 * spells.mean_volatility * np.sqrt(MONTHS),
    ]


def _which_states(chain: Chain) -> tuple[str, ...]:
    if len(chain.states) <= 3 and chain.crises.sum() == 1:
        return ()
    return (f"A crisis is a spell in {Spells(chain).name}; {CRISIS_STATES} can name others.",)


def consumption(job: Job) -> Table:
    chain, history = read_chain(job.values), draw_history(job.values)
    growth = annual_growth(history.growth(chain)[history.burn_in - MONTHS :])
    in_crisis = 100.0 * chain.crises[history.states[history.burn_in + 1 :]]
    pieces = zip(np.array_split(growth, BATCHES), np.array_split(in_crisis, BATCHES), strict=True)
    batches = np.array([[*growth_moments(g), c.sum() / max(len(c), 1)] for g, c in pieces])
    stack = np.full((1 + BATCHES, len(ROWS)), np.nan)
    stack[:, : batches.shape[1]] = stacked(batches)
    stack[0] = [*growth_moments(growth), in_crisis.mean(), *_crisis_moments(chain)]
    density, edges = np.histogram(100 * growth, 40, density=True)
    line = series("Sample", (edges[1:] + edges[:-1]) / 2, density)
    chart = Chart("Annual consumption growth", "%", "Density", (line,))
    years, seed = job.values.integer("simulation.years"), job.values.integer("simulation.seed")
    note = f"The first six rows are simulated, over {years:,} years with seed {seed}."
    notes = (note, *_which_states(chain))
    table = Table("Consumption", ROWS, (MODEL, SE, PAPER, DATA), charts=(chart,), notes=notes)
    return table.with_sampling(stack)


def crisis_sizes(job: Job) -> Table:
    chain = read_chain(job.values)
    spells = Spells(chain)
    chances = spells.length_chances()

    def deeper_than(percents: Array) -> Array:
        return 100 * spells.growth_below(np.log1p(-percents / 100))

    rows = (
        Row("median_months", "Length, median", LENGTH, "Half of all crises are over by then."),
        *(Row(f"longer_{y}y", f"Longer than {MONTHS * y} months", PERCENT) for y in LONGER_THAN),
        *(Row(f"deeper_{p}", f"Decline over {p}%", PERCENT) for p in DEEPER_THAN),
    )
    median = 1 + np.searchsorted(chances.cumsum(), 0.5)
    longer = 100 * spells.longer_than(MONTHS * np.array(LONGER_THAN))
    years, falls = np.arange(21), np.arange(-5.0, 81.0)
    by_year = series("Model", years[1:], -100 * np.diff(spells.longer_than(MONTHS * years)))
    by_point = series("Model", falls[1:] - 0.5, -np.diff(deeper_than(falls)))
    return Table(
        "Length and depth of crises",
        rows,
        (MODEL, PAPER),
        np.r_[median, longer, deeper_than(np.array(DEEPER_THAN, float))],
        (
            Chart("Length of a crisis", "Year in which it ends", "% of crises", (by_year,)),
            Chart(
                "Depth of a crisis",
                "Decline in consumption, %",
                "Density, % of crises",
                (by_point,),
            ),
        ),
        notes=_which_states(chain),
    )
