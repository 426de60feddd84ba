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
"""On the slope of equity at a boundary, as a share of the unlevered firm's slope."""
LOG_COVERAGES = np.concatenate([[0], np.geomspace(1e-3, 18, 80)])
"""Where coupons are sought, as log coverage above the default boundary."""


@dataclass(frozen=True, eq=False)
class Firm:
    """A firm's technology and taxes. Values are per unit of coupon, at coverage x = X/c."""

    economy: Economy
    tax: float
    recovery: Array
    """α, by state."""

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
        """A share `assets` of after-tax earnings and a flow `coupons`, until `payment` at a stop.

        The shape is (point, state). As in the paper's (16) and (20), a stop that a switch of
        state causes is settled as if earnings stood on the boundary. Below the boundary the value
        is the payment.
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
        """Equity, (20); shareholders receive `payment` at the boundary."""
        return self.claim(x, boundary, payment, assets=1, coupons=self.tax - 1)

    def debt(self, x: ArrayLike, boundary: Array, payment: Array | float | None = None) -> Priced:
        """Debt, (16); creditors receive `payment` at the boundary, or else the recovery."""
        paid = self.recovery * self.multiple * boundary if payment is None else payment
        return self.claim(x, boundary, paid, assets=0, coupons=1)

    def default_boundary(self) -> Array:
        """The coverages at which shareholders default, by smooth pasting."""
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
    reach = 30.0  # keeps a wild step from overflowing

    for start in (guess, np.full(2, guess.min()), np.full(2, guess.max()), guess[::-1]):

        def boundary(step: Array, start: Array = start) -> Array:
            return start * np.exp(np.clip(step - 1, -reach, reach))

        found = root(lambda step: residual(boundary(step)), np.ones(2), tol=1e-12)
        if np.abs(found.fun).max() < PASTING_TOLERANCE:
            return boundary(found.x)
    raise NoSolutionError("no-default-boundary", "No default boundaries satisfy smooth pasting.")


def optimal_coupons(value: Callable[[Array], Priced], boundary: Array) -> Array:
    """For each state, the coupon that maximises c·value(1/c), the firm's value at X = 1.

    `value` gives what the owners have per unit of coupon, such as equity plus the proceeds of
    debt. Raises `NoSolutionError` where no debt, or debt that defaults at once, is best.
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
