"""Inference for estimators that minimise g'Wg, where g is a vector of moment errors.

Throughout, `covariance` is Ω, the covariance of g itself, which shrinks as the sample grows.
`slopes` is G, the Jacobian of g, with shape (moments, parameters). `root` is a matrix R such that
the weighting matrix is W = R'R.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from crisislab.core.errors import NoSolutionError

from .arrays import Array

Z_95 = 1.96
SINGULAR = 1e-12
"""A correlation matrix with an eigenvalue below this is treated as singular."""
UNIDENTIFIED = 1e-7
"""Relative singular values of the Jacobian below this are rounding error and count as zero."""
MOST_LAG_SHARE = 0.25
"""Lags are capped at this share of the sample, to leave enough windows for a covariance."""


def usual_lags(periods: int) -> int:
    """The number of lags for T periods by the rule of Newey and West (1994): 4 (T/100)^(2/9)."""
    return int(4 * (periods / 100) ** (2 / 9))


def plug_in_lags(series: Array) -> int:
    """The number of lags for a centred series of T periods: 1.1447 (αT)^(1/3), at most T/4.

    α is the mean over the columns of (2ρ / (1 − ρ²))², where ρ is a column's first-order
    autocorrelation. This is the AR(1) rule of Andrews (1991).
    """
    squares = np.sum(series**2, axis=0)
    rho = np.sum(series[1:] * series[:-1], axis=0) / np.where(squares > 0, squares, 1.0)
    curvature = np.mean((2 * rho / (1 - rho**2)) ** 2)
    return int(min(1.1447 * (curvature * len(series)) ** (1 / 3), MOST_LAG_SHARE * len(series)))


def long_run_sum(series: Array, lags: int) -> Array:
    """Σ_s Σ_t w(s − t) x_s x_t', for a series x of shape (periods, moments).

    The weights are Bartlett's: w(j) = max(1 − |j| / (lags + 1), 0).
    """
    # Periods s and t lie together in (lags + 1) w(s − t) of the windows of lags + 1 periods.
    running = np.cumsum(np.pad(series, ((lags + 1, lags), (0, 0))), axis=0)
    windows = running[lags + 1 :] - running[: -lags - 1]
    return windows.T @ windows / (lags + 1)


def newey_west(series: Array, lags: int | None = None) -> Array:
    """The Newey-West covariance of the mean of T observations: `long_run_sum(x − x̄)` / T²."""
    periods = len(series)
    lags = usual_lags(periods) if lags is None else lags
    return long_run_sum(series - series.mean(axis=0), lags) / periods**2


def optimal_root(covariance: Array) -> Array:
    """The matrix R with R'R = Ω⁻¹, which gives the optimal weights.

    R = E^(−1/2) V' D⁻¹, where the diagonal matrix D holds the standard errors and VEV' is the
    eigendecomposition of the correlation matrix. Raises `NoSolutionError` if Ω is singular.
    """
    errors = np.sqrt(np.maximum(np.diag(covariance), 0))
    if (errors > 0).all():
        values, vectors = linalg.eigh(covariance / np.outer(errors, errors))
        if values[0] > SINGULAR:
            return (vectors / np.sqrt(values)).T / errors
    message = "The covariance of the moments is singular: too few data for this many moments."
    raise NoSolutionError("singular-covariance", message)


@dataclass(frozen=True, eq=False)
class Identification:
    """How the moments pin down the parameters."""

    sensitivity: Array
    """Λ = −(G'WG)⁻¹G'W, the change in each estimate for a unit increase in each moment error.

    See Andrews, Gentzkow and Shapiro (2017). Shape (parameters, moments); the row of an
    unidentified parameter is NaN.
    """
    independence: Array
    """For each parameter, √(1 − R²) from regressing its column of the weighted Jacobian on the
    others. It is 1 if the column is orthogonal to them, and 0 if the parameter is not identified.
    """


def _unit_columns(matrix: Array) -> tuple[Array, Array]:
    """The matrix with each nonzero column scaled to length 1, and the divisors used."""
    lengths = np.linalg.norm(matrix, axis=0)
    lengths[lengths == 0] = 1.0
    return matrix / lengths, lengths


def identify(slopes: Array, root: Array) -> Identification:
    """Both measures from the weighted Jacobian RG; Λ = −(RG)⁺R, with ⁺ the pseudoinverse."""
    unit, lengths = _unit_columns(root @ slopes)
    independence = np.empty(len(lengths))
    for index, column in enumerate(unit.T):
        others = linalg.orth(np.delete(unit, index, axis=1), UNIDENTIFIED)
        independence[index] = np.linalg.norm(column - others @ (others.T @ column))
    sensitivity = -(linalg.pinv(unit, rtol=UNIDENTIFIED) / lengths[:, None]) @ root
    sensitivity[independence < 10 * UNIDENTIFIED] = np.nan
    return Identification(sensitivity, independence)


def standard_errors(slopes: Array, root: Array, covariance: Array) -> Array:
    """The square roots of the diagonal of ΛΩΛ', where Λ = −(G'WG)⁻¹G'W.

    This sandwich formula holds for any weights. An unidentified parameter gets NaN.
    """
    sensitivity = identify(slopes, root).sensitivity
    return np.sqrt(np.maximum(np.diag(sensitivity @ covariance @ sensitivity.T), 0))


@dataclass(frozen=True)
class JTest:
    """The test of the over-identifying restrictions."""

    statistic: float
    degrees: int

    @property
    def p_value(self) -> float:
        """P(χ² > J) with `degrees` degrees of freedom; NaN if there is no restriction to test."""
        return float(special.chdtrc(self.degrees, self.statistic)) if self.degrees > 0 else math.nan


def j_test(errors: Array, covariance: Array, parameters: int) -> JTest:
    """Hansen's J = g'Ω⁻¹g, for estimates made with the optimal weights.

    The degrees of freedom are the number of moments less the number of parameters.
    """
    scaled = optimal_root(covariance) @ errors
    return JTest(float(scaled @ scaled), len(errors) - parameters)


def j_test_any_weights(errors: Array, covariance: Array, slopes: Array) -> JTest:
    """The J test for estimates made with any weights (Newey, 1985).

        J = g' [Ω⁻¹ − Ω⁻¹G (G'Ω⁻¹G)⁻¹ G'Ω⁻¹] g

    With R'R = Ω⁻¹, this is the residual sum of squares from regressing Rg on RG: the part of the
    errors that no small change in the estimates removes. The degrees of freedom are the number of
    moments less the rank of G.
    """
    root = optimal_root(covariance)
    basis = linalg.orth(_unit_columns(root @ slopes)[0], UNIDENTIFIED)
    residual = root @ errors - basis @ (basis.T @ root @ errors)
    return JTest(float(residual @ residual), len(errors) - basis.shape[1])


@dataclass(frozen=True, eq=False)
class Calibrated:
    """Inference whose critical values come from simulated samples, not from the normal law."""

    margins: Array
    """Half the width of each parameter's 95% interval; NaN if it is not identified."""
    p_value: float
    """Of the J test; NaN if there is no restriction to test."""


