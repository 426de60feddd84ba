"""The crises and five growth moments of a consumption series (section 2.1 of the crisis paper)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.inference import newey_west, usual_lags
from crisislab.core.spec.data_fits import Crises
from crisislab.core.tabular import Consumption

from .moments import Moments

CRISIS_FALL = 0.10
"""A peak-to-trough decline of this size or more is a crisis, following Barro (2006)."""
FEWEST_YEARS = 20
"""With fewer years of growth than this, skewness and kurtosis are mostly noise."""
FEWEST_FOR_VOLATILITY = 3
"""Estimating the volatility of growth in a crisis takes at least this many crisis years."""


@dataclass(frozen=True, eq=False)
class Annual:
    """Consumption by calendar year."""

    years: IntArray
    levels: Array

    @classmethod
    def of(cls, series: Consumption) -> "Annual":
        """Quarters or months are added up; an incomplete year at either end is left out."""
        distinct, index, counts = np.unique(_years(series), return_inverse=True, return_counts=True)
        whole = counts == series.per_year
        return cls(distinct[whole], np.bincount(index, series.levels)[whole])

    def between(self, first: int, last: int) -> "Annual":
        kept = (first <= self.years) & (self.years <= last)
        return Annual(self.years[kept], self.levels[kept])

    def crises(self) -> list["Annual"]:
        """Each decline of at least `CRISIS_FALL`, from a peak to the trough that follows it."""
        peaks = np.flatnonzero(self.levels >= np.maximum.accumulate(self.levels))
        found = []
        for peak, recovery in zip(peaks, [*peaks[1:], len(self.levels)], strict=False):
            trough = peak + np.argmin(self.levels[peak:recovery])
            if self.levels[trough] <= (1 - CRISIS_FALL) * self.levels[peak]:
                found.append(self.between(self.years[peak], self.years[trough]))
        return found

    def calm_spells(self) -> list["Annual"]:
        """The years before, between and after the crises."""
        ends = [year for each in self.crises() for year in each.years[[0, -1]]]
        ends = [self.years[0], *ends, self.years[-1]]
        return [self.between(*pair) for pair in zip(ends[::2], ends[1::2], strict=True)]

    @property
    def growth(self) -> Array:
        return np.diff(np.log(self.levels))

    @property
    def span(self) -> str:
        return f"{self.years[0]}–{self.years[-1]}"


def mean_crisis(series: Annual) -> Crises:
    """The crises' mean length and decline, their share of all years, and growth's s.d. in them."""
    crises = series.crises()
    growth = np.concatenate([each.growth for each in crises])
    return Crises(
        months=12 * len(growth) / len(crises),
        fall=float(np.mean([1 - each.levels[-1] / each.levels[0] for each in crises])),
        share=len(growth) / len(series.years),
        volatility=float(growth.std(ddof=1)) if len(growth) >= FEWEST_FOR_VOLATILITY else np.nan,
    )


class Decline(NamedTuple):
    """From a peak, as a fraction of it."""

    depth: float
    year: int
    """That of its trough."""
    is_brief: bool
    """Whether more than half of it was gone within a year, as in the lockdowns of 2020."""


def declines(series: Consumption, within: Annual) -> list[Decline]:
    """Each peak-to-trough decline in these years, max_t (1 − C_t / max_(s≤t) C_s), deepest first.

    It is measured on quarterly consumption, unless the series is annual. A brief decline counts a
    second time, at the depth that it kept for longer.
    """
    per_year = min(series.per_year, 4)
    levels = series.levels[np.isin(_years(series), within.years)]
    levels = levels.reshape(-1, series.per_year // per_year).sum(axis=1)
    below = 1 - levels / np.maximum.accumulate(levels)
    peaks, longest, found = np.flatnonzero(below == 0), max(per_year - 1, 1), []
    for peak, end in zip(peaks, [*peaks[1:], len(below)], strict=True):
        spell = below[peak:end]
        year, deep = int(within.years[(peak + spell.argmax()) // per_year]), spell > spell.max() / 2
        is_brief = 0 < deep.sum() <= longest and (end < len(below) or not deep[-1])
        found.append(Decline(float(spell.max()), year, bool(is_brief)))
        if is_brief:
            found.append(Decline(float(np.sort(spell)[::-1][: longest + 1][-1]), year, False))
    return sorted(found, reverse=True)


def _years(series: Consumption) -> IntArray:
    return series.dates.astype("datetime64[Y]").astype(np.int64) + 1970


def growth_moments(series: Annual, cells: tuple[str, ...], lags: int | None = None) -> Moments:
    """The mean, s.d., skewness, kurtosis and autocorrelation of annual log growth in percent.

    With standardised growth z = (g − mean) / σ, the skewness is S = E[z³], the kurtosis is K =
    E[z⁴] and the autocorrelation is ρ = E[z_t z_(t−1)]. The moments' covariance is the Newey-West
    covariance of the mean of their influence functions, which up to constants are

        mean              σz
        s.d.              σ (z² − 1) / 2
        skewness          z³ − 3z − S (3z² − 1) / 2
        kurtosis          z⁴ − 4Sz − K (2z² − 1)
        autocorrelation   z_t z_(t−1) − ρ z_t²
    """
    growth = 100 * series.growth
    if len(growth) < FEWEST_YEARS or np.ptp(growth) < 1e-8:
        message = f"There are {len(growth)} years of growth to fit."
        raise InputError(
            Problem(message, fix=f"At least {FEWEST_YEARS} are needed, and growth must vary.")
        )
    mean, sd = growth.mean(), growth.std()
    z = (growth - mean) / sd
    products = np.append(0.0, z[1:] * z[:-1])
    skewness, kurtosis, ac1 = np.mean(z**3), np.mean(z**4), products.mean()
    influence = (
        sd * z,
        sd * (z**2 - 1) / 2,
        z**3 - 3 * z - skewness * (3 * z**2 - 1) / 2,
        z**4 - 4 * skewness * z - kurtosis * (2 * z**2 - 1),
        products - ac1 * z**2,
    )
    lags = usual_lags(len(z)) if lags is None else min(lags, len(z) - 1)
    note = (
        f"The targets are moments of annual log growth over {series.span}, with a Newey-West "
        f"covariance that uses {lags} lags."
    )
    values = np.array([mean, sd, skewness, kurtosis, ac1])
    return Moments(cells, values, newey_west(np.column_stack(influence), lags), (note,))
