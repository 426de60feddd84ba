"""A firm: its balance sheet, and the motion of its assets under each measure."""

import math
from dataclasses import dataclass

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.spec.parameters import Values

from .dynamics import Dynamics, States


@dataclass(frozen=True)
class Firm:
    """The parameters of one firm. Amounts are per unit of the face value of its debt."""

    leverage: float
    """L, the face value of debt over assets. Equation (C.1.2) of the paper."""
    boundary: float
    """X_D, the asset value at which the firm defaults, over face value."""
    rate: float
    payout: float
    recovery: float
    volatility: float
    """√θ, the long-run volatility of assets."""
    start: float
    """√(V₀/θ), today's asset volatility over its long-run level."""
    mean_reversion: float
    vol_of_variance: float
    correlation: float
    variance_premium: float
    """The variance risk premium λ = κ* − κ = −kσ, where k is the price of variance risk."""
    equity_premium: float
    debt_premium: float
    coupon: float
    """c, the annual coupon on the perpetual debt from which equity is valued."""
    tax: float
    liquidation_cost: float
    first_passage: bool
    """If not, a payment is cut only when assets are below the boundary on its date."""

    @property
    def distance(self) -> float:
        """z₀ = ln(X/X_D), today's log distance to the default boundary."""
        return -math.log(self.leverage * self.boundary)

    @property
    def variance(self) -> float:
        """V₀, today's variance of assets."""
        return (self.start * self.volatility) ** 2

    @property
    def state(self) -> States:
        return States(np.array([self.distance]), np.array([self.variance]))

    @property
    def asset_premium(self) -> float:
        """The asset risk premium π_X = (1 − L) π_E + L π_D. Equation (C.1.1) of the paper."""
        return (1 - self.leverage) * self.equity_premium + self.leverage * self.debt_premium

    @property
    def actual(self) -> Dynamics:
        """The dynamics under the actual measure P: the drift is r − δ + π_X, with payout rate δ."""
        drift = self.rate - self.payout + self.asset_premium
        shocks = self.vol_of_variance, self.correlation
        return Dynamics(drift, self.mean_reversion, self.volatility**2, *shocks)

    @property
    def risk_neutral(self) -> Dynamics:
        """The dynamics under the pricing measure Q: drift r − δ, κ* = κ + λ and θ* = κθ/κ*."""
        reversion = self.mean_reversion + self.variance_premium
        if reversion <= 0:
            message = (
                f"Under the pricing measure the variance does not revert: κ − kσ is {reversion:.3g}"
                ". Lower the price or the volatility of variance, or raise its mean reversion."
            )
            raise NoSolutionError("explosive-variance", message)
        level = self.volatility**2 * (self.mean_reversion / reversion)
        shocks = self.vol_of_variance, self.correlation
        return Dynamics(self.rate - self.payout, reversion, level, *shocks)

    def variance_ratio(self, years: float) -> float:
        """Expected variance `years` ahead under Q over that under P. Equations (2.6) and (2.5)."""
        priced = self.risk_neutral.expected_variance(self.variance, years)
        return priced / self.actual.expected_variance(self.variance, years)


def firm_from(values: Values) -> Firm:
    """The scenario's own firm."""
    number = values.number
    return Firm(
        leverage=number("firm.leverage"),
        boundary=number("debt.boundary"),
        rate=number("market.rate"),
        payout=number("firm.payout"),
        recovery=number("debt.recovery"),
        volatility=number("firm.volatility"),
        start=number("variance.start"),
        mean_reversion=number("variance.mean_reversion"),
        vol_of_variance=number("variance.volatility"),
        correlation=number("variance.correlation"),
        variance_premium=-number("variance.risk_price") * number("variance.volatility"),
        equity_premium=number("firm.equity_premium"),
        debt_premium=number("firm.debt_premium"),
        coupon=number("market.rate") + number("debt.coupon_spread"),
        tax=number("firm.corporate_tax"),
        liquidation_cost=number("debt.liquidation_cost"),
        first_passage=values.text("debt.default") == "first-passage",
    )
