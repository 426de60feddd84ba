"""Statistics over simulated economies, which are independent, with their standard errors.

NaN marks a figure that is not defined in an economy; such economies are left out.
"""

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import BLANK, Simulated, batch_mean

RESAMPLES = 200
"""This many resamples give a bootstrap standard error that is accurate to about 5%."""
LEAST_VARIATION = 1e-5
"""A series of rates whose standard deviation is below this, 0.1 bp, is taken to be constant."""


def mean(samples: ArrayLike) -> Simulated:
    """The mean over economies, with its standard error."""
    known = _without_nan(samples)
    if len(known) < 2:
        return BLANK
    found = batch_mean(known)
    deviations = np.zeros(np.size(samples))  # Each economy keeps its place, for pairing.
    deviations[~np.isnan(samples)] = found.deviations
    return found._replace(deviations=deviations)


def ratio_of_means(top: Array, bottom: Array) -> Simulated:
    """R = mean(top)/mean(bottom), with the delta method's standard error.

    That is the standard error of the mean of (top − R·bottom)/mean(bottom).
    """
    scale = mean(bottom).value
    if not scale > 0:
        return BLANK
    value = mean(top).value / scale
    return mean((top - value * bottom) / scale)._replace(value=value)


def quantile(samples: ArrayLike, level: float) -> Simulated:
    """A quantile of all the draws, with a standard error from resampling whole economies.

    `samples` has one draw, or one row of draws, for each economy. The resamples are the same in
    every run of as many economies, so they serve as the batches that pair two runs.
    """
    known = _without_nan(samples)
    if len(known) < 2:
        return BLANK
    draws = np.random.default_rng(0)
    again = [np.quantile(draws.choice(known, len(known)), level) for _ in range(RESAMPLES)]
    deviations = (np.array(again) - np.mean(again)) / np.sqrt(RESAMPLES - 1)
    return Simulated.of(float(np.quantile(known, level)), deviations)


def slope(y: Array, x: Array) -> float:
    """The least-squares slope of y on x, cov(x, y)/var(x); NaN if x is constant."""
    if not x.std() > LEAST_VARIATION:
        return np.nan
    return float(np.mean((x - x.mean()) * y) / x.var())


def correlation(y: Array, x: Array) -> float:
    """The correlation of y and x on the dates where y is defined; NaN if either is constant."""
    y, x = y[~np.isnan(y)], x[~np.isnan(y)]
    if len(y) < 3 or y.std() <= LEAST_VARIATION:
        return np.nan
    return float(slope(y, x) * x.std() / y.std())


def _without_nan(samples: ArrayLike) -> Array:
    array = np.asarray(samples, dtype=float)
    return array[~np.isnan(array.reshape(len(array), -1)).any(axis=1)]
