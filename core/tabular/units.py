"""Telling the unit of a column of rates, and the period that an interest rate is for."""

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array

from .hints import PERIODS, UNITS

MOST_MEASURED = 100_000
"""A median is taken over about this many figures, evenly spread."""
PLAUSIBLE_RATES = (0.02, 20.0)
"""In percent a year, the range of the median riskless rate in any real file."""
LOW_RATE = 1.5
"""An annual rate below this many percent may well be a monthly one."""
HIGH_RATE = 6.5
"""A monthly or daily rate that comes to more percent a year may well be in another unit."""
LOW_VOLATILITY = 11.0
"""An annual volatility of equity below this many percent may well be a monthly one."""


class Scale(NamedTuple):
    period: str
    unit: str

    def __str__(self) -> str:
        return f"{self.period} {self.unit}"

    @property
    def annual_percent(self) -> float:
        return PERIODS[self.period] * UNITS[self.unit]


def median_size(numbers: Array) -> float:
    """Of the numbers that are neither gaps nor zero; 0 if there are none."""
    for spread in (numbers[:: max(len(numbers) // MOST_MEASURED, 1)], numbers):
        if (sizes := np.abs(spread[np.nan_to_num(spread) != 0])).size:
            return float(np.median(sizes))
    return 0.0


def suitable_units(size: float, typical: tuple[float, float]) -> list[str]:
    return [unit for unit, scale in UNITS.items() if typical[0] <= size * scale <= typical[1]]


def rate_scales(size: float, periods: list[str], units: list[str], usual: Scale) -> list[Scale]:
    """The ways to read a riskless rate of this median size: only the usual, if that is likely."""
    every = [Scale(period, unit) for period in periods for unit in units]
    if len(every) == 1 or not size:
        return [usual if usual in every else every[0]]
    low, high = PLAUSIBLE_RATES
    plausible = [each for each in every if low <= size * each.annual_percent <= high]
    if usual.period == "annual":
        annual = [each for each in plausible if each.period == "annual"]
        likely = [each for each in annual if size * each.annual_percent >= LOW_RATE]
    else:
        likely = [usual] if usual in plausible and size * usual.annual_percent <= HIGH_RATE else []
    ranked = sorted(plausible, key=lambda each: abs(np.log(size * each.annual_percent / 3)))
    return likely[:1] or ranked or every
