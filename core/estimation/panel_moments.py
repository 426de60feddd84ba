"""A panel's moments, and their covariance from influence functions.

To first order, a moment's sampling error is the sum of the observations' influences ψ. The
covariance of the moments is the sum of ψ_a ψ_b' over all pairs a, b that may be dependent.
"""

import numpy as np
from scipy import linalg

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.inference import long_run_sum, optimal_root, plug_in_lags

from .moments import Moments
from .panel_data import PanelData

LEAST_SHARE = 0.5
"""The two-way variance is kept at or above this share of the sum of the two one-way variances.
Clustering both ways should give no less variance than either way alone, and so than their mean.
"""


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
    """The mean μ and standard deviation σ of n numbers, each with its influences.

    The influence of x is (x − μ) / n on the mean and ((x − μ)² − σ²) / (2σn) on the standard
    deviation. Missing values have zero influence.
    """
    count, mean, sd = np.sum(~np.isnan(numbers)), np.nanmean(numbers), np.nanstd(numbers)
    away = numbers - mean
    on_sd = (away**2 - sd**2) / (2 * sd or 1.0)
    return (float(mean), np.nan_to_num(away) / count), (float(sd), np.nan_to_num(on_sd) / count)


def _market_sd(returns: Array, months: IntArray) -> tuple[float, Array]:
    """The standard deviation σ of the equal-weighted market return m_t, and its influences.

        ψ_it = [ψ_t + (m_t − m̄)(r_it − m_t) / (σT)] / n_t

    ψ_t is the influence of month t on σ, n_t is its number of firms, and T is the number of months.
    The second term sums to zero within a month; it assigns each firm its effect on the market.
    """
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
    """The covariance clustered by firm and by month, and the number of lags L that it used.

        Ω = (V_firm + V_month − V_both) / c

    V_firm sums ψψ' over pairs within a firm, V_month over pairs up to L months apart with
    Bartlett's weights, and V_both over pairs that are in both sums. This follows Thompson (2011).
    With N firms, T months and b = (L + 1) / T, the factor c = (1 − b + b²/3) max(1 − 1/N, 1/2)
    corrects for centring on the sample mean. Raises `NoSolutionError` if Ω is singular.
    """
    by_firm, by_month = _totals(influence, firms), _totals(influence, months)
    lags = plug_in_lags(by_month) if lags is None else min(lags, len(by_month) - 1)
    order = np.argsort(firms, kind="stable")
    both = sum(
        long_run_sum(_totals(influence[rows], months[rows] - months[rows].min()), lags)
        for rows in np.split(order, np.flatnonzero(np.diff(firms[order])) + 1)
    )
    either = by_firm.T @ by_firm + long_run_sum(by_month, lags)
    # The difference need not be positive definite: floor its eigenvalues relative to the sum.
    root = optimal_root(either)
    shares, directions = linalg.eigh(root @ (either - both) @ root.T)
    factor = linalg.solve(root, directions) * np.sqrt(np.maximum(shares, LEAST_SHARE))
    window = (lags + 1) / len(by_month)
    kept = (1 - window + window**2 / 3) * max(1 - 1 / len(by_firm), LEAST_SHARE)
    return factor @ factor.T / kept, lags


def _totals(influence: Array, groups: IntArray) -> Array:
    return np.column_stack([np.bincount(groups, column) for column in influence.T])
