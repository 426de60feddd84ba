"""The unlevered firm: its earnings, its taxes and costs, and its assets (sections 1.2 and 3.2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.markov import spectral_radius
from crisislab.core.spec.parameters import Values

from .economy import MONTHS, Chain, Economy

LEAST_VOLATILITY = 1e-3
"""The lowest monthly volatility of earnings. Below it, thresholds stop being smooth."""


class Dynamics(NamedTuple):
    """How the state and log earnings move over a month, under one measure."""

    weights: Array
    """By (state, next state): probabilities or state prices."""
    drift: Array
    volatility: Array

    def per_unit_of_earnings(self) -> "Dynamics":
        """The dynamics that value claims quoted per unit of earnings, which themselves grow.

        For normal growth g with mean μ and variance s², E[exp(g)·f(g)] is exp(μ + s²/2) times the
        mean of f under a drift of μ + s².
        """
        growth = np.exp(self.drift + self.volatility**2 / 2)
        tilted = self.drift + self.volatility**2
        return Dynamics(self.weights * growth[:, None], tilted, self.volatility)


class Terms(NamedTuple):
    """Taxes and issuance costs."""

    corporate_tax: float
    equity_tax: float
    interest_tax: float
    debt_issuance_cost: float
    equity_issuance_cost: float

    @property
    def payout(self) -> float:
        """(1 − τc)(1 − τe): what shareholders keep of a unit of earnings above the coupon."""
        return (1 - self.corporate_tax) * (1 - self.equity_tax)

    @property
    def injection(self) -> float:
        """1 − τc + φe: what a unit of earnings short of the coupon costs shareholders."""
        return 1 - self.corporate_tax + self.equity_issuance_cost

    @property
    def coupon(self) -> float:
        """1 − τi: what bondholders keep of a unit of coupon."""
        return 1 - self.interest_tax

    @property
    def tax_advantage(self) -> float:
        """The tax saved on each unit of earnings that is paid as coupon."""
        return self.coupon - self.payout

    def dividend_rate(self, x: Array) -> Array:
        """The dividend per unit of earnings less coupon, at log coverage x: `payout` while
        earnings cover the coupon, and `injection` otherwise. Equation (8).
        """
        return np.where(x < 0, self.injection, self.payout)


@dataclass(frozen=True)
class Firm:
    """Everything about a firm that does not depend on its debt. Arrays run over states.

    Log earnings grow by μ + σε + ζν each month, with ε and ν standard normal. Equation (4).
    """

    economy: Economy
    terms: Terms
    drift: Array
    """μ: the mean monthly growth of log earnings."""
    systematic_vol: Array
    """σ: the volatility of the shock that all firms share."""
    idiosyncratic_vol: Array
    """ζ: the volatility of the firm's own shock."""
    correlation: float
    """ρ: the correlation of the shared shock with the consumption shock."""
    bankruptcy_cost: Array
    """ω: the share of assets lost in default."""

    @property
    def states(self) -> tuple[str, ...]:
        return self.economy.chain.states

    @property
    def volatility(self) -> Array:
        """The total volatility of earnings, √(σ² + ζ²)."""
        return np.hypot(self.systematic_vol, self.idiosyncratic_vol)

    @property
    def actual(self) -> Dynamics:
        """The dynamics under the actual measure P."""
        return Dynamics(self.economy.chain.transition, self.drift, self.volatility)

    @property
    def risk_neutral(self) -> Dynamics:
        """The dynamics under Q, without discounting: the drift is μ − γρσσc. Appendix A."""
        economy = self.economy
        covariance = self.correlation * self.systematic_vol * economy.chain.volatility
        drift = self.drift - economy.risk_aversion * covariance
        return Dynamics(economy.risk_neutral, drift, self.volatility)

    @property
    def priced(self) -> Dynamics:
        """The dynamics under Q with discounting, so that an expectation is a price."""
        return self.risk_neutral._replace(weights=self.economy.state_prices)


def read_firm(values: Values, economy: Economy, centre: Chain | None = None) -> Firm:
    """The firm whose earnings and bankruptcy cost move with consumption's drift and volatility:

        μ = mean(μc) + φμ·(μc − mean(μc))          ζ = φζ0 + φζ1·(σc − mean(σc))
        σ = φσ0 + φσ1·(σc − mean(σc))              ω = ω0 − ω1·(μc/σc − mean(μc/σc))

    Equations (16) to (18) and (7). The means are under the stationary distribution of `centre`,
    which is the economy's own chain unless another is given.
    """
    chain = economy.chain
    centre = centre or chain
    mean_drift = centre.shares @ centre.drift
    extra_risk = chain.volatility - centre.shares @ centre.volatility
    extra_ratio = chain.drift / chain.volatility - centre.shares @ (
        centre.drift / centre.volatility
    )
    number = values.number

    def volatility(kind: str) -> Array:
        return number(f"earnings.{kind}_vol") + number(f"earnings.{kind}_vol_scale") * extra_risk

    cost = number("firm.bankruptcy_cost") - number("firm.bankruptcy_cost_cyclicality") * extra_ratio
    firm = Firm(
        economy=economy,
        terms=Terms(*(number(f"firm.{name}") for name in Terms._fields)),
        drift=mean_drift + number("earnings.drift_scale") * (chain.drift - mean_drift),
        systematic_vol=volatility("systematic"),
        idiosyncratic_vol=volatility("idiosyncratic"),
        correlation=number("earnings.correlation"),
        bankruptcy_cost=cost,
    )
    require_sense(firm)
    return firm


def require_sense(firm: Firm) -> None:
    kinds = {"systematic": firm.systematic_vol, "idiosyncratic": firm.idiosyncratic_vol}
    for i, state in enumerate(firm.states):
        for kind, volatility in kinds.items():
            if volatility[i] < 0:
                message = (
                    f"The {kind} volatility of earnings is negative in the {state} state "
                    f"({volatility[i]:.4f}). Raise earnings.{kind}_vol or shrink its scale."
                )
                raise NoSolutionError("negative-volatility", message)
        if firm.volatility[i] < LEAST_VOLATILITY:
            message = (
                f"Earnings are almost riskless in the {state} state: their monthly volatility "
                f"must be at least {LEAST_VOLATILITY:g}."
            )
            raise NoSolutionError("too-little-volatility", message)
        if not 0 <= firm.bankruptcy_cost[i] <= 1:
            message = (
                f"The bankruptcy cost is {firm.bankruptcy_cost[i]:.1%} of assets in the {state} "
                "state, outside 0 to 100%. Change its level or shrink its cyclicality."
            )
            raise NoSolutionError("bankruptcy-cost-out-of-range", message)


def asset_multiples(firm: Firm) -> Array:
    """Unlevered after-tax assets over monthly earnings, including this month's, in each state.

    They solve λa = (1 − τc)(1 − τe) + E[kernel · growth of earnings · λa′]. Equation (5).
    """
    growth = firm.priced.per_unit_of_earnings().weights
    radius = spectral_radius(growth)
    if radius >= 1:
        message = (
            "The firm's assets are worth an infinite amount: expected earnings grow "
            f"{MONTHS * np.log(radius):.2%} per year faster than they are discounted. "
            "Lower the discount factor or the volatility of earnings."
        )
        raise NoSolutionError("infinite-assets", message)
    return np.linalg.solve(np.eye(len(growth)) - growth, np.full(len(growth), firm.terms.payout))
