"""The shocks in a user's consumption series, and the market spreads for the same periods."""

from collections.abc import Sequence

import numpy as np

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import (
    DATE,
    Consumption,
    Hints,
    Sheet,
    Wanted,
    read_consumption,
    read_sheet,
)

from .economy import Economy
from .simulation import Shocks

MOST_PERIODS = 12_000
"""The limit is a thousand years of monthly data, since each period is a row of a table."""
TYPICAL_SPREAD = (0.1, 9.0)
TYPICAL_YIELD = (0.3, 29.0)
"""Typical spreads and yields are in percent. Each range spans less than a factor of 100, so at most
one unit can suit a column.
"""
SPREAD_HEADERS = ("credit spread", "default spread", "gap")


def consumption_series(values: Values) -> Consumption:
    path = values.text("data.consumption")
    series = read_consumption(
        path, _hints(values, "data.consumption_hints"), values.text("data.population")
    )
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


def market_spreads(
    values: Values, series: Consumption, pair: Sequence[str]
) -> tuple[Array, tuple[str, ...]]:
    """The market's mean spread in percent in each period but the first, and how it was read.

    `pair` names the selected rating and its reference. A period with no quote is NaN.
    """
    sheet, quotes = _read_quotes(values, pair)
    months = sheet.dates().astype("datetime64[M]") - series.dates[1].astype("datetime64[M]")
    period, periods = months.astype(int) // (12 // series.per_year), len(series.growth)
    used = (period >= 0) & (period < periods) & ~np.isnan(quotes)
    counts = np.bincount(period[used], minlength=periods)
    if np.count_nonzero(counts) < 2:
        first, last = series.dates[[1, -1]].astype("datetime64[M]")
        message = "The spreads cover fewer than two periods of consumption growth."
        raise sheet.fault(message, f"Give spreads from between {first} and {last}.")
    totals = np.bincount(period[used], quotes[used], periods)
    return totals / np.where(counts, counts, np.nan), tuple(sheet.notes)


def _read_quotes(values: Values, pair: Sequence[str]) -> tuple[Sheet, Array]:
    """A column of spreads, or else the difference between the two ratings' columns."""
    path, hints = values.text("data.spreads"), _hints(values, "data.spread_hints")
    ratings = [Wanted(name, (f"{name} yield",), required=False) for name in pair]
    spread = Wanted("spread", ("-".join(pair), *SPREAD_HEADERS), required=False)
    sheet = read_sheet(path, [DATE, spread, *ratings], hints)
    if spread.name not in sheet:
        if all(name in sheet for name in pair):
            risky, safe = (sheet.percentages(name, TYPICAL_YIELD) for name in pair)
            sheet.notes.append(f"The market's spread is {pair[0]} minus {pair[1]}.")
            return sheet, risky - safe
        if any(name in sheet for name in pair):
            (missing,) = (name for name in pair if name not in sheet)
            fix = hints.advice(f"{missing} = HEADER", "spread = HEADER")
            raise sheet.fault(f"There is no column for {missing}, and none for the spread.", fix)
        sheet = read_sheet(path, [DATE, Wanted(spread.name, sole=True)], hints)
    return sheet, sheet.percentages(spread.name, TYPICAL_SPREAD)


def _hints(values: Values, key: str) -> Hints:
    return Hints.parse(values.text(key), key)
