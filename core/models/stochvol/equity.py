"""Equity, as the residual claim behind perpetual debt, and its risk.

This follows equations (2.7) to (2.11) and appendix C.3 of the paper. Amounts are per unit of face
value. The paper's formulas for volatility and correlation omit a square, a factor of two and a
square root, so those here are derived from Itô's lemma.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.numerics.arrays import Array

from .dynamics import States
from .firm import Firm
from .grid import STANDARD, GridSize
from .perpetual import default_claim


class Equity(NamedTuple):
    """Each field has an entry for each state. Risk is NaN where the value is not positive."""

    claim: Array
    """p_D, the present value of 1 paid at default."""
    value: Array
    asset_loading: Array
    """a = X E_X / E, the elasticity of equity E to assets X."""
    variance_loading: Array
    """b = σ E_V / E, the exposure of equity returns to the variance shock."""
    volatility: Array
    with_asset_variance: Array
    """The correlation of equity returns with changes in V."""
    with_own_variance: Array
    """The correlation of equity returns with changes in the variance of equity."""


def equity_of(firm: Firm, states: States | None = None, size: GridSize = STANDARD) -> Equity:
    """The firm's equity at its own state, or at the given ones.

    By Itô's lemma, the unexpected return on equity is √V (a dW₁ + b dW₂), so its variance is V (a²
    + b² + 2ρab). Applying the lemma again to that variance, in both z and V, gives its correlation
    with equity returns.
    """
    states = states or firm.state
    claim = default_claim(firm.risk_neutral, firm.rate, states, size)
    coupon_value = (1 - firm.tax) * firm.coupon / firm.rate
    assets = firm.boundary * np.exp(states.distance)
    value, slope, vega = equity_slopes(assets, coupon_value, firm.boundary, claim[:3])
    in_zz, in_zv, in_vv = (coupon_value - firm.boundary) * claim[3:]
    positive = np.where(value > 0, value, np.nan)
    sigma, rho, v = firm.vol_of_variance, firm.correlation, states.variance
    a, e_v = slope / positive, vega / positive
    b = sigma * e_v
    gearing = _covariance((a, b), (a, b), rho)
    # The variance of equity is V times the gearing; these are its derivatives in z and in V.
    a_z, a_v = (assets + in_zz) / positive - a**2, in_zv / positive - a * e_v
    b_z, b_v = sigma * a_v, sigma * (in_vv / positive - e_v**2)
    own_z = 2 * v * _covariance((a, b), (a_z, b_z), rho)
    own_v = gearing + 2 * v * _covariance((a, b), (a_v, b_v), rho)
    with_asset = _correlation((a, b), (0 * a, sigma + 0 * a), rho)
    with_own = _correlation((a, b), (own_z, sigma * own_v), rho)
    return Equity(claim[0], value, a, b, volatility_of(a, b, v, rho), with_asset, with_own)


def equity_slopes(
    assets: Array, coupon_value: Array | float, boundary: float, claim: Array
) -> tuple[Array, Array, Array]:
    """Equity E = X − C + (C − X_D) p_D and its derivatives in z and V, from those of p_D.

    C = (1 − η)c/r is `coupon_value`, the after-tax value of a riskless perpetual coupon.
    Equation (2.9) of the paper.
    """
    relief = (coupon_value - boundary) * claim
    return assets - coupon_value + relief[0], assets + relief[1], relief[2]


def volatility_of(a: Array, b: Array, variance: Array, correlation: float) -> Array:
    """The volatility of equity, σ_E = √(V (a² + b² + 2ρab))."""
    return np.sqrt(variance * _covariance((a, b), (a, b), correlation))


def debt_value(firm: Firm, claim: ArrayLike) -> Array:
    """Perpetual debt, D = c/r + ((1 − α) X_D − c/r) p_D, where α is the liquidation cost.

    Equation (2.8) of the paper.
    """
    riskless = firm.coupon / firm.rate
    return riskless + ((1 - firm.liquidation_cost) * firm.boundary - riskless) * np.asarray(claim)


def _covariance(x: tuple[Array, Array], y: tuple[Array, Array], rho: float) -> Array:
    """The covariance, per unit of V, of two quantities with these loadings on the two shocks."""
    return (x[0] + rho * x[1]) * (y[0] + rho * y[1]) + (1 - rho**2) * x[1] * y[1]


def _correlation(x: tuple[Array, Array], y: tuple[Array, Array], rho: float) -> Array:
    """The correlation of two quantities with these loadings; NaN where either is constant."""
    scale = np.sqrt(_covariance(x, x, rho) * _covariance(y, y, rho))
    return np.clip(_covariance(x, y, rho) / np.where(scale > 0, scale, np.nan), -1.0, 1.0)
