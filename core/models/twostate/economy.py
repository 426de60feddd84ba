"""The two-state economy: discount rates, and earnings under the actual and pricing measures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.parameters import Values

from .passage import Process
from .preferences import Kernel, Preferences, solve_kernel

LEAST_VOLATILITY = 0.02
"""Below this volatility, passage times are too nearly certain for the Laplace inversion."""


@dataclass(frozen=True, eq=False)
class Economy:
    """The solved economy; each array is by state."""

    preferences: Preferences
    kernel: Kernel
    actual: Process
    """Earnings under the actual measure, undiscounted. It gives actual probabilities."""
    neutral: Process
    """Earnings under the pricing measure, undiscounted. It gives risk-neutral probabilities."""
    pricing: Process
    """Earnings under the pricing measure, discounted at the risk-free rate. It gives prices."""
    systematic_vol: Array
    idiosyncratic_vol: float
    earnings_yield: Array
    """A perpetual claim to earnings X is worth X/r_A. This is r_A, equation (13) of the paper."""
    perpetuity_yield: Array
    """A risk-free perpetual flow of 1 is worth 1/r_P. This is r_P, equation (18) of the paper."""

    @property
    def weights(self) -> Array:
        """The long-run share of time spent in each state, f_i = λ_j/(λ_i + λ_j)."""
        return self.actual.exit_rate[::-1] / self.actual.exit_rate.sum()


def solve_economy(values: Values) -> Economy:
    """Solve the economy that the keys in `parameters.ECONOMY` describe.

    Earnings have drift θ_i and volatility σ_i = √(σ_si² + σ_id²), and state i ends at the rate λ_i.
    Under the pricing measure the drift is θ̂_i = θ_i − γρσ_siσ_Ci and the exit rate is
    λ̂_i = λ_iω_i, where ω_i is the kernel's jump. The yield r_P discounts at r_i, and r_A at
    r_i − θ̂_i. Raises `NoSolutionError` if utility or either value is not finite.
    """
    preferences = Preferences(*(values.number(f"preferences.{key}") for key in Preferences._fields))
    exit_rate, growth, consumption_vol, drift, systematic = (
        np.array(values.numbers(key), dtype=float)
        for key in (
            "cycle.exit_rate",
            "consumption.drift",
            "consumption.volatility",
            "earnings.drift",
            "earnings.systematic_vol",
        )
    )
    idiosyncratic = values.number("earnings.idiosyncratic_vol")
    vol = _total_volatility(systematic, idiosyncratic)
    kernel = solve_kernel(preferences, growth, consumption_vol, exit_rate)
    covariance = values.number("earnings.correlation") * systematic * consumption_vol
    priced_drift = drift - preferences.risk_aversion * covariance
    priced_exit = exit_rate * kernel.jump
    return Economy(
        preferences=preferences,
        kernel=kernel,
        actual=Process(drift, vol, exit_rate, np.zeros(2)),
        neutral=Process(priced_drift, vol, priced_exit, np.zeros(2)),
        pricing=Process(priced_drift, vol, priced_exit, kernel.rate),
        systematic_vol=systematic,
        idiosyncratic_vol=idiosyncratic,
        perpetuity_yield=_perpetual_yield(kernel.rate, priced_exit, _INFINITE_PERPETUITY),
        earnings_yield=_perpetual_yield(kernel.rate - priced_drift, priced_exit, _INFINITE_ASSETS),
    )


_INFINITE_PERPETUITY = (
    "infinite-perpetuity",
    "A safe perpetuity has no finite price: its yield r_P is not positive. Raise time preference "
    "or consumption growth.",
)
_INFINITE_ASSETS = (
    "infinite-assets",
    "The unlevered firm has no finite value: risk-adjusted earnings grow faster than they are "
    "discounted, so r_A is not positive. Lower the drift of earnings or raise time preference.",
)


def _perpetual_yield(discount: Array, exit_rate: Array, refusal: tuple[str, str]) -> Array:
    """The yield 1/V_i of a perpetual flow of 1 that is discounted at the rate d_i in state i.

    The values solve (d_i + λ_i)V_i − λ_iV_j = 1, so that

        1/V_i = (d_i d_j + d_i λ_j + d_j λ_i) / (d_j + λ_i + λ_j).

    Equations (13) and (18) of the paper.
    """
    leaving = discount + exit_rate
    determinant = discount.prod() + discount @ exit_rate[::-1]
    if determinant <= 0 or leaving.min() <= 0:
        raise NoSolutionError(*refusal)
    return determinant / (leaving[::-1] + exit_rate)


def _total_volatility(systematic: Array, idiosyncratic: float) -> Array:
    vol = np.hypot(systematic, idiosyncratic)
    if vol.min() < LEAST_VOLATILITY:
        message = f"The total annual volatility of earnings must be at least {LEAST_VOLATILITY}."
        raise NoSolutionError("too-little-volatility", message)
    return vol
