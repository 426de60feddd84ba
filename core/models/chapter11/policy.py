"""A firm before it stops paying: its boundaries, and its claims (Proposition 1, Appendix B.5)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.models.twostate.passage import OWN, Priced
from crisislab.core.models.twostate.static import Firm, optimal_coupons, smooth_pasting
from crisislab.core.numerics.arrays import Array

from .filing import Filing

FARTHEST = 60.0
"""In log coverage above the boundary: leverage is zero there to rounding error."""


class Issue(NamedTuple):
    """A firm with earnings of 1 that has just issued debt; each array is by the state at issue."""

    coupon: Array
    equity: Array
    debt: Array

    @property
    def value(self) -> Array:
        return self.equity + self.debt

    @property
    def leverage(self) -> Array:
        return self.debt / self.value

    @property
    def bond_yield(self) -> Array:
        return self.coupon / self.debt


@dataclass(frozen=True, eq=False)
class Policy:
    """Where a firm stops paying its coupon, and what each side holds then; arrays are by state."""

    firm: Firm
    boundary: Array
    """The coverage X_B/c."""
    filings: tuple[Filing, ...]

    def at_boundary(self, field: str) -> Array:
        """One field of `Filing` in each state."""
        return np.array([getattr(filed, field) for filed in self.filings])

    def equity(self, x: ArrayLike) -> Priced:
        """(1.10), per unit of coupon at each coverage."""
        return self.firm.equity(x, self.boundary, self.at_boundary("equity"))

    def debt(self, x: ArrayLike) -> Priced:
        """(1.11)."""
        return self.firm.debt(x, self.boundary, self.at_boundary("debt"))

    def value(self, x: ArrayLike) -> Priced:
        """(1.12)."""
        paid = self.at_boundary("equity") + self.at_boundary("debt")
        return self.firm.claim(x, self.boundary, paid, assets=1, coupons=self.firm.tax)

    @cached_property
    def optimum(self) -> Issue:
        """The issue that maximises firm value in each state."""
        return self.issue(optimal_coupons(self.value, self.boundary))

    def issue(self, coupon: Array) -> Issue:
        """The firm with a given coupon in each state."""
        for state, stopped in zip(STATES, coupon * self.boundary >= 1, strict=True):
            if stopped:
                message = f"In a {state} the firm would stop paying as soon as it had borrowed."
                raise NoSolutionError("default-at-issue", message)
        equity, debt = (coupon * claim(1 / coupon).value[OWN] for claim in (self.equity, self.debt))
        return Issue(coupon, equity, debt)

    def with_leverage(self, leverage: float) -> Issue:
        """The issue whose debt is this share of firm value in each state."""
        return self.issue(np.array([self._coupon_for(leverage, state) for state in range(2)]))

    def stop_prices(self, issue: Issue) -> Array:
        """q_ij: the price, at issue in state i, of 1 paid on stopping in state j."""
        return self.firm.economy.pricing.stops(1 / issue.coupon, self.boundary).value[OWN][:, :2]

    def _coupon_for(self, leverage: float, state: int) -> float:
        def excess(distance: float) -> float:
            x = self.boundary[state] * np.exp(distance)
            return float(self.debt(x).value[0, state] - leverage * self.value(x).value[0, state])

        if excess(0.0) <= 0:
            message = (
                f"In a {STATES[state]} the firm stops paying before its leverage reaches "
                f"{100 * leverage:g}%."
            )
            raise NoSolutionError("leverage-out-of-reach", message)
        return float(np.exp(-brentq(excess, 0.0, FARTHEST)) / self.boundary[state])


def liquidating(firm: Firm) -> Policy:
    """The plain firm, which has no Chapter 11: it is liquidated when shareholders walk away."""
    return _divided(firm, firm.default_boundary(), np.zeros(2), firm.recovery)


def swapping(plain: Policy, bargaining_power: float) -> Policy:
    """The firm that swaps its debt for equity at no cost, (B.5.2) to (B.5.4).

    Shareholders keep χ = ζ(1 − α) of the assets, so smooth pasting sets the slope of equity in
    assets to χ, where (B.5.5) prints zero.
    """
    firm = plain.firm
    kept = bargaining_power * (1 - firm.recovery)
    if kept.max() >= 1:
        message = "A swap would leave creditors nothing, so shareholders would never pay a coupon."
        raise NoSolutionError("default-at-issue", message)

    def residual(boundary: Array) -> Array:
        equity = firm.equity(boundary, boundary, kept * firm.multiple * boundary)
        return equity.slope[OWN] / firm.multiple - kept

    return _divided(firm, smooth_pasting(residual, plain.boundary / (1 - kept)), kept, 1 - kept)


def _divided(firm: Firm, boundary: Array, to_equity: Array, to_debt: Array) -> Policy:
    """The policy that ends the firm's debt at the boundary, dividing assets in these shares."""
    filings = (
        Filing(assets, 0.0, equity * assets, debt * assets, (1 - equity - debt) * assets)
        for assets, equity, debt in zip(firm.multiple * boundary, to_equity, to_debt, strict=True)
    )
    return Policy(firm, boundary, tuple(filings))
