"""Default claims and credit spreads (Bhamra, Kuehn and Strebulaev, Propositions 2, 4 and 6).

A bond of finite maturity pays the coupon c until default or maturity, the principal c/r_P of the
state at its issue, and the consol's recovery on default. It outlives refinancings.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from crisislab.core.models.twostate.horizons import RESOLUTION, Horizons, Within
from crisislab.core.numerics.arrays import Array

from .claims import Levered

YIELD_STEPS = 60
"""Newton's method needs far fewer steps than this, as the log price is convex in the yield."""
LEAST_PRICE = 1e-9
"""This floor on the price per unit of coupon keeps yields finite when nothing is recovered."""


class DefaultClaims(NamedTuple):
    """Default by a horizon: price = actual probability × risk adjustment × time adjustment.

    Equation (8) of the paper.
    """

    actual: Array
    """The actual probability of default, p_D."""
    neutral: Array
    """The risk-neutral probability of default."""
    price: Array
    """The price of 1 paid at default: the Arrow-Debreu default claim, q_D."""

    @property
    def risk_adjustment(self) -> Array:
        """The risk-neutral probability over the actual probability."""
        return ratio(self.neutral, self.actual)

    @property
    def time_adjustment(self) -> Array:
        """The price over the risk-neutral probability: the mean discount factor at default."""
        return ratio(self.price, self.neutral)

    def in_any_state(self) -> "DefaultClaims":
        """The same claims summed over the last axis, the state at default."""
        return DefaultClaims(*(each.sum(axis=-1) for each in self))


def ratio(top: Array, bottom: Array) -> Array:
    """The ratio of two probabilities or spreads; NaN where `bottom` is too small to be accurate."""
    return top / np.where(bottom > RESOLUTION, bottom, np.nan)


def default_claims(firm: Levered, years: ArrayLike, x: ArrayLike) -> DefaultClaims:
    """Default within each horizon, including default after any number of refinancings.

    The shape is (horizon, point, state, state at default).
    """
    economy = firm.economy
    processes = economy.actual, economy.neutral, economy.pricing
    return DefaultClaims(*(_within(firm, Horizons(p, years), x).default for p in processes))


def perpetual_spread(firm: Levered, x: ArrayLike) -> Array:
    """The consol's yield less the risk-free consol's, 1/B_i(x) − r_Pi.

    Equation (34) of the paper. The shape is (point, state).
    """
    return 1 / np.maximum(firm.debt(x).value, LEAST_PRICE) - firm.economy.perpetuity_yield


def bond_spreads(firm: Levered, years: ArrayLike, x: ArrayLike) -> Array:
    """The yield of a finite-maturity bond less the yield of its promised payments if risk-free.

    Per unit of coupon, the bond's price is the value of a flow of 1 until default or maturity, plus
    the principal 1/r_P times the price of 1 paid on survival, plus the recovery in each state times
    that state's default claim. The paper does not print its own bond. The shape is (state at issue,
    horizon, point, state).
    """
    horizons = Horizons(firm.economy.pricing, years)
    risky, (discount, annuity) = _within(firm, horizons, x), horizons.safe()
    principal = (1 / firm.economy.perpetuity_yield)[:, None, None, None]
    price = risky.annuity + principal * risky.survival + risky.default @ firm.recovered
    safe = annuity[:, None] + principal * discount[:, None]
    maturity = horizons.years[:, None, None]
    return bond_yield(price, principal, maturity) - bond_yield(safe, principal, maturity)


def bond_yield(price: Array, principal: Array, maturity: Array) -> Array:
    """The yield y that solves price = (1 − exp(−yT))/y + principal·exp(−yT) at maturity T."""
    target = np.log(np.maximum(price, LEAST_PRICE))
    total = np.zeros_like(target)  # the yield times the maturity

    def log_price(total: Array) -> Array:
        return np.log(maturity * exprel(-total) + principal * np.exp(-total))

    for _ in range(YIELD_STEPS):
        here, increment = log_price(total), 1e-6 * (1 + np.abs(total))
        step = (here - target) * increment / (here - log_price(total + increment))
        total += step
        if (np.abs(step) < 1e-6 * increment).all():
            break
    return total / maturity


def spreads_at_issue(firm: Levered, years: ArrayLike) -> Array:
    """Bond spreads by (horizon, state), the state at issue being the current one."""
    return np.einsum("itii->ti", bond_spreads(firm, years, firm.policy.issue))


def claims_at_issue(firm: Levered, years: ArrayLike) -> DefaultClaims:
    """Default claims by (horizon, state at issue, state at default)."""
    claims = default_claims(firm, years, firm.policy.issue)
    return DefaultClaims(*(np.einsum("tiij->tij", each) for each in claims))


def _within(firm: Levered, horizons: Horizons, x: ArrayLike) -> Within:
    issue, default, refinance = firm.policy
    return horizons.within(x, default, refinance, issue)
