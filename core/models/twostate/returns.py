"""The premium and volatility of a claim (Bhamra, Kuehn and Strebulaev, 2009, Proposition 5)."""

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray

from .economy import Economy
from .passage import Priced

BOTH = np.arange(2)


class Returns(NamedTuple):
    """Instantaneous moments of a return, a year."""

    premium: Array
    systematic_vol: Array
    """From the shock to earnings that all firms share, (24)."""
    jump_vol: Array
    """From switches of state."""
    idiosyncratic_vol: Array

    @property
    def market_vol(self) -> Array:
        """What is left in a diversified portfolio."""
        return np.hypot(self.systematic_vol, self.jump_vol)

    @property
    def vol(self) -> Array:
        return np.hypot(self.market_vol, self.idiosyncratic_vol)


def returns(economy: Economy, state: IntArray, elasticity: Array, jump: Array) -> Returns:
    """Of a claim with this elasticity to earnings, which returns `jump` on a switch: (21)."""
    actual, pricing = economy.actual, economy.pricing
    diffusive = (actual.drift - pricing.drift)[state] * elasticity
    return Returns(
        premium=diffusive + (actual.exit_rate - pricing.exit_rate)[state] * jump,
        systematic_vol=economy.systematic_vol[state] * elasticity,
        jump_vol=np.sqrt(actual.exit_rate[state]) * np.abs(jump),
        idiosyncratic_vol=economy.idiosyncratic_vol * elasticity,
    )


def unlevered_returns(economy: Economy) -> Returns:
    """Of the claim to earnings, by state."""
    yields = economy.earnings_yield
    return returns(economy, BOTH, np.ones(2), yields / yields[::-1] - 1)


def claim_returns(economy: Economy, x: Array, claim: Priced) -> Returns:
    """Of a claim valued at the points x: (point, state), and NaN where it has no value."""
    value = np.where(claim.value > 0, claim.value, np.nan)
    return returns(
        economy, BOTH, x[:, None] * claim.slope / value, claim.value[:, ::-1] / value - 1
    )
