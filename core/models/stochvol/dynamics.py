"""The law of motion of a firm's assets and their variance, under one measure."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from crisislab.core.numerics.arrays import Array


class States(NamedTuple):
    """Points from which the firm may start; two arrays of one length."""

    distance: Array
    """z = ln(X/X_D), the log of assets over the default boundary."""
    variance: Array
    """V, the annual variance of asset returns."""


@dataclass(frozen=True)
class Dynamics:
    """dz = (m − V/2) dt + √V dW₁ and dV = κ(θ − V) dt + σ√V dW₂, with corr(dW₁, dW₂) = ρ.

    Equations (2.1) to (2.4) of the paper.
    """

    drift: float
    """m, the expected growth of assets after payouts."""
    mean_reversion: float
    """κ, the annual rate of mean reversion of variance, which must be positive."""
    long_run_variance: float
    """θ, the level to which variance reverts."""
    vol_of_variance: float
    """σ, the volatility of variance."""
    correlation: float
    """ρ, the correlation of the shocks to assets and to variance."""

    def expected_variance(self, start: float, years: float) -> float:
        """E(V_t) = θ + (V₀ − θ) exp(−κt), from V₀ = `start`. Equations (2.5) and (2.6)."""
        closed = -math.expm1(-self.mean_reversion * years)
        return start + (self.long_run_variance - start) * closed

    def total_variance(self, start: float, years: float) -> float:
        """The integral of E(V) from 0 to t = `years`: θt + (V₀ − θ)(1 − exp(−κt))/κ."""
        memory = -math.expm1(-self.mean_reversion * years) / self.mean_reversion
        return self.long_run_variance * (years - memory) + start * memory

    def variance_tail(self, years: float) -> float:
        """s = σ²(1 − exp(−κt))/(2κ): in its upper tail, the density of V_t decays as exp(−V/s)."""
        closed = -math.expm1(-self.mean_reversion * years)
        return self.vol_of_variance**2 * closed / (2 * self.mean_reversion)

    def stays_at(self, variance: float) -> bool:
        """Whether the variance never leaves this level: the case of Black and Cox (1976)."""
        return self.vol_of_variance == 0 and math.isclose(variance, self.long_run_variance)
