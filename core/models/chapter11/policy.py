"""A firm before default: its boundaries, and the values of its equity and debt.

Values are per unit of coupon, at the coverage x = X/c, which is earnings over the coupon. In state
i, V_i is the after-tax value of assets, r_C,i is the yield of a risk-free perpetuity, and q_ij is
the price of 1 paid at default in state j. Proposition 1 and Appendix B.5 of the paper.
"""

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

MAX_LOG_COVERAGE = 60.0
"""At this log coverage above the boundary, leverage is zero to within rounding error."""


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
    """A firm's default boundaries and the claims on it at default. Arrays are by state."""

    firm: Firm
    boundary: Array
    """The coverage X_B/c at which the firm defaults or files."""
    filings: tuple[Filing, ...]

    def at_boundary(self, field: str) -> Array:
        """One field of `Filing` in each state."""
        return np.array([getattr(filed, field) for filed in self.filings])

    def equity(self, x: ArrayLike) -> Priced:
        """Equity: assets, less after-tax coupons, plus what shareholders gain at default.

            S_i = V_i − (1 − η)/r_C,i + Σ_j q_ij [S_B,j − V_B,j + (1 − η)/r_C,j]

        Equation (1.10) of the paper.
        """
        return self.firm.equity(x, self.boundary, self.at_boundary("equity"))

    def debt(self, x: ArrayLike) -> Priced:
        """Debt: a risk-free perpetuity, less what creditors lose at default.

            D_i = 1/r_C,i + Σ_j q_ij [D_B,j − 1/r_C,j]

        Equation (1.11) of the paper.
        """
        return self.firm.debt(x, self.boundary, self.at_boundary("debt"))

    def value(self, x: ArrayLike) -> Priced:
        """Firm value, or equity plus debt: assets and tax shields, less the loss at default.

            v_i = V_i + η/r_C,i + Σ_j q_ij [S_B,j + D_B,j − V_B,j − η/r_C,j]

        Equation (1.12) of the paper.
        """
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
                message = f"In a {state} the firm would default as soon as it had issued its debt."
                raise NoSolutionError("default-at-issue", message)
        equity, debt = (coupon * claim(1 / coupon).value[OWN] for claim in (self.equity, self.debt))
        return Issue(coupon, equity, debt)

    def with_leverage(self, leverage: float) -> Issue:
        """The issue whose debt is this share of firm value in each state."""
        return self.issue(np.array([self._coupon_for(leverage, state) for state in range(2)]))

    def default_prices(self, issue: Issue) -> Array:
        """q_ij: the price, at issue in state i, of 1 paid at default in state j."""
        return self.firm.economy.pricing.stops(1 / issue.coupon, self.boundary).value[OWN][:, :2]

    def _coupon_for(self, leverage: float, state: int) -> float:
        """The coupon at which D/v equals `leverage`, for a firm that issues in `state`."""

        def excess(distance: float) -> float:
            x = self.boundary[state] * np.exp(distance)
            return float(self.debt(x).value[0, state] - leverage * self.value(x).value[0, state])

        if excess(0.0) <= 0:
            message = (
                f"In a {STATES[state]} the firm defaults before its leverage reaches "
                f"{100 * leverage:g}%."
            )
            raise NoSolutionError("leverage-out-of-reach", message)
        return float(np.exp(-brentq(excess, 0.0, MAX_LOG_COVERAGE)) / self.boundary[state])


def liquidating(firm: Firm) -> Policy:
    """The plain firm, which has no Chapter 11: at default, S_B = 0 and D_B = αV_B."""
    return _split_at_boundary(firm, firm.default_boundary(), np.zeros(2), firm.recovery)


def swapping(plain: Policy, bargaining_power: float) -> Policy:
    """The firm that swaps its debt for equity at no cost when it reaches its boundary.

    Shareholders with bargaining power ζ keep the share χ = ζ(1 − α) of assets, and creditors
    receive the rest. The boundary satisfies smooth pasting, ∂S/∂V = χ. Equations (B.5.2) to (B.5.4)
    of the paper, whose (B.5.5) sets that slope to zero instead.
    """
    firm = plain.firm
    kept = bargaining_power * (1 - firm.recovery)
    if kept.max() >= 1:
        message = "A swap would leave creditors nothing, so shareholders would never pay a coupon."
        raise NoSolutionError("default-at-issue", message)

    def residual(boundary: Array) -> Array:
        equity = firm.equity(boundary, boundary, kept * firm.multiple * boundary)
        return equity.slope[OWN] / firm.multiple - kept

    return _split_at_boundary(
        firm, smooth_pasting(residual, plain.boundary / (1 - kept)), kept, 1 - kept
    )


def _split_at_boundary(firm: Firm, boundary: Array, to_equity: Array, to_debt: Array) -> Policy:
    """The policy under which assets are divided in these shares at the boundary."""
    filings = (
        Filing(assets, 0.0, equity * assets, debt * assets, (1 - equity - debt) * assets)
        for assets, equity, debt in zip(firm.multiple * boundary, to_equity, to_debt, strict=True)
    )
    return Policy(firm, boundary, tuple(filings))
