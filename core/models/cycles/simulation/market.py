"""The stock and bond markets of a simulated economy (the paper's sections IV.C and IV.D)."""

from typing import NamedTuple

import numpy as np

from crisislab.core.models.twostate.returns import Returns, returns
from crisislab.core.numerics.arrays import Array, IntArray

from ..claims import Levered
from ..credit import bond_spreads
from .design import Run
from .grid import CELLS, Grid, own_state
from .population import PER_COUPON, QUANTITIES, Population
from .statistics import slope

SPREAD_YEARS = 10
WEIGHTS = ("actual", "rescaled")
"""Firms enter the market at their actual size, or each rescaled to earnings of 1."""


class Portfolio(NamedTuple):
    """All firms' equity, value-weighted, on each date."""

    returns: Returns
    leverage: Array
    """Total debt over total debt plus equity, at market values."""


class Markets(NamedTuple):
    """One economy on each measured date."""

    state: IntArray
    portfolios: dict[str, Portfolio]
    """The market portfolio under each weighting in `WEIGHTS`."""
    spread: Array
    """The equally weighted mean of firms' credit spreads."""
    spread_vol: Array
    """The instantaneous volatility of that mean, from the systematic shock and switches."""
    default_rate: Array
    """The share of firms that defaulted in the step, at an annual rate."""

    def slopes(self, weights: str, steps_per_year: int) -> Array:
        """The slopes of the four regressions of Table VII.

        They are the mean spread on the market's jump volatility, and then the mean spread, its
        volatility and the default rate on market volatility. The last uses annual means.
        """
        moments = self.portfolios[weights].returns
        vol = moments.market_vol
        annual = (
            each.reshape(-1, steps_per_year).mean(axis=1) for each in (self.default_rate, vol)
        )
        pairs = (self.spread, moments.jump_vol), (self.spread, vol), (self.spread_vol, vol), annual
        return np.array([slope(*pair) for pair in pairs])


class Market:
    """Simulates economies of firms that all follow one policy."""

    def __init__(self, firm: Levered) -> None:
        self.economy, self.grid = firm.economy, Grid.of(firm)
        self._table = np.empty((2, 2, CELLS, QUANTITIES))
        values = _value_table(firm, self.grid)
        self._table[..., :PER_COUPON] = values
        self._table[..., PER_COUPON : 2 * PER_COUPON] = values / self.grid.centres[..., None]
        self._table[..., 2 * PER_COUPON :] = _spread_table(firm, self.grid)

    def simulate(self, run: Run) -> Markets:
        """Simulate one economy after its burn-in.

        The variance of the mean spread s is (σ_si ∂s/∂log X)² + λ_i(s after a switch − s)².
        """
        population = Population.after_burn_in(self.economy, self.grid, run)
        path, totals = population.advance(run.design.years, self._table)
        state, means = path.observed, totals.T / run.design.firms
        sums = means[:PER_COUPON], means[PER_COUPON : 2 * PER_COUPON]
        spread, exposure, switched, defaults = means[2 * PER_COUPON :]
        jumps = np.sqrt(self.economy.actual.exit_rate[state]) * (switched - spread)
        return Markets(
            state,
            {name: self._portfolio(state, each) for name, each in zip(WEIGHTS, sums, strict=True)},
            spread,
            np.hypot(self.economy.systematic_vol[state] * exposure, jumps),
            defaults * run.design.steps_per_year,
        )

    def _portfolio(self, state: IntArray, sums: Array) -> Portfolio:
        """The market, with elasticity Σ X·∂S/∂X ÷ Σ S and jump Σ (S after a switch) ÷ Σ S − 1."""
        equity, exposure, switched, debt = sums
        equity = np.where(equity > 0, equity, np.nan)
        moments = returns(self.economy, state, exposure / equity, switched / equity - 1)
        return Portfolio(moments, debt / (debt + equity))


def _value_table(firm: Levered, grid: Grid) -> Array:
    """Equity, its slope in log earnings, equity after a switch, and debt: (state, cell, 4)."""
    x = grid.centres.ravel()
    equity = firm.equity(x)
    parts = equity.value, x[:, None] * equity.slope, equity.value[:, ::-1], firm.debt(x).value
    return np.stack([own_state(part) for part in parts], axis=-1)


def _spread_table(firm: Levered, grid: Grid) -> Array:
    """The spread, its slope in log earnings, and the spread after a switch of state.

    The shape is (state at issue, state, cell, 3). A firm that the switch sends into default keeps
    the spread of the lowest cell; one that it sends to refinance has the spread at issue.
    """
    spread = own_state(bond_spreads(firm, SPREAD_YEARS, grid.centres)[:, 0])
    switched = np.empty_like(spread)
    for state, y in enumerate(np.log(grid.centres)):
        other = 1 - state
        at_issue = spread[other, other, grid.cells(other, grid.issue[other])]
        staying = spread[:, other, grid.cells(other, y)]
        switched[:, state] = np.where(y < grid.refinance[other], staying, at_issue)
    exposure = np.gradient(spread, axis=-1) * grid.density[:, None]
    return np.stack([spread, exposure, switched], axis=-1)
