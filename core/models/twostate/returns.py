"""The premium and volatility of a claim (Bhamra, Kuehn and Strebulaev, 2009, Proposition 5)."""

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray

from .economy import Economy
from .passage import Priced

BOTH = np.arange(2)


class Returns(NamedTuple):
    """The instantaneous moments of a return, annualised."""

    premium: Array
    systematic_vol: Array
    """The volatility due to the earnings shock that all firms share."""
    jump_vol: Array
    """The volatility due to switches of state."""
    idiosyncratic_vol: Array

    @property
    def market_vol(self) -> Array:
        """The volatility that remains in a diversified portfolio: √(systematic² + jump²)."""
        return np.hypot(self.systematic_vol, self.jump_vol)

    @property
    def vol(self) -> Array:
        """Total volatility: √(systematic² + jump² + idiosyncratic²)."""
        return np.hypot(self.market_vol, self.idiosyncratic_vol)


def returns(economy: Economy, state: IntArray, elasticity: Array, jump: Array) -> Returns:
    """The moments for a claim with elasticity ε to earnings and a return J on a switch of state.

    The premium is (θ_i − θ̂_i)ε + (λ_i − λ̂_i)J, where hats mark the pricing measure and
    θ_i − θ̂_i = γρσ_siσ_Ci. The systematic, jump and idiosyncratic volatilities are σ_si ε,
    √λ_i |J| and σ_id ε. Equations (21) to (24) of the paper.
    """
    actual, pricing = economy.actual, economy.pricing
    diffusive = (actual.drift - pricing.drift)[state] * elasticity
    return Returns(
        premium=diffusive + (actual.exit_rate - pricing.exit_rate)[state] * jump,
        systematic_vol=economy.systematic_vol[state] * elasticity,
        jump_vol=np.sqrt(actual.exit_rate[state]) * np.abs(jump),
        idiosyncratic_vol=economy.idiosyncratic_vol * elasticity,
    )


def unlevered_returns(economy: Economy) -> Returns:
    """The moments for the unlevered firm, by state: ε = 1 and J = r_Ai/r_Aj − 1."""
    yields = economy.earnings_yield
    return returns(economy, BOTH, np.ones(2), yields / yields[::-1] - 1)


def claim_returns(economy: Economy, x: Array, claim: Priced) -> Returns:
    """The moments for a claim V at the points x: ε = xV_i′/V_i and J = V_j/V_i − 1.

    The shape is (point, state), with NaN where V_i is not positive.
    """
    value = np.where(claim.value > 0, claim.value, np.nan)
    return returns(
        economy, BOTH, x[:, None] * claim.slope / value, claim.value[:, ::-1] / value - 1
    )
