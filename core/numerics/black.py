"""The normal distribution, Black's put formula and its inverse."""

import math

import numpy as np

from .arrays import Array
from .jit import kernel

DEVIATION_TOLERANCE = 1e-13
"""The search for an implied volatility stops at this relative step, close to rounding error."""
LARGEST_DEVIATION = 40.0
"""Beyond this value of σ√T, a put equals its upper bound to within rounding error."""
MOST_STEPS = 200
"""This many steps are enough for bisection alone to reach the tolerance."""


@kernel
def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@kernel
def normal_pdf(z: float) -> float:
    return math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)


@kernel
def black_put(strike: float, deviation: float) -> float:
    """Black's formula for an undiscounted put with strike K on a forward price of 1.

        put = K Φ(v − d₁) − Φ(−d₁),   d₁ = −ln(K) / v + v / 2

    Here v = σ√T is `deviation` and Φ is the standard normal distribution function.
    """
    d1 = -math.log(strike) / deviation + 0.5 * deviation
    return strike * normal_cdf(deviation - d1) - normal_cdf(-d1)


@kernel
def implied_deviation(strike: float, put: float) -> float:
    """The v = σ√T at which `black_put(strike, v)` equals `put`.

    It is NaN outside the no-arbitrage bounds max(K − 1, 0) < put < K. A put with K > 1 is first
    turned into the out-of-the-money put with strike 1/K and price (put − K + 1)/K. Newton's method
    is then applied to the log price P(v), with the step ln(put / P) P / φ(d₁), where the normal
    density φ(d₁) is the vega. A step that would leave the bracket is replaced by bisection.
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
