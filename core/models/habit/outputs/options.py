"""The index-option skew against the surplus ratio and the size of disasters: Figures 8 and 9."""

import math
from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT

from ..economy import Economy, State
from ..options import implied_volatilities
from .by_surplus import LISTED, surplus_chart, surplus_rows, surplus_states
from .sample import mean, sample, sample_note, sample_of, step_warnings
from .view import Pricer, View

DEPTHS = (10, 8, 6)
"""A skew is the implied volatility this many percent out of the money, less that at the money.
These are the three measures in equation (27) of the paper.
"""
DISASTER_SIZES = (0, 3, 6, 9, 12, 15, 18, 21)
"""The sizes of disasters are percentage declines in consumption."""
SKEW = "Implied volatility of a one-month put struck {}% below the index, less that at the index."
MEAN_NODES, LEFT_TAIL = 100, 1e-5
"""A mean interpolates between this many surplus ratios, with this share of the sample below them.
"""
FAST_HABIT = 0.4
"""In trials with kασ up to this, puts were within 1% of a simulation; at 1.6, some were 9% low."""
NO_VOLATILITY = "Blank cells are puts too near their bounds to have an implied volatility."


def option_warnings(job: Job) -> tuple[str, ...]:
    economy = Economy.read(job.values)
    speed = economy.habit_reversion * economy.habit_sensitivity * economy.volatility
    why = (
        "Habit moves too fast for the option approximation: at high surplus ratios, deep "
        "out-of-the-money puts are too cheap, so skews are too low."
    )
    return (*step_warnings(job), *[why] * (speed > FAST_HABIT))


def skew_curves(economy: Economy, surplus: Array, depths: tuple[int, ...] = DEPTHS) -> Array:
    """The at-the-money volatility and then each skew, in percent: (columns, surplus ratios)."""
    moneyness = 1 - np.array([0, *depths]) / 100
    level, *others = 100 * implied_volatilities(economy, surplus, moneyness).T
    return np.array([level, *(other - level for other in others)])


def curve_means(
    economy: Economy, state: State, depths: tuple[int, ...] = DEPTHS
) -> list[Simulated]:
    """The means of `skew_curves` over a sample, from prices that span that sample."""
    logs = np.log(state.surplus)
    nodes = np.linspace(np.quantile(logs, LEFT_TAIL), logs.max(), MEAN_NODES)
    curves = skew_curves(economy, np.exp(nodes), depths)
    return [mean(np.interp(logs, nodes, curve)) for curve in curves]


def mean_skew(economy: Economy, state: State) -> Simulated:
    return curve_means(economy, state, DEPTHS[:1])[1]


def skews(job: Job) -> Table:
    view = View.read(job.values)
    economy, curves = view.economy, skew_curves(view.economy, surplus_states(view.economy).surplus)
    exact = ([Simulated(number) for number in line] for line in curves.T[LISTED])
    figures = [curve_means(economy, job.once(sample)), *exact]
    blank = any(math.isnan(each.value) for line in figures for each in line)
    columns = (
        Column("atm", "ATM", PERCENT, "Implied volatility of a one-month put struck at the index."),
        *(Column(f"skew_{d}", f"Skew {d}", PERCENT, SKEW.format(d)) for d in DEPTHS),
    )
    gap = 100 * Pricer().gap(view, surplus_states(economy))
    by_depth = {f"{depth}% OTM": curve for depth, curve in zip(DEPTHS, curves[1:], strict=True)}
    charts = (
        surplus_chart("Skew", "%", economy, by_depth),
        Chart(
            "Spread and skew",
            "Skew, %",
            "bp",
            (series(view.gap_label, curves[1], gap, points=True),),
        ),
        surplus_chart("Implied volatility", "%", economy, {"At the money": curves[0]}),
    )
    return Table(
        "One-month index options",
        (Row("mean", "Mean", help="Over the stationary distribution."), *surplus_rows(economy)),
        columns,
        charts=charts,
        row_title="Surplus",
        notes=(sample_note(job, ", for the mean"),),
        warnings=(*option_warnings(job), *[NO_VOLATILITY] * blank),
    ).with_figures(figures)


def disasters(job: Job) -> Table:
    view, pricer, warnings = View.read(job.values), Pricer(), []
    figures = [(BLANK, BLANK)] * len(DISASTER_SIZES)
    for done, size in enumerate(DISASTER_SIZES):
        economy = view.economy._replace(disaster_size=math.log1p(-size / 100))
        state = sample_of(job, economy, done, len(DISASTER_SIZES))
        try:
            gap = mean(pricer.gap(replace(view, economy=economy), state))
            figures[done] = gap, mean_skew(economy, state)
        except NoSolutionError as error:
            warnings.append(f"A decline of {size}% has no solution. {error}")
    values = np.array([[each.value for each in line] for line in figures])
    gaps, means = 100 * values[:, 0], values[:, 1]
    if np.isnan(means).sum() > len(warnings):
        warnings.append(NO_VOLATILITY)
    axis = "Decline in consumption, %"
    return Table(
        "The size of disasters",
        tuple(Row(f"fall_{size}", f"{size}%") for size in DISASTER_SIZES),
        (
            view.gap_column,
            Column("skew", "1-month skew", PERCENT, SKEW.format(DEPTHS[0])),
        ),
        charts=(
            Chart("Mean spread", axis, "bp", (series(view.gap_label, DISASTER_SIZES, gaps),)),
            Chart("Mean skew", axis, "%", (series("Skew", DISASTER_SIZES, means),)),
            Chart("Skew and spread", f"{view.gap_label}, bp", "%", (series("Skew", gaps, means),)),
        ),
        row_title="Decline",
        notes=(sample_note(job),),
        warnings=(*warnings, *pricer.warnings, *option_warnings(job)),
    ).with_figures(figures)
