"""A firm that is in Chapter 11: its chance of emerging, and its claims (Proposition 4).

The spell ends in one of three ways: assets regain V_B, fall to V_L, or time runs out. Each is
priced by the method of images, which stays accurate however little time is left.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from crisislab.core.numerics.arrays import Array

from .filing import Filing, Proceeding, scaled_drift

SETTLED = 8.0
"""After this many times L² years a path has left [−L, 0], but for a chance below rounding error."""
IMAGES = np.arange(-15, 16)[:, None]
"""Enough reflections for that long a time."""


class Claims(NamedTuple):
    """Per unit of coupon, at each level of assets."""

    equity: Array
    debt: Array


class _Spell:
    """Paths of z that start `below` zero, strictly inside [−L, 0], with some `years` left."""

    def __init__(self, below: Array, depth: float, years: float, drift: float, rate: float) -> None:
        self.below, self.depth, self.drift, self.rate = below, depth, drift, rate
        self.years = min(years, SETTLED * depth**2)

    def emerges(self) -> Array:
        """The value of 1 paid on regaining V_B."""
        return self._reaches(self.below, self.drift)

    def sinks(self) -> Array:
        """The value of 1 paid on falling to V_L."""
        return self._reaches(self.depth - self.below, -self.drift)

    def expires(self, power: float) -> Array:
        """The value of exp(power·z), paid when time runs out."""
        tilt, root = self.drift + power, math.sqrt(self.years)
        scale = self.drift * self.below + (0.5 * (tilt**2 - self.drift**2) - self.rate) * self.years
        total = np.zeros_like(self.below)
        for sign in (1, -1):
            source = 2 * IMAGES * self.depth - sign * self.below
            top = -(source + tilt * self.years) / root
            mass = _log_normal_mass(top - self.depth / root, top)
            total += sign * np.exp(scale + tilt * source + mass).sum(axis=0)
        return total

    def _reaches(self, distance: Array, drift: float) -> Array:
        lam, root = math.sqrt(2 * self.rate + drift**2), math.sqrt(self.years)
        image = distance + 2 * IMAGES * self.depth
        far = np.abs(image)
        terms = sum(
            np.exp(drift * distance - speed * far + log_ndtr(speed * root - far / root))
            for speed in (lam, -lam)
        )
        return (np.sign(image) * terms).sum(axis=0)


def _log_normal_mass(low: Array, high: Array) -> Array:
    """ln(Φ(high) − Φ(low)), taken in whichever tail keeps its digits."""
    flip = low > 0
    upper, lower = log_ndtr(np.where(flip, -low, high)), log_ndtr(np.where(flip, -high, low))
    return upper + np.log(-np.expm1(lower - upper))


def _below(case: Proceeding, levels: Array) -> Array:
    return -np.log(levels) / case.volatility


def emergence_probability(
    case: Proceeding, depth: float, levels: Array, years_left: float, premium: float = 0.0
) -> Array:
    """The chance of regaining V_B before liquidation, from each level V/V_B; replaces (B.4.2).

    It is risk-neutral, unless `premium` gives the assets' expected excess return.
    """
    below = _below(case, levels)
    chance = (below <= 0).astype(float) * (depth > 0)
    inside = (below > 0) & (below < depth)
    if years_left > 0 and inside.any():
        drift = scaled_drift(case) + premium / case.volatility
        chance[inside] = _Spell(below[inside], depth, years_left, drift, 0.0).emerges()
    return np.clip(chance, 0.0, 1.0)


def distressed_claims(case: Proceeding, filed: Filing, levels: Array, years_left: float) -> Claims:
    """Equity and debt at each level V/V_B of at most 1, in place of (1.16).

    At or below V_L, and once time has run out, creditors hold what liquidation brings.
    """
    below, assets = _below(case, levels), filed.assets * levels
    equity = np.where(below <= 0, filed.equity, 0.0)
    debt = np.where(below <= 0, filed.debt, case.recovery * assets)
    inside = (below > 0) & (below < filed.depth)
    if years_left > 0 and inside.any():
        spell = _Spell(below[inside], filed.depth, years_left, scaled_drift(case), case.rate)
        emerges, sinks = spell.emerges(), spell.sinks()
        lowest = math.exp(-case.volatility * filed.depth)
        liquidated = filed.assets * (lowest * sinks + spell.expires(case.volatility))
        # Each flow is a perpetuity, less that perpetuity when the spell ends.
        coupons = case.debt_service * (1 - emerges - sinks - spell.expires(0.0)) / case.rate
        payouts = assets[inside] - filed.assets * emerges - liquidated
        earnings = payouts * (1 - case.distress_cost / case.payout)
        equity[inside] = earnings - coupons + filed.equity * emerges
        debt[inside] = coupons + filed.debt * emerges + case.recovery * liquidated
    return Claims(equity, debt)
