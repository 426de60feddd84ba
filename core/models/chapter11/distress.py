"""A firm in Chapter 11: its probability of emerging, and the values of its equity and debt.

A stay ends in one of three ways: assets regain V_B, assets fall to V_L, or the grace period
expires. Each is priced by the method of images, which stays accurate however little time is left.
The notation is that of `filing.py`. This replaces Proposition 4 of the paper.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from crisislab.core.numerics.arrays import Array

from .filing import Filing, Proceeding, scaled_drift

MAX_EXIT_TIME = 8.0
"""After this many times L² years, the probability of still being in [−L, 0] is negligible."""
IMAGES = np.arange(-15, 16)[:, None]
"""This many reflections are enough for the longest stay, of `MAX_EXIT_TIME` × L² years."""


class Claims(NamedTuple):
    """Equity and debt per unit of coupon, at each level of assets."""

    equity: Array
    debt: Array


class _Stay:
    """A stay in Chapter 11: z starts at −u, strictly inside [−L, 0], with t years left.

    `below` is u, `depth` is L and `years` is t. Each price is that of a payment made only if the
    stay ends in the way named, discounted at `rate`.
    """

    def __init__(self, below: Array, depth: float, years: float, drift: float, rate: float) -> None:
        self.below, self.depth, self.drift, self.rate = below, depth, drift, rate
        self.years = min(years, MAX_EXIT_TIME * depth**2)

    def emergence_price(self) -> Array:
        """The price of 1 paid when assets regain V_B."""
        return self._exit_price(self.below, self.drift)

    def liquidation_price(self) -> Array:
        """The price of 1 paid when assets fall to V_L."""
        return self._exit_price(self.depth - self.below, -self.drift)

    def expiry_price(self, power: float) -> Array:
        """The price of exp(power × z), paid when the grace period expires.

        The density of the paths that are still inside is a signed sum of normal densities, one for
        each image of the starting point, so each term integrates in closed form.
        """
        tilt, root = self.drift + power, math.sqrt(self.years)
        scale = self.drift * self.below + (0.5 * (tilt**2 - self.drift**2) - self.rate) * self.years
        total = np.zeros_like(self.below)
        for sign in (1, -1):
            source = 2 * IMAGES * self.depth - sign * self.below
            top = -(source + tilt * self.years) / root
            mass = _log_normal_mass(top - self.depth / root, top)
            total += sign * np.exp(scale + tilt * source + mass).sum(axis=0)
        return total

    def _exit_price(self, distance: Array, drift: float) -> Array:
        """The price of 1 paid on reaching one end of the interval, before the other and in time.

        With u the distance to that end, b the drift toward it, λ = √(2r + b²) and x = u + 2nL, it
        is exp(bu) times the sum over integers n of

            sign(x) [exp(−λ|x|) Φ(λ√t − |x|/√t) + exp(λ|x|) Φ(−λ√t − |x|/√t)].
        """
        lam, root = math.sqrt(2 * self.rate + drift**2), math.sqrt(self.years)
        image = distance + 2 * IMAGES * self.depth
        far = np.abs(image)
        terms = sum(
            np.exp(drift * distance - speed * far + log_ndtr(speed * root - far / root))
            for speed in (lam, -lam)
        )
        return (np.sign(image) * terms).sum(axis=0)


def _log_normal_mass(low: Array, high: Array) -> Array:
    """ln(Φ(high) − Φ(low)), computed in whichever tail avoids cancellation."""
    flip = low > 0
    upper, lower = log_ndtr(np.where(flip, -low, high)), log_ndtr(np.where(flip, -high, low))
    return upper + np.log(-np.expm1(lower - upper))


def _distance_below(case: Proceeding, levels: Array) -> Array:
    """u = ln(V_B/V)/σ, the distance below the filing boundary, at each level V/V_B."""
    return -np.log(levels) / case.volatility


def emergence_probability(
    case: Proceeding, depth: float, levels: Array, years_left: float, premium: float = 0.0
) -> Array:
    """The probability that assets regain V_B before liquidation, from each level V/V_B.

    It is risk-neutral, unless `premium` gives the assets' expected excess return. This replaces
    equation (B.4.2) of the paper, which treats dependent events as independent.
    """
    below = _distance_below(case, levels)
    probability = (below <= 0).astype(float) * (depth > 0)
    inside = (below > 0) & (below < depth)
    if years_left > 0 and inside.any():
        drift = scaled_drift(case) + premium / case.volatility
        probability[inside] = _Stay(below[inside], depth, years_left, drift, 0.0).emergence_price()
    return np.clip(probability, 0.0, 1.0)


def distressed_claims(case: Proceeding, filed: Filing, levels: Array, years_left: float) -> Claims:
    """Equity and debt in Chapter 11, at each level V/V_B of at most 1.

    Let E be the price of 1 paid on emerging, W the value of the assets at a liquidation that ends
    this stay, and C the value of the reduced coupon ϑ until the stay ends. Then

        S = (1 − ω/δ)(V − V_B E − W) − C + S_B E
        D = C + D_B E + αW

    At or below V_L, or with no time left, S = 0 and D = αV. This replaces equation (1.16).
    """
    below, assets = _distance_below(case, levels), filed.assets * levels
    equity = np.where(below <= 0, filed.equity, 0.0)
    debt = np.where(below <= 0, filed.debt, case.recovery * assets)
    inside = (below > 0) & (below < filed.depth)
    if years_left > 0 and inside.any():
        stay = _Stay(below[inside], filed.depth, years_left, scaled_drift(case), case.rate)
        emerges, falls = stay.emergence_price(), stay.liquidation_price()
        lowest = math.exp(-case.volatility * filed.depth)
        liquidated = filed.assets * (lowest * falls + stay.expiry_price(case.volatility))
        # Each flow is worth a perpetuity, less the value of that perpetuity when the stay ends.
        coupons = case.debt_service * (1 - emerges - falls - stay.expiry_price(0.0)) / case.rate
        payouts = assets[inside] - filed.assets * emerges - liquidated
        earnings = payouts * (1 - case.distress_cost / case.payout)
        equity[inside] = earnings - coupons + filed.equity * emerges
        debt[inside] = coupons + filed.debt * emerges + case.recovery * liquidated
    return Claims(equity, debt)
