"""One-month puts on the claim to consumption, by quadrature (section 5.3 of the paper).

Given the Brownian end point and the number of disasters, all that is left random in γ is the
timing of its small inflow from mean reversion. That inflow is replaced by its conditional mean.
"""

import math

import numpy as np
from scipy.special import gammaln, pdtrc, roots_sh_legendre, xlogy

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.black import implied_deviations

from .bonds import Bonds, price
from .economy import Economy

EXPIRY = 1 / 12
"""The options expire in one month; time is in years."""
MOST_DISASTERS = 30
"""At most this many disasters are counted before expiry."""
NEGLIGIBLE = 1e-9
"""Larger numbers of disasters are ignored once their risk-neutral probability is below this."""
FARTHEST = 36.0
"""Shocks stay within this many standard deviations, since the normal density soon underflows."""
WIDTH = 7.0
"""This many standard deviations around the integrand's peak hold all but 1e-11 of its mass."""
BISECTIONS = 20
"""The payoff vanishes at the exercise point, so the put's error is the square of that point's."""
SHOCK_NODES, SHOCK_WEIGHTS = roots_sh_legendre(32)
TIME_NODES, TIME_WEIGHTS = roots_sh_legendre(4)


def put_prices(economy: Economy, surplus: Array, moneyness: Array) -> Array:
    """Put prices over the spot price, E[M max(K − P, 0)]/P₀, with shape (surplus ratios, strikes).

    M is the discount factor to expiry, P is equity at expiry, and the strike K is moneyness × P₀.
    The expectation is a Poisson sum over the number of disasters, and a Gauss-Legendre integral
    over the Brownian shocks at which the put is exercised.
    """
    # Axes: state, strike, number of disasters, Brownian end point.
    start = surplus[:, None, None, None]
    spot = economy.price_ratio(start)
    strike = moneyness[:, None, None] * spot
    disasters, probabilities = _disaster_counts(economy)
    low = np.full((len(surplus), len(moneyness), len(disasters), 1), -FARTHEST)
    high = -low
    for _ in range(BISECTIONS):  # Equity rises with the shock, so puts pay below one point.
        middle = (low + high) / 2
        pays = _at_expiry(economy, start, disasters, middle)[0] < strike
        low, high = np.where(pays, middle, low), np.where(pays, high, middle)
    tilt = float(economy.diffusion_price(np.zeros(1))[0]) * math.sqrt(EXPIRY)
    top = np.minimum(low, WIDTH)
    bottom = np.maximum(np.minimum(top, -tilt) - WIDTH, -FARTHEST)
    shocks = bottom + (top - bottom) * SHOCK_NODES
    equity, discount = _at_expiry(economy, start, disasters, shocks)
    density = (top - bottom) * SHOCK_WEIGHTS * np.exp(-0.5 * shocks**2) / math.sqrt(2 * math.pi)
    return np.sum(
        probabilities * density * discount * np.maximum(strike - equity, 0) / spot, axis=(2, 3)
    )


def implied_volatilities(economy: Economy, surplus: Array, moneyness: Array) -> Array:
    """Black volatilities of those puts, at the model's own bond price and forward."""
    bond = price(Bonds(economy, EXPIRY, "face-value").default_free, economy.at_mean_loss(surplus))
    # The kernel times equity is linear in γ, whose expectation reverts to γ̄.
    remaining = math.exp(-economy.habit_reversion * EXPIRY)
    gamma = economy.mean_risk_aversion * (1 - remaining) + remaining / surplus
    prepaid = math.exp(-economy.time_preference * EXPIRY) * gamma * surplus
    prepaid *= economy.price_ratio(1 / gamma) / economy.price_ratio(surplus)
    strikes = np.outer(bond / prepaid, moneyness)
    puts = put_prices(economy, surplus, moneyness) / prepaid[:, None]
    deviations = implied_deviations(strikes.ravel(), puts.ravel())
    return deviations.reshape(puts.shape) / math.sqrt(EXPIRY)


def _disaster_counts(economy: Economy) -> tuple[Array, Array]:
    """The numbers of disasters that matter and their actual probabilities, as columns."""
    mean = economy.disaster_rate * EXPIRY
    counts = np.arange(MOST_DISASTERS + 1.0)
    enough = pdtrc(counts, mean * economy.intensity_ratio(np.zeros(1))) < NEGLIGIBLE
    if not enough.any():
        message = "Disasters are priced as too frequent for options to be computed."
        raise NoSolutionError("too-many-disasters", f"{message} Lower their rate or size.")
    counts = counts[: np.argmax(enough) + 1, None]
    return counts, np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))


def _at_expiry(
    economy: Economy, surplus: Array, disasters: Array, shocks: Array
) -> tuple[Array, Array]:
    """Equity at expiry T over C₀, and the discount factor exp(−ρT) (γ_T/γ₀)
    C₀/C_T.

    γ_T − β = (γ₀ − β) G(1) + k(γ̄ − β) T ∫₀¹ G(s) ds, where G(s) is the mean growth of γ − β over
    the last fraction s of the month, given the Brownian end point and the number of disasters.
    """
    alpha, size, floor = (
        economy.habit_sensitivity,
        economy.disaster_size,
        economy.least_risk_aversion,
    )
    deviation = economy.volatility * math.sqrt(EXPIRY)
    variance = (alpha * deviation) ** 2
    trend = (alpha * economy.disaster_rate * size - economy.habit_reversion) * EXPIRY
    growth = trend - 0.5 * variance - alpha * deviation * shocks  # of ln(γ − β) without disasters

    def mean_growth(part: float) -> Array:
        """G(part): the mean growth factor of γ − β over this last fraction of the month."""
        bridge = 0.5 * variance * part * (1 - part)
        return np.exp(part * growth + bridge) * (1 - part * alpha * size) ** disasters

    inflow = economy.habit_reversion * (economy.mean_risk_aversion - floor) * EXPIRY
    gamma = floor + (1 / surplus - floor) * mean_growth(1.0)
    for part, weight in zip(TIME_NODES, TIME_WEIGHTS, strict=True):
        gamma += inflow * weight * mean_growth(part)
    calm = economy.drift * EXPIRY - 0.5 * deviation**2 + deviation * shocks
    consumption = np.exp(calm + size * disasters)
    discount = math.exp(-economy.time_preference * EXPIRY) * gamma * surplus / consumption
    return consumption * economy.price_ratio(1 / gamma), discount
