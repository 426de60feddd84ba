"""The pricing kernel, and the claims that cannot default: wealth, bonds and streams of cash."""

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
"""Relative error of interpolation above which a price is refused: 0.01 bp of a 100% yield."""


class Stream(NamedTuple):
    """A cash flow with lognormal shocks, whose expected growth depends on the hidden state."""

    growth: tuple[float, ...]
    loadings: tuple[float, float, float]
    """On the consumption shock, the liquidity shock and its own."""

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
        scale, offset = values.number("dividend.leverage"), values.number("dividend.drift_offset")
        growth = tuple(scale * drift - offset for drift in values.numbers("consumption.drift"))
        systematic = scale * values.number("consumption.volatility")
        return cls(growth, (systematic, 0.0, values.number("dividend.idiosyncratic_vol")))

    @property
    def variance(self) -> float:
        return sum(loading**2 for loading in self.loadings)


class Returns(NamedTuple):
    """The risk of a claim's return, at each of some beliefs."""

    loadings: Array
    """On the consumption shock, the liquidity shock and the claim's own: shape (3, beliefs)."""
    premia: Array
    """What the first two earn: shape (2, beliefs)."""

    @property
    def premium(self) -> Array:
        return self.premia.sum(axis=0)

    @property
    def volatility(self) -> Array:
        return np.linalg.norm(self.loadings, axis=0)


class Kernel(NamedTuple):
    """The equilibrium at the grid's nodes."""

    economy: Economy
    grid: BeliefGrid
    wealth: Array
    """H, the wealth-consumption ratio."""
    short_rate: Array
    risk_prices: Array
    """ξ1 and ξ2 of (3.12), shape (2, nodes)."""

    def without_risk_prices(self) -> Self:
        """The kernel under which everything keeps its actual drift."""
        return self._replace(risk_prices=0 * self.risk_prices)

    def bond_operator(self) -> Array:
        """M: a claim f(π) that pays d has M f + d = 0."""
        nodes = self.grid.nodes
        premium = np.sum(self.risk_prices * self.economy.belief_loadings(nodes), axis=0)
        return self.grid.operator(self.economy.belief_drift(nodes) - premium, self.short_rate)

    def growth_operator(self, stream: Stream) -> Array:
        """N: what M gains when the claim is proportional to the stream."""
        nodes, loadings = self.grid.nodes, np.array(stream.loadings[:2])
        growth = expected(stream.growth, nodes) - loadings @ self.risk_prices
        covariance = loadings @ self.economy.belief_loadings(nodes)
        return np.diag(growth) + covariance[:, None] * self.grid.first

    def zero_coupon(self, maturity: float) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            return self.resolved(expm(maturity * self.bond_operator()).sum(axis=1))

    def perpetuity(self) -> Array:
        """F of (3.21), the price of 1 a year for ever."""
        why = "A riskless perpetuity has no finite price: long yields are not positive."
        return self._present_value(self.bond_operator(), "infinite-perpetuity", why)

    def multiple(self, stream: Stream, name: str, reason: str) -> Array:
        """G of (3.19), the price of the stream over its current level."""
        why = f"The claim to {name} has no finite price: they outgrow their discount rate."
        operator = self.bond_operator() + self.growth_operator(stream)
        return self._present_value(operator, reason, why)

    def returns(self, stream: Stream, value: Array, exposure: Array, beliefs: Array) -> Returns:
        """The return on a claim V to a stream X, given V and its exposure X ∂V/∂X at the nodes."""
        at = self.grid.at(beliefs)
        loadings = np.outer(stream.loadings, at @ exposure)
        loadings[:2] += self.economy.belief_loadings(beliefs) * (at @ self.grid.first @ value)
        loadings /= at @ value
        return Returns(loadings, loadings[:2] * (self.risk_prices @ at.T))

    def resolved(self, price: Array) -> Array:
        """The price, once it is known that the grid is fine enough for it."""
        if not self.grid.basis.truncation(price) < PRICE_TRUNCATION * np.abs(price).min():
            message = (
                "A price is too extreme, or changes too sharply with the belief, to be computed."
            )
            raise NoSolutionError("unresolved", message)
        return price

    def _present_value(self, operator: Array, reason: str, why: str) -> Array:
        # The solution is positive just when every eigenvalue has a negative real part.
        try:
            price = np.linalg.solve(operator, -np.ones(len(operator))).astype(float)
        except np.linalg.LinAlgError as error:
            raise NoSolutionError(reason, why) from error
        if not (price > 0).all():
            raise NoSolutionError(reason, why)
        return self.resolved(price)


@remember(16)
def solve_kernel(economy: Economy) -> Kernel:
    """Proposition 5: the short rate (3.9) and the risk prices (3.12)."""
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
