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
"""With less, passage times are too nearly certain for their Laplace transform to be inverted."""


@dataclass(frozen=True, eq=False)
class Economy:
    """The solved economy; each array is by state."""

    preferences: Preferences
    kernel: Kernel
    actual: Process
    """Earnings under the actual measure, not discounted: it gives actual probabilities."""
    neutral: Process
    """Earnings under the pricing measure, not discounted: risk-neutral probabilities."""
    pricing: Process
    """Earnings under the pricing measure, discounted at the risk-free rate: prices."""
    systematic_vol: Array
    idiosyncratic_vol: float
    earnings_yield: Array
    """r_A of (13): a claim to earnings X for ever is worth X/r_A."""
    perpetuity_yield: Array
    """r_P of (18): a safe flow of 1 for ever is worth 1/r_P."""

    @property
    def weights(self) -> Array:
        """The long-run share f of time spent in each state."""
        return self.actual.exit_rate[::-1] / self.actual.exit_rate.sum()


def solve_economy(values: Values) -> Economy:
    """The economy of the keys in `parameters.ECONOMY`, or a `NoSolutionError` that says why not."""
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
        perpetuity_yield=_yield(kernel.rate, priced_exit, _INFINITE_PERPETUITY),
        earnings_yield=_yield(kernel.rate - priced_drift, priced_exit, _INFINITE_FIRM),
    )


_INFINITE_PERPETUITY = (
    "infinite-perpetuity",
    "A safe perpetuity has no finite price: its yield r_P is not positive. Raise time preference "
    "or consumption growth.",
)
_INFINITE_FIRM = (
    "infinite-assets",
    "The unlevered firm has no finite value: risk-adjusted earnings grow faster than they are "
    "discounted, so r_A is not positive. Lower the drift of earnings or raise time preference.",
)


def _yield(discount: Array, exit_rate: Array, refusal: tuple[str, str]) -> Array:
    """One over the value of a flow of 1 that is discounted at a rate which switches with state."""
    leaving = discount + exit_rate
    determinant = discount.prod() + discount @ exit_rate[::-1]
    if determinant <= 0 or leaving.min() <= 0:
        raise NoSolutionError(*refusal)
    return determinant / (leaving[::-1] + exit_rate)


def _total_volatility(systematic: Array, idiosyncratic: float) -> Array:
    vol = np.hypot(systematic, idiosyncratic)
    if vol.min() < LEAST_VOLATILITY:
        message = f"The total volatility of earnings must be at least {LEAST_VOLATILITY} a year."
        raise NoSolutionError("too-little-volatility", message)
    return vol
