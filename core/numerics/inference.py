"""Inference for estimators that minimise g'Wg, where g is a vector of moment errors.

Throughout, `covariance` is that of g itself (it shrinks as the sample grows), `slopes` is the
Jacobian of g with shape (moments, parameters), and a `root` R gives the weights W = R'R.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from crisislab.core.errors import NoSolutionError

from .arrays import Array

SINGULAR = 1e-12
"""A correlation matrix with an eigenvalue below this has no inverse worth the name."""
UNIDENTIFIED = 1e-7
"""Relative singular values of the slopes below this are the rounding of finite differences."""
MOST_LAG_SHARE = 0.25
"""Longer windows than this share of the sample leave too few of them to estimate a covariance."""


def usual_lags(periods: int) -> int:
    """The rule of thumb of Newey and West (1994), 4 (T/100)^(2/9)."""
    return int(4 * (periods / 100) ** (2 / 9))


def plug_in_lags(series: Array) -> int:
    """The lags that suit a centred series' persistence, by the AR(1) rule of Andrews (1991)."""
    squares = np.sum(series**2, axis=0)
    rho = np.sum(series[1:] * series[:-1], axis=0) / np.where(squares > 0, squares, 1.0)
    curvature = np.mean((2 * rho / (1 - rho**2)) ** 2)
    return int(min(1.1447 * (curvature * len(series)) ** (1 / 3), MOST_LAG_SHARE * len(series)))


def long_run_sum(series: Array, lags: int) -> Array:
    """Σ_s Σ_t w(s − t) x_s x_t' with Bartlett's weights w, for x of shape (periods, moments)."""
    # Two periods share as many windows of lags + 1 periods as their weight times that length.
    running = np.cumsum(np.pad(series, ((lags + 1, lags), (0, 0))), axis=0)
    windows = running[lags + 1 :] - running[: -lags - 1]
    return windows.T @ windows / (lags + 1)


def newey_west(series: Array, lags: int | None = None) -> Array:
    """The covariance of the mean of a series of shape (periods, moments), once centred."""
    periods = len(series)
    lags = usual_lags(periods) if lags is None else lags
    return long_run_sum(series - series.mean(axis=0), lags) / periods**2


def optimal_root(covariance: Array) -> Array:
    """The root of the optimal weights: R with R'R the inverse of the covariance."""
    errors = np.sqrt(np.maximum(np.diag(covariance), 0))
    if (errors > 0).all():
        values, vectors = linalg.eigh(covariance / np.outer(errors, errors))
        if values[0] > SINGULAR:
            return (vectors / np.sqrt(values)).T / errors
    message = "The covariance of the moments is singular: there are too few data for so many."
    raise NoSolutionError("singular-covariance", message)


@dataclass(frozen=True, eq=False)
class Identification:
    """How the moments pin down the parameters."""

    sensitivity: Array
    """Λ = −(G'WG)⁻¹G'W of Andrews, Gentzkow and Shapiro (2017): the change in each estimate for a
    unit rise in each moment error. Shape (parameters, moments); NaN for an unidentified one."""
    independence: Array
    """For each parameter, the share of its effect on the weighted moments that the others cannot
    mimic: 1 if it is theirs at right angles, 0 if it is not identified."""


def identify(slopes: Array, root: Array) -> Identification:
    weighted = root @ slopes
    lengths = np.linalg.norm(weighted, axis=0)
    lengths[lengths == 0] = 1.0
    unit = weighted / lengths
    independence = np.empty(len(lengths))
    for index, column in enumerate(unit.T):
        others = linalg.orth(np.delete(unit, index, axis=1), UNIDENTIFIED)
        independence[index] = np.linalg.norm(column - others @ (others.T @ column))
    sensitivity = -(linalg.pinv(unit, rtol=UNIDENTIFIED) / lengths[:, None]) @ root
    sensitivity[independence < 10 * UNIDENTIFIED] = np.nan
    return Identification(sensitivity, independence)


def standard_errors(slopes: Array, root: Array, covariance: Array) -> Array:
    """By the sandwich formula ΛΩΛ', which holds for any weights. NaN where not identified."""
    sensitivity = identify(slopes, root).sensitivity
    return np.sqrt(np.maximum(np.diag(sensitivity @ covariance @ sensitivity.T), 0))


@dataclass(frozen=True)
class JTest:
    """The test of the over-identifying restrictions."""

    statistic: float
    degrees: int

    @property
    def p_value(self) -> float:
        """From the χ² distribution; NaN if there is no restriction to test."""
        return float(special.chdtrc(self.degrees, self.statistic)) if self.degrees > 0 else math.nan


def j_test(errors: Array, covariance: Array, parameters: int) -> JTest:
    """Hansen's J = g'Ω⁻¹g, for estimates made with the optimal weights."""
    scaled = optimal_root(covariance) @ errors
    return JTest(float(scaled @ scaled), len(errors) - parameters)


def j_test_any_weights(errors: Array, covariance: Array, slopes: Array) -> JTest:
    """J for other weights (Newey, 1985): that of the errors that no change of estimates removes."""
    root = optimal_root(covariance)
    weighted = root @ slopes
    lengths = np.linalg.norm(weighted, axis=0)
    basis = linalg.orth(weighted / np.where(lengths > 0, lengths, 1.0), UNIDENTIFIED)
    left = root @ errors - basis @ (basis.T @ root @ errors)
    return JTest(float(left @ left), len(errors) - basis.shape[1])
