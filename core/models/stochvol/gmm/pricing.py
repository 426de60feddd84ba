"""CDS spreads and equity volatility in every month of a firm's history, from a few solves.

One solve serves all leverages and variances. The riskless rate and the payout also change from
month to month, so the model is solved at a few of their values and interpolated.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.chebyshev import Chebyshev

from ..closed_forms import black_cox, black_cox_exponent
from ..credit import cds_spreads, quarters
from ..dynamics import Dynamics, States
from ..equity import equity_slopes, volatility_of
from ..grid import Grid, GridSize, extrapolate, grid_for
from ..passage import as_distribution, on_grid
from ..perpetual import DISCOUNT_LIVES, claim_on_grid
from .panel import History

SIZE = GridSize(32, 16, 32)
"""This grid keeps a mean spread's error below a tenth of its sampling error, at 2% quote noise."""
CLAIM_SIZE = GridSize(20, 10, 0)
"""p_D is far smoother than a default curve: this gives equity volatility to about 0.01%."""
LOWEST_RATE = 0.001
"""Perpetual debt has no value at a rate of zero, so equity is valued at this rate at least."""
DRIFT_SPACING = 0.025
ROOT_RATE_SPACING = 0.07
"""With nodes this far apart, in r − δ and in √r, interpolation is good to about 0.1%."""
INVERSION_TOLERANCE = 1e-11
"""This tolerance in log volatility is far below the finite differences taken of the result."""
MOST_INVERSION_STEPS = 40


@dataclass(frozen=True, eq=False)
class Market:
    """A firm's history, with the scenario's terms for the perpetual debt behind its equity."""

    history: History
    coupon_spread: float = 0.0
    tax: float = 0.0

    @cached_property
    def drift(self) -> Array:
        return self.history.rate - self.history.payout

    @cached_property
    def equity_rate(self) -> Array:
        return np.maximum(self.history.rate, LOWEST_RATE)

    @cached_property
    def approximate_variance(self) -> Array:
        """The paper's rule of thumb for the variance of assets: √V = (1 − L) σ_E."""
        return ((1 - self.history.leverage) * self.history.equity_volatility) ** 2

    @cached_property
    def drift_nodes(self) -> tuple[Array, Array]:
        return _nodes(self.drift, DRIFT_SPACING)

    @cached_property
    def rate_nodes(self) -> tuple[Array, Array]:
        roots, weights = _nodes(np.sqrt(self.equity_rate), ROOT_RATE_SPACING)
        return roots**2, weights

    @property
    def times(self) -> Array:
        return quarters(int(self.history.maturities[-1]))

    def distance(self, boundary: float) -> Array:
        return -np.log(boundary * self.history.leverage)

    def cds(self, curves: Array) -> Array:
        """CDS spreads, shape (months, maturities), from curves of shape (quarters, months)."""
        spreads = cds_spreads(curves, self.history.rate, self.history.recovery)
        return spreads[4 * self.history.maturities - 1].T

    def loadings(self, boundary: float, claim: Array) -> tuple[Array, Array]:
        """E_z/E and E_V/E, from p_D and its two slopes."""
        coupon_value = (1 - self.tax) * (1 + self.coupon_spread / self.equity_rate)
        value, slope, vega = equity_slopes(1 / self.history.leverage, coupon_value, boundary, claim)
        if not (value > 0).all():
            raise NoSolutionError("worthless-equity", "Equity is not positive in some month.")
        return slope / value, vega / value


def _nodes(points: Array, spacing: float) -> tuple[Array, Array]:
    """Nodes that span the points, and the weights (points, nodes) that interpolate from them."""
    low, span = points.min(), float(np.ptp(points))
    if span == 0:
        return points[:1], np.ones((len(points), 1))
    basis = Chebyshev(2 + math.floor(span / spacing + 0.8))
    return low + span * (basis.nodes + 1) / 2, basis.interpolation(2 * (points - low) / span - 1)


def constant_variance_prices(market: Market, volatility: float, boundary: float) -> Array:
    """Spreads and equity volatility in the Black-Cox model, laid out as `History.observed`."""
    distance, variance = market.distance(boundary), volatility**2
    curves = black_cox(market.drift, variance, distance, market.times[:, None])
    exponent = black_cox_exponent(market.drift, variance, market.equity_rate)
    claim = np.exp(-exponent * distance)
    a, _ = market.loadings(boundary, np.array([claim, -exponent * claim, 0 * claim]))
    return np.column_stack([market.cds(curves), np.abs(a) * volatility])


