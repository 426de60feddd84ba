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
    """V, the variance of assets a year."""


@dataclass(frozen=True)
class Dynamics:
    """dz = (m − V/2) dt + √V dW₁ and dV = κ(θ − V) dt + σ√V dW₂, equations (2.1)-(2.4)."""

    drift: float
    """m, the expected growth of assets after payouts."""
    mean_reversion: float
    """κ, which must be positive."""
    long_run_variance: float
    """θ."""
    vol_of_variance: float
    """σ."""
    correlation: float
    """ρ, of the two shocks."""

    def expected_variance(self, start: float, years: float) -> float:
        """E(V_t) from V₀ = `start`, equations (2.5) and (2.6)."""
        closed = -math.expm1(-self.mean_reversion * years)
        return start + (self.long_run_variance - start) * closed

    def total_variance(self, start: float, years: float) -> float:
        """The integral of E(V_t) from 0 to `years`."""
        memory = -math.expm1(-self.mean_reversion * years) / self.mean_reversion
        return self.long_run_variance * (years - memory) + start * memory

    def variance_tail(self, years: float) -> float:
        """The scale s of the exponential tail of V_t: its density falls like exp(−V/s)."""
        closed = -math.expm1(-self.mean_reversion * years)
        return self.vol_of_variance**2 * closed / (2 * self.mean_reversion)

    def stays_at(self, variance: float) -> bool:
        """Whether the variance never leaves this level: the case of Black and Cox (1976)."""
        return self.vol_of_variance == 0 and math.isclose(variance, self.long_run_variance)