def calibrate(
    errors: Array, samples: Array, noise: Array, slopes: Array, root: Array
) -> Calibrated:
    """A parametric bootstrap in which each sample is fitted by one Gauss-Newton step.

    `errors` is g for the data. Row k of `samples` is g_k, the same for a sample drawn from the
    fitted model, and `noise` is the covariance of the model's own simulation error.

    Sample k would move the estimates by Λg_k. A margin is the 95th percentile of |Λg_k|, with
    1.96 standard deviations of the noise added in quadrature. It thus includes the bias of moments
    in short samples. The p-value is (1 + #{J_k ≥ J}) / (1 + samples), where J is that of
    `j_test_any_weights`. The covariance in J_k leaves sample k out, as that in J does the data.
    """
    sensitivity = identify(slopes, root).sensitivity
    spread = np.quantile(np.abs(samples @ sensitivity.T), 0.95, axis=0, method="higher")
    margins = np.hypot(spread, Z_95 * standard_errors(slopes, root, noise))

    def test(gaps: Array, others: Array) -> JTest:
        return j_test_any_weights(gaps, np.atleast_2d(np.cov(others.T)) + noise, slopes)

    observed = test(errors, samples)
    if not observed.degrees:
        return Calibrated(margins, math.nan)
    drawn = [test(each, np.delete(samples, k, axis=0)).statistic for k, each in enumerate(samples)]
    larger = sum(each >= observed.statistic for each in drawn)
    return Calibrated(margins, (1 + larger) / (1 + len(samples)))
