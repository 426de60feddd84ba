"""The shocks in a user's consumption series."""

import numpy as np

from crisislab.core.errors import InputError, Problem
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import (
    Consumption,
    Hints,
    read_consumption,
)
from crisislab.core.tabular.reading import Reading

from .economy import Economy
from .simulation import Shocks

MOST_PERIODS = 12_000
"""The limit is a thousand years of monthly data, since each period is a row of a table."""


def consumption_series(values: Values) -> Consumption:
    path = values.text("data.consumption")
    hints = Hints.parse(values.text("data.consumption_hints"), "data.consumption_hints")
    series = read_consumption(path, hints, values.text("data.population"))
    if len(series.levels) > MOST_PERIODS:
        message = f"There are {len(series.levels):,} periods; the limit is {MOST_PERIODS:,}."
        raise InputError(Problem(message, file=path))
    return series


def observed_shocks(economy: Economy, series: Consumption, values: Values) -> Shocks:
    """The shock of each period but the first: dz is consumption growth less its expectation.

    The data do not say whether dz came as a jump or as a diffusion. As one jump it multiplies γ − β
    by max(1 − α dz, 0), following equation (2) of the paper. As a diffusion it multiplies γ − β by
    exp(−α dz − α²σ² dt/2).
    """
    step, alpha = 1 / series.per_year, economy.habit_sensitivity
    in_sample = values.text("data.expected_growth") == "sample"
    surprise = series.growth - (
        series.growth.mean() if in_sample else economy.expected_growth * step
    )
    if values.text("data.shocks") == "jump":
        return Shocks(step, surprise, np.maximum(1 - alpha * surprise, 0))
    convexity = 0.5 * (alpha * economy.volatility) ** 2 * step
    return Shocks(step, surprise, np.exp(-alpha * surprise - convexity))


def reading(values: Values, hints: Hints) -> Reading | None:
    files = values.text("data.consumption"), values.text("data.population")
    return read_consumption(files[0], hints, files[1]).reading
