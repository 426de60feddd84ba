"""Consumption, habit and the loss rate, and the prices that depend on the current state alone.

Log consumption follows d ln C = (μ − σ²/2) dt + σ dB + J dN, where disasters N arrive at the rate
λ. Its unexpected part is dz = σ dB + J (dN − λ dt). Risk aversion γ, which is one over the surplus
consumption ratio S, and the loss given default L follow

    dγ = k (γ̄ − γ) dt − α (γ − β) dz,    dL = k_L (L̄ − L) dt − α_L dz.

Equations (2) and (13) of the paper. The pricing kernel is exp(−ρt) γ/C, and time is in years.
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
"""These are the scenario's keys for the fields of `Economy`, in the same order."""


class State(NamedTuple):
    """Any number of states, as two arrays of one shape."""

    surplus: Array
    loss: Array


class Equity(NamedTuple):
    """The annual risk premium and volatility of the claim to consumption, and their parts."""

    premium: Array
    jump_premium: Array
    diffusive_volatility: Array
    volatility: Array


class Economy(NamedTuple):
    """The parameters μ, σ, λ, J, ρ, γ̄, β, k, α, L̄, k_L and α_L, in that order."""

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
        """The expected annual growth of log consumption, disasters included: μ − σ²/2 + λJ."""
        return self.drift - 0.5 * self.volatility**2 + self.disaster_rate * self.disaster_size

    def at_mean_loss(self, surplus: Array) -> State:
        return State(surplus, np.full_like(surplus, self.mean_loss))

    def amplification(self, surplus: Array) -> Array:
        """x = α(1 − βS): the proportional rise in γ per unit decline in log consumption."""
        return self.habit_sensitivity * (1 - self.least_risk_aversion * surplus)

    def diffusion_price(self, surplus: Array) -> Array:
        """The market price of Brownian risk, σ(1 + x)."""
        return self.volatility * (1 + self.amplification(surplus))

    def intensity_ratio(self, surplus: Array) -> Array:
        """The risk-neutral over the actual intensity of disasters: Q = exp(−J)(1 − xJ).

        Equation (25) of the paper.
        """
        size = self.disaster_size
        return math.exp(-size) * (1 - self.amplification(surplus) * size)

    def after_disaster(self, state: State) -> State:
        """The state just after a disaster: S becomes S/(1 − xJ), and L becomes L − α_L J."""
        surplus = state.surplus / (1 - self.amplification(state.surplus) * self.disaster_size)
        return State(surplus, state.loss - self.loss_sensitivity * self.disaster_size)

    def short_rate(self, surplus: Array) -> Array:
        """The riskless rate r = ρ + μ − σ² − k(γ̄S − 1) − x(λJ + σ²) − λ(Q − 1)."""
        variance, rate = self.volatility**2, self.disaster_rate
        reversion = self.habit_reversion * (self.mean_risk_aversion * surplus - 1)
        precaution = self.amplification(surplus) * (rate * self.disaster_size + variance)
        precaution += variance + rate * (self.intensity_ratio(surplus) - 1)
        return self.time_preference + self.drift - reversion - precaution

    def price_ratio(self, surplus: Array) -> Array:
        """The price of the consumption claim over consumption: (1 + kγ̄S/ρ)/(ρ + k).

        Equation (26) of the paper.
        """
        rho, k = self.time_preference, self.habit_reversion
        return (1 + k * self.mean_risk_aversion * surplus / rho) / (rho + k)

    def equity(self, surplus: Array) -> Equity:
        """The risk premium σ(1 + x) v − λ(Q − 1) j and the volatility √(v² + λj²) of equity.

        v = σ(1 + wx) is the diffusive volatility, where w is the elasticity of the
        price-consumption ratio to S, and j is the return in a disaster.
        """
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