class Pricer:
    """The stochastic model at one set of parameters. The drift of `dynamics` is not used.

    Its grids move smoothly with the parameters and are never refined, so that finite differences
    of its prices are sound.
    """

    def __init__(
        self, market: Market, dynamics: Dynamics, boundary: float, size: GridSize = SIZE
    ) -> None:
        self.market, self.dynamics, self.boundary, self.size = market, dynamics, boundary, size
        self.distance = market.distance(boundary)
        coarse = self._grid(DISCOUNT_LIVES / float(market.equity_rate.mean()), CLAIM_SIZE)
        self._axis = coarse.variance
        self._claim = extrapolate(self._claims(coarse), self._claims(coarse.doubled())[..., ::2])

    def prices(self, variance: Array) -> Array:
        """Spreads and equity volatility at each month's variance, as in `History.observed`."""
        states = States(self.distance, variance)
        coarse = self._grid(self.market.times[-1], self.size)
        curves = extrapolate(self._curves(coarse, states), self._curves(coarse.doubled(), states))
        cds = self.market.cds(as_distribution(curves))
        return np.column_stack([cds, self.equity_volatility(variance)])

    def equity_volatility(self, variance: Array) -> Array:
        """σ_E = √(V (a² + b² + 2ρab)) in each month, with a = E_z/E and b = σ E_V/E."""
        level, slope = (self._claim * self._axis.weights(variance)).sum(axis=2)
        vega = (self._claim[0] * self._axis.weights(variance, 1)).sum(axis=1)
        a, e_v = self.market.loadings(self.boundary, np.array([level, slope, vega]))
        b = self.dynamics.vol_of_variance * e_v
        return volatility_of(a, b, variance, self.dynamics.correlation)

    def implied_variance(self) -> Array:
        """The variance that gives each month's equity volatility, by secants in logs."""
        target, top = self.market.history.equity_volatility, math.log(self._top_variance)

        def gap(x: Array) -> Array:
            return np.log(self.equity_volatility(np.exp(x)) / target)

        x = np.log(self.market.approximate_variance)
        miss, slope = gap(x), np.full(len(x), 0.5)
        for _ in range(MOST_INVERSION_STEPS):
            if np.abs(miss).max() < INVERSION_TOLERANCE:
                return np.exp(x)
            step = np.minimum(np.clip(-miss / slope, -2, 2), top - x)
            x, before, miss = x + step, miss, gap(x + step)
            np.divide(miss - before, step, out=slope, where=np.abs(step) > INVERSION_TOLERANCE)
            slope = np.clip(slope, 0.05, 2.0)
        message = "No asset variance gives the volatility of equity in some month."
        raise NoSolutionError("no-implied-variance", message)

    @property
    def _top_variance(self) -> float:
        """Equity is at least as volatile as assets, but for a small variance term."""
        return 1.5 * float(self.market.history.equity_volatility.max()) ** 2

    def _grid(self, horizon: float, size: GridSize) -> Grid:
        variance = np.append(self.market.approximate_variance, self._top_variance / 1.5)
        return grid_for(self.dynamics, States(self.distance, variance), horizon, size)

    def _curves(self, grid: Grid, states: States) -> Array:
        drifts, weights = self.market.drift_nodes
        solved = [
            on_grid(replace(self.dynamics, drift=drift), grid, states, self.market.times)
            for drift in drifts
        ]
        return np.einsum("dqm,md->qm", solved, weights)

    def _claims(self, grid: Grid) -> Array:
        """p_D and its slope in z at each month's distance: shape (2, months, variance nodes)."""
        (drifts, by_drift), (rates, by_rate) = self.market.drift_nodes, self.market.rate_nodes
        along = np.array([grid.distance.weights(self.distance, order) for order in (0, 1)])
        total = np.zeros((2, len(self.distance), grid.variance.cells + 1))
        for drift, drift_weight in zip(drifts, by_drift.T, strict=True):
            for rate, rate_weight in zip(rates, by_rate.T, strict=True):
                solved = claim_on_grid(replace(self.dynamics, drift=drift), rate, grid)
                total += (drift_weight * rate_weight)[:, None] * (along @ solved)
        return total
