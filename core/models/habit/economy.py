"""Consumption, habit and the loss rate, and the prices that follow from the state at once.

With the shock dz = σ dB + J (dN − λ dt), risk aversion γ = 1/S and the loss rate L follow

    dγ = k (γ̄ − γ) dt − α (γ − β) dz,    dL = k_L (L̄ − L) dt − α_L dz,

which are (2) and (13). The pricing kernel is exp(−ρt) γ/C.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.parameters import Values

KEYS = (
    "consumption.drift",
    "consumption.volatility",
    "consumption.disaster_rate",
    "consumption.disaster_size",
    "preferences.time_preference",
    "habit.mean_risk_aversion",
    "habit.least_risk_aversion",
    "habit.reversion",
    "habit.sensitivity",
    "loss.mean",
    "loss.reversion",
    "loss.sensitivity",
)
"""In the order of `Economy`'s fields."""


class State(NamedTuple):
    """Any number of states, as two arrays of one shape."""

    surplus: Array
    loss: Array


class Equity(NamedTuple):
    """The return a year on the claim to consumption."""

    premium: Array
    jump_premium: Array
    diffusive_volatility: Array
    volatility: Array


class Economy(NamedTuple):
    drift: float
    volatility: float
    disaster_rate: float
    disaster_size: float
    time_preference: float
    mean_risk_aversion: float
    least_risk_aversion: float
    habit_reversion: float
    habit_sensitivity: float
    mean_loss: float
    loss_reversion: float
    loss_sensitivity: float

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(*map(values.number, KEYS))

    @property
    def expected_growth(self) -> float:
        """Of log consumption, disasters included."""
        return self.drift - 0.5 * self.volatility**2 + self.disaster_rate * self.disaster_size

    def at_mean_loss(self, surplus: Array) -> State:
        return State(surplus, np.full_like(surplus, self.mean_loss))

    def amplification(self, surplus: Array) -> Array:
        """x = α(1 − βS): the proportional rise in γ for a unit fall in log consumption."""
        return self.habit_sensitivity * (1 - self.least_risk_aversion * surplus)

    def diffusion_price(self, surplus: Array) -> Array:
        return self.volatility * (1 + self.amplification(surplus))

    def intensity_ratio(self, surplus: Array) -> Array:
        """Q of (25): the risk-neutral over the actual intensity of disasters."""
        size = self.disaster_size
        return math.exp(-size) * (1 - self.amplification(surplus) * size)

    def after_disaster(self, state: State) -> State:
        surplus = state.surplus / (1 - self.amplification(state.surplus) * self.disaster_size)
        return State(surplus, state.loss - self.loss_sensitivity * self.disaster_size)

    def short_rate(self, surplus: Array) -> Array:
        variance, rate = self.volatility**2, self.disaster_rate
        reversion = self.habit_reversion * (self.mean_risk_aversion * surplus - 1)
        precaution = self.amplification(surplus) * (rate * self.disaster_size + variance)
        precaution += variance + rate * (self.intensity_ratio(surplus) - 1)
        return self.time_preference + self.drift - reversion - precaution

    def price_ratio(self, surplus: Array) -> Array:
        """Equity over consumption, (26)."""
        rho, k = self.time_preference, self.habit_reversion
        return (1 + k * self.mean_risk_aversion * surplus / rho) / (rho + k)

    def equity(self, surplus: Array) -> Equity:
        ratio = self.price_ratio(surplus)
        elasticity = 1 - self.price_ratio(0 * surplus) / ratio
        diffusive = self.volatility * (1 + elasticity * self.amplification(surplus))
        after = self.after_disaster(self.at_mean_loss(surplus)).surplus
        jump = math.exp(self.disaster_size) * self.price_ratio(after) / ratio - 1
        jump_premium = -self.disaster_rate * (self.intensity_ratio(surplus) - 1) * jump
        return Equity(
            self.diffusion_price(surplus) * diffusive + jump_premium,
            jump_premium,
            diffusive,
            np.sqrt(diffusive**2 + self.disaster_rate * jump**2),
        )
