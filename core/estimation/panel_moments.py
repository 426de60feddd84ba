"""A panel's moments, and their covariance by influence functions.

An observation's influence ψ is its share of a moment's sampling error, to first order. The
covariance of the moments is the sum of ψψ' over all pairs of observations that may be dependent.
"""

import numpy as np
from scipy import linalg

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.inference import long_run_sum, optimal_root, plug_in_lags

from .moments import Moments
from .panel_data import PanelData

LEAST_SHARE = 0.5
"""Dependence both ways gives no less variance than either way alone, and so than their mean."""


def panel_moments(panel: PanelData, lags: int | None = None) -> Moments:
    """The pooled mean and standard deviation of each variable, and that of the market's return."""
    found: dict[str, tuple[float, Array]] = {}
    for variable, rates in panel.values.items():
        found[variable.mean], found[variable.sd] = mean_and_sd(rates)
    for variable, rates in panel.values.items():
        if variable.market_sd:
            found[variable.market_sd] = _market_sd(rates, panel.months)
    influence = np.column_stack([shares for _, shares in found.values()])
    covariance, lags = two_way_covariance(influence, panel.firms, panel.months, lags)
    note = (
        "The covariance allows for any dependence within a firm and within a month, and between "
        f"months up to {lags} apart."
    )
    values = np.array([value for value, _ in found.values()])
    return Moments(tuple(found), values, covariance, (*panel.notes, note))


def mean_and_sd(numbers: Array) -> tuple[tuple[float, Array], tuple[float, Array]]:
    """Each of the two with its influences, which are zero at gaps."""
    count, mean, sd = np.sum(~np.isnan(numbers)), np.nanmean(numbers), np.nanstd(numbers)
    away = numbers - mean
    on_sd = (away**2 - sd**2) / (2 * sd or 1.0)
    return (float(mean), np.nan_to_num(away) / count), (float(sd), np.nan_to_num(on_sd) / count)


def _market_sd(returns: Array, months: IntArray) -> tuple[float, Array]:
    """A month's influence is shared among its firms, by how far each pulls the market."""
    seen = ~np.isnan(returns)
    counts = np.bincount(months, seen)
    counts[counts == 0] = np.nan
    market = np.bincount(months, np.nan_to_num(returns)) / counts
    (_, on_mean), (sd, on_sd) = mean_and_sd(market)
    pull = on_mean[months] * (returns - market[months]) / (sd or 1.0)
    return sd, np.where(seen, (on_sd[months] + pull) / counts[months], 0.0)


def two_way_covariance(
    influence: Array, firms: IntArray, months: IntArray, lags: int | None = None
) -> tuple[Array, int]:
    """The covariance clustered by firm and by month, and the lags that it used.

    After Thompson (2011): pairs within a firm, plus pairs in nearby months with Bartlett's
    weights, less the pairs that are both. Raises `NoSolutionError` if it is singular.
    """
    by_firm, by_month = _totals(influence, firms), _totals(influence, months)
    lags = plug_in_lags(by_month) if lags is None else min(lags, len(by_month) - 1)
    order = np.argsort(firms, kind="stable")
    both = sum(
        long_run_sum(_totals(influence[rows], months[rows] - months[rows].min()), lags)
        for rows in np.split(order, np.flatnonzero(np.diff(firms[order])) + 1)
    )
    either = by_firm.T @ by_firm + long_run_sum(by_month, lags)
    # The difference need not be positive definite: hold each direction to its least share.
    root = optimal_root(either)
    shares, directions = linalg.eigh(root @ (either - both) @ root.T)
    factor = linalg.solve(root, directions) * np.sqrt(np.maximum(shares, LEAST_SHARE))
    # Centring on the sample's own mean takes this much out of the sums over windows and over firms.
    window = (lags + 1) / len(by_month)
    kept = (1 - window + window**2 / 3) * max(1 - 1 / len(by_firm), LEAST_SHARE)
    return factor @ factor.T / kept, lags


def _totals(influence: Array, groups: IntArray) -> Array:
    return np.column_stack([np.bincount(groups, column) for column in influence.T])
