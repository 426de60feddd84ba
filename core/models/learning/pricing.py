"""The pricing kernel, and the claims that cannot default: wealth, bonds and cash flows.

A prime is a derivative with respect to the belief π, and a bar is a mean under it. The belief has
drift μπ and loadings s1 and s2, with s² = s1² + s2² (see `economy.py`).
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import expm

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.memo import remember
from crisislab.core.spec.parameters import Values

from .economy import BeliefGrid, Economy, expected
from .utility import solve_utility

PRICE_TRUNCATION = 1e-6
"""A price is refused if its relative interpolation error exceeds this: 0.01 bp of a 100% yield."""


class Stream(NamedTuple):
    """A cash flow with lognormal shocks, whose expected growth depends on the hidden state."""

    growth: tuple[float, ...]
    loadings: tuple[float, float, float]
    """The loadings σX1, σX2, σX3 on the consumption, liquidity and idiosyncratic shocks."""

    @classmethod
    def earnings(cls, values: Values) -> Self:
        loadings = (
            values.number("earnings.consumption_loading"),
            values.number("earnings.liquidity_loading"),
            values.number("earnings.idiosyncratic_vol"),
        )
        return cls(values.numbers("earnings.drift"), loadings)

    @classmethod
    def dividend(cls, values: Values) -> Self:
        """The stock index's dividend, with growth φθC − ω and loadings (φσC, 0, σY)."""
        scale, offset = values.number("dividend.leverage"), values.number("dividend.drift_offset")
        growth = tuple(scale * drift - offset for drift in values.numbers("consumption.drift"))
        systematic = scale * values.number("consumption.volatility")
        return cls(growth, (systematic, 0.0, values.number("dividend.idiosyncratic_vol")))

    @property
    def variance(self) -> float:
        return sum(loading**2 for loading in self.loadings)


class Returns(NamedTuple):
    """The risk and risk premium of a claim's return, at each belief."""

    loadings: Array
    """The loadings on the consumption, liquidity and idiosyncratic shocks; shape (3, beliefs)."""
    premia: Array
    """The premia earned on the consumption and liquidity shocks; shape (2, beliefs)."""

    @property
    def premium(self) -> Array:
        return self.premia.sum(axis=0)

    @property
    def volatility(self) -> Array:
        return np.linalg.norm(self.loadings, axis=0)


