"""The two cases that need no grid: constant variance, and default at maturity only."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log1p, log_ndtr, ndtr

from crisislab.core.numerics.arrays import Array

from .dynamics import Dynamics
from .passage import unresolved

NEGLIGIBLE = 1e-13
"""The Fourier integral is cut off where the characteristic function falls below this."""
MOST_PANELS = 20_000
"""The quadrature has at most this many panels; ordinary parameters need fewer than fifty."""
PANEL_NODES, PANEL_WEIGHTS = np.polynomial.legendre.leggauss(16)


def black_cox(drift: ArrayLike, variance: float, distance: ArrayLike, times: ArrayLike) -> Array:
    """The probability of first passage by time t under constant variance V (Black and Cox, 1976):

        N(−(z + gt)/√(Vt)) + exp(−2gz/V) N((gt − z)/√(Vt)),

    where z is the log distance to the boundary and g = drift − V/2. The arguments broadcast.
    """
    growth, z, years = np.asarray(drift) - variance / 2, np.asarray(distance), np.asarray(times)
    deviation = np.sqrt(variance * years)
    ends_below = ndtr(-(z + growth * years) / deviation)
    comes_back = np.exp(log_ndtr((growth * years - z) / deviation) - 2 * growth * z / variance)
    return np.minimum(ends_below + comes_back, 1.0)


def black_cox_exponent(drift: ArrayLike, variance: float, rate: ArrayLike) -> Array:
    """γ = (g + √(g² + 2rV))/V, with g = drift − V/2.

    Under constant variance, the value of 1 paid at default is p_D = exp(−γz).
    """
    growth = np.asarray(drift) - variance / 2
    return (growth + np.sqrt(growth**2 + 2 * np.asarray(rate) * variance)) / variance


def ends_below(dynamics: Dynamics, distance: float, variance: float, times: Array) -> Array:
    """The probability that assets are below the boundary at each time, whatever their path."""
    probabilities = [_ends_below(dynamics, distance, variance, float(years)) for years in times]
    return np.clip(probabilities, 0.0, 1.0)


def _ends_below(dynamics: Dynamics, distance: float, variance: float, years: float) -> float:
    """Prob(z_t < 0) = ½ − (1/π) ∫₀^∞ Im φ(u)/u du, where φ is the characteristic function of z_t.

    This is Gil-Pelaez's inversion of Heston's (1993) transform, by Gauss-Legendre panels.
    """
    total = dynamics.total_variance(variance, years)
    deviation, forward = math.sqrt(total), distance + dynamics.drift * years
    if dynamics.vol_of_variance == 0:
        return float(ndtr((total / 2 - forward) / deviation))
    trials = 2.0 ** np.arange(2, 24, 0.5) / deviation
    small = _log_transform(dynamics, variance, years, trials).real < math.log(NEGLIGIBLE)
    end = trials[small.argmax() if small.any() else -1]
    # A panel spans at most about one turn of the integrand; those near zero are halved again
    # and again, for the sake of the fat tails that a persistent variance gives.
    width = 6 / (abs(forward) + total / 2 + 3 * deviation)
    if end > width * MOST_PANELS:
        raise unresolved("probability of ending below the boundary")
    edges = width * np.concatenate([[0], 2.0 ** np.arange(-10, 0), np.arange(1, end / width + 1)])
    halves = np.diff(edges)[:, None] / 2
    u = (edges[:-1, None] + halves * (1 + PANEL_NODES)).ravel()
    transform = np.exp(1j * u * forward + _log_transform(dynamics, variance, years, u))
    return 0.5 - float((halves * PANEL_WEIGHTS).ravel() @ (transform.imag / u)) / math.pi


def _log_transform(
    dynamics: Dynamics, variance: float, years: float, u: Array
) -> NDArray[np.complex128]:
    """ln E exp(iu (z_t − z₀ − mt)), in a form with no branch cut that also holds as σ → 0."""
    sigma, kappa = dynamics.vol_of_variance, dynamics.mean_reversion
    source = u * (u + 1j)
    pull = kappa - 1j * dynamics.correlation * sigma * u
    root = np.sqrt(pull**2 + sigma**2 * source)
    limit = -source / (pull + root)
    closed = -np.expm1(-root * years)
    excess = sigma**2 * limit * closed / (2 * root)
    tiny = np.abs(excess) < 1e-8  # where ln(1 + x)/x is 1 − x/2 to rounding error
    damping = np.where(tiny, 1 - excess / 2, log1p(excess) / np.where(tiny, 1, excess))
    level = kappa * dynamics.long_run_variance * limit * (years - damping * closed / root)
    return level - variance * source * closed / (2 * root * (1 + excess))
