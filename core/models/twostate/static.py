"""The firm that issues one consol and never refinances (Bhamra, Kuehn and Strebulaev, II.C-D)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, root

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.parameters import Values

from .economy import Economy, solve_economy
from .passage import OWN, Priced, as_points

PASTING_TOLERANCE = 1e-8
"""Smooth pasting holds if equity's slope is within this share of the unlevered firm's."""
LOG_COVERAGES = np.concatenate([[0], np.geomspace(1e-3, 18, 80)])
"""Optimal coupons are bracketed on this grid of log coverage above the default boundary."""


@dataclass(frozen=True, eq=False)
class Firm:
    """A firm's technology and taxes. Values are per unit of coupon, at coverage x = X/c."""

    economy: Economy
    tax: float
    recovery: Array
    """The share α of the unlevered after-tax value that survives liquidation, by state."""

    @property
    def multiple(self) -> Array:
        """The unlevered firm's after-tax value per unit of earnings, (1 − η)/r_A, by state."""
        return (1 - self.tax) / self.economy.earnings_yield

    def claim(
        self,
        x: ArrayLike,
        boundary: Array,
        payment: Array | float,
        *,
        assets: float,
        coupons: float,
    ) -> Priced:
        """A share `assets` of after-tax earnings plus a flow `coupons`, ending in `payment`.

        If it never stopped, the claim would be worth U_i(x) = assets·(1 − η)x/r_Ai + coupons/r_Pi.
        With q_Dij the price in state i of 1 paid on reaching the boundary x_Dj in state j, it is
        worth

            V_i(x) = U_i(x) + Σ_j q_Dij(x) (payment_j − U_j(x_Dj)).

        As in equations (16) and (20) of the paper, a stop caused by a switch of state is settled as
        if earnings stood on the boundary. Below the boundary the value is the payment. The shape is
        (point, state).
        """
        points = as_points(x)
        stops = self.economy.pricing.stops(points, boundary)
        slope, level = assets * self.multiple, coupons / self.economy.perpetuity_yield
        settled = payment - slope * boundary - level
        alive = points[:, None] >= boundary
        return Priced(
            slope * np.maximum(points[:, None], boundary) + level + stops.value[..., :2] @ settled,
            slope * alive + stops.slope[..., :2] @ settled,
        )

    def equity(self, x: ArrayLike, boundary: Array, payment: Array | float = 0.0) -> Priced:
        """Equity: the dividend (1 − η)(x − 1) until the boundary, and `payment` there.

        Equation (20) of the paper, in which the payment is zero.
        """
        return self.claim(x, boundary, payment, assets=1, coupons=self.tax - 1)

    def debt(self, x: ArrayLike, boundary: Array, payment: Array | float | None = None) -> Priced:
        """Debt: a coupon of 1 until the boundary, and `payment` there.

        The payment defaults to the recovery α_j(1 − η)x_Dj/r_Aj. Equation (16) of the paper.
        """
        paid = self.recovery * self.multiple * boundary if payment is None else payment
        return self.claim(x, boundary, paid, assets=0, coupons=1)

    def default_boundary(self) -> Array:
        """The coverages x_Di at which shareholders default: S_i′(x_Di) = 0 in both states.

        The search starts from the one-state boundary, k/(1 + k) · r_A/r_P, where x^−k is the
        decaying solution of the valuation equation.
        """
        economy = self.economy
        variance = economy.pricing.vol**2
        tilt = (economy.perpetuity_yield - economy.earnings_yield) / variance - 0.5
        power = tilt + np.sqrt(tilt**2 + 2 * economy.perpetuity_yield / variance)
        one_state = power / (1 + power) * economy.earnings_yield / economy.perpetuity_yield
        return smooth_pasting(lambda b: self.equity(b, b).slope[OWN] / self.multiple, one_state)


def solve_firm(values: Values) -> Firm:
    """The firm of the keys in `parameters.ECONOMY` and `parameters.FIRM`."""
    recovery = np.array(values.numbers("firm.recovery"), dtype=float)
    return Firm(solve_economy(values), values.number("firm.corporate_tax"), recovery)


def smooth_pasting(residual: Callable[[Array], Array], guess: Array) -> Array:
    """The two boundaries at which `residual`, a slope scaled to be of order one, is zero."""
    largest_step = 30.0  # in logs; keeps the root finder's trials from overflowing

    for start in (guess, np.full(2, guess.min()), np.full(2, guess.max()), guess[::-1]):

        def boundary(step: Array, start: Array = start) -> Array:
            return start * np.exp(np.clip(step - 1, -largest_step, largest_step))

        found = root(lambda step: residual(boundary(step)), np.ones(2), tol=1e-12)
        if np.abs(found.fun).max() < PASTING_TOLERANCE:
            return boundary(found.x)
    raise NoSolutionError("no-default-boundary", "No default boundaries satisfy smooth pasting.")


def optimal_coupons(value: Callable[[Array], Priced], boundary: Array) -> Array:
    """For each state, the coupon that maximises c·v(1/c), the firm's value at X = 1.

    `value` gives v, the owners' wealth per unit of coupon, such as equity plus the proceeds of
    debt. The first-order condition is v(x) − xv′(x) = 0 at x = 1/c; of several local maxima the
    highest is taken. Raises `NoSolutionError` if it is best to issue no debt, or debt that defaults
    at once.
    """
    return np.array([_optimal_coupon(value, boundary[state], state) for state in range(2)])


def _optimal_coupon(value: Callable[[Array], Priced], boundary: float, state: int) -> float:
    def marginal(x: ArrayLike) -> Array:
        points = as_points(x)
        found = value(points)
        return found.value[:, state] - points * found.slope[:, state]

    grid = boundary * np.exp(LOG_COVERAGES)
    gains = marginal(grid)
    peaks = np.flatnonzero((gains[:-1] < 0) & (gains[1:] >= 0))
    if gains[-1] <= 0 or not peaks.size:
        cause = (
            "No debt is best: its tax shield does not cover the cost of issuing it."
            if gains[-1] <= 0
            else "The firm's value rises with the coupon all the way to default."
        )
        raise NoSolutionError("no-optimal-debt", f"There is no optimal coupon. {cause}")
    best = np.array([brentq(lambda x: marginal(x)[0], grid[i], grid[i + 1]) for i in peaks])
    return float(1 / best[np.argmax(value(best).value[:, state] / best)])