class Kernel(NamedTuple):
    """The equilibrium pricing kernel, at the nodes of the belief grid."""

    economy: Economy
    grid: BeliefGrid
    wealth: Array
    """H, the wealth-consumption ratio."""
    short_rate: Array
    risk_prices: Array
    """The prices ξ1 and ξ2 of the consumption and liquidity shocks; shape (2, nodes)."""

    def without_risk_prices(self) -> Self:
        """The kernel with ξ = 0, under which every process keeps its actual drift."""
        return self._replace(risk_prices=0 * self.risk_prices)

    def bond_operator(self) -> Array:
        """The pricing operator M f = (μπ − ξ1 s1 − ξ2 s2) f′ + s² f″/2 − r f.

        The price f(π) of a claim to a flow d(π) solves M f + d = 0.
        """
        nodes = self.grid.nodes
        premium = np.sum(self.risk_prices * self.economy.belief_loadings(nodes), axis=0)
        return self.grid.operator(self.economy.belief_drift(nodes) - premium, self.short_rate)

    def growth_operator(self, stream: Stream) -> Array:
        """The operator N f = (θ̄X − σX1 ξ1 − σX2 ξ2) f + (σX1 s1 + σX2 s2) f′.

        M + N is the pricing operator of a claim X f(π) that is proportional to the stream X.
        """
        nodes, loadings = self.grid.nodes, np.array(stream.loadings[:2])
        growth = expected(stream.growth, nodes) - loadings @ self.risk_prices
        covariance = loadings @ self.economy.belief_loadings(nodes)
        return np.diag(growth) + covariance[:, None] * self.grid.first

    def zero_coupon(self, maturity: float) -> Array:
        """The price exp(τM) 1 of a real zero-coupon bond of maturity τ."""
        with np.errstate(over="ignore", invalid="ignore"):
            return self.require_resolved(expm(maturity * self.bond_operator()).sum(axis=1))

    def perpetuity(self) -> Array:
        """The price F of a risk-free perpetuity, which solves M F = −1. Equation (3.21)."""
        why = "A risk-free perpetuity has no finite price: long-term yields are not positive."
        return self._present_value(self.bond_operator(), "infinite-perpetuity", why)

    def multiple(self, stream: Stream, name: str, reason: str) -> Array:
        """The stream's price per unit of cash flow, G, which solves (M + N) G = −1.

        Equation (3.19) of the paper. `name` and `reason` describe the refusal if G is infinite.
        """
        why = f"The claim to {name} has no finite price: their growth exceeds their discount rate."
        operator = self.bond_operator() + self.growth_operator(stream)
        return self._present_value(operator, reason, why)

    def returns(self, stream: Stream, value: Array, exposure: Array, beliefs: Array) -> Returns:
        """The return on a claim V to a stream X, given V and its exposure X ∂V/∂X at the nodes.

        Its loading on shock i is (σXi X ∂V/∂X + s_i V′)/V, with s3 = 0, and earns the price ξi.
        """
        at = self.grid.at(beliefs)
        loadings = np.outer(stream.loadings, at @ exposure)
        loadings[:2] += self.economy.belief_loadings(beliefs) * (at @ self.grid.first @ value)
        loadings /= at @ value
        return Returns(loadings, loadings[:2] * (self.risk_prices @ at.T))

    def require_resolved(self, price: Array) -> Array:
        """Return the price, or refuse it if the grid is too coarse to represent it."""
        if not self.grid.basis.truncation(price) < PRICE_TRUNCATION * np.abs(price).min():
            message = (
                "A price is too extreme, or changes too sharply with the belief, to be computed."
            )
            raise NoSolutionError("unresolved", message)
        return price

    def _present_value(self, operator: Array, reason: str, why: str) -> Array:
        # The solution is positive if and only if every eigenvalue has a negative real part.
        try:
            price = np.linalg.solve(operator, -np.ones(len(operator))).astype(float)
        except np.linalg.LinAlgError as error:
            raise NoSolutionError(reason, why) from error
        if not (price > 0).all():
            raise NoSolutionError(reason, why)
        return self.require_resolved(price)


@remember(16)
def solve_kernel(economy: Economy) -> Kernel:
    """The risk prices and the short rate, given log utility over consumption w (`utility.py`).

    With e = 1 − 1/ψ, the wealth-consumption ratio is H = exp(e w)/β, and

        ξ1 = γσC + (γ − 1/ψ) s1 w′          ξ2 = (γ − 1/ψ) s2 w′

    The short rate is the expected return on wealth less its risk premium:

        r = θ̄C + e (μπ w′ + s² w″/2 + σC s1 w′) + e² s² w′²/2 + 1/H
            − ξ1 (σC + e s1 w′) − ξ2 e s2 w′

    Proposition 5 of the paper, equations (3.9) and (3.12).
    """
    grid, utility = solve_utility(economy)
    sigma, gamma, e = economy.volatility, economy.risk_aversion, 1 - 1 / economy.eis
    loadings, shape = economy.belief_loadings(grid.nodes), utility - utility[0]
    news = loadings * (grid.first @ shape)  # The response of w to each shock.
    consumption = np.array([[sigma], [0.0]])
    risk_prices = gamma * consumption + (gamma - 1 / economy.eis) * news
    wealth = np.exp(e * utility) / economy.time_preference
    gain = e * grid.operator(economy.belief_drift(grid.nodes)) @ shape
    gain += 0.5 * e**2 * np.sum(news**2, axis=0) + e * sigma * news[0]
    mean_return = expected(economy.growth, grid.nodes) + gain + 1 / wealth
    premium = np.sum(risk_prices * (consumption + e * news), axis=0)
    return Kernel(economy, grid, wealth, mean_return - premium, risk_prices)
