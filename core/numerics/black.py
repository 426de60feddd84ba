"""The normal distribution, Black's put formula and its inverse."""

import math

import numpy as np

from .arrays import Array
from .jit import kernel

DEVIATION_TOLERANCE = 1e-13
"""Relative step at which the search for an implied volatility stops: near rounding error."""
LARGEST_DEVIATION = 40.0
"""Beyond this total deviation a put equals its upper bound to rounding error."""
MOST_STEPS = 200
"""Enough for bisection alone to reach the tolerance."""


@kernel
def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@kernel
def normal_pdf(z: float) -> float:
    return math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)


@kernel
def black_put(strike: float, deviation: float) -> float:
    """The undiscounted put on a forward of 1, where `deviation` is σ√T."""
    d1 = -math.log(strike) / deviation + 0.5 * deviation
    return strike * normal_cdf(deviation - d1) - normal_cdf(-d1)


@kernel
def implied_deviation(strike: float, put: float) -> float:
    """σ√T from an undiscounted put on a forward of 1; NaN outside the no-arbitrage bounds.

    Newton's method on the log of the time value, kept inside a bracket.
    """
    if not (strike > 0.0 and max(strike - 1.0, 0.0) < put < strike):
        return math.nan
    if strike > 1.0:  # By symmetry, the same as the out-of-the-money put at the inverse strike.
        put, strike = (put - strike + 1.0) / strike, 1.0 / strike
    distance = -math.log(strike)
    low, high = 0.0, LARGEST_DEVIATION
    deviation = max(0.5 * distance, 2.5 * put)
    for _ in range(MOST_STEPS):
        price = black_put(strike, deviation)
        if price > put:
            high = deviation
        else:
            low = deviation
        vega = normal_pdf(distance / deviation + 0.5 * deviation)
        step = math.log(put / price) * price / vega if price > 0.0 and vega > 0.0 else math.inf
        if min(abs(step), high - low) < DEVIATION_TOLERANCE * deviation:
            break
        deviation = deviation + step if low < deviation + step < high else 0.5 * (low + high)
    return deviation


@kernel
def implied_deviations(strikes: Array, puts: Array) -> Array:
    """`implied_deviation` of each pair in two one-dimensional arrays."""
    deviations = np.empty(len(strikes))
    for i in range(len(strikes)):
        deviations[i] = implied_deviation(strikes[i], puts[i])
    return deviations
