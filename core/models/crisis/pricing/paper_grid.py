"""The credit recursion on the grid of the paper's appendix C, which loses some defaults.

The grid is even in coverage, so its nodes are 2.5% apart at the default threshold: half a monthly
standard deviation. The threshold is taken as the last node at which equity is worthless, the legs
are zero up to it, and they are linear between nodes. A firm that lands just above the threshold
is the likeliest of all to default, yet it gets a value between zero and the next node's.
As appendix B.1 prints it, the recursion runs under Q and its results are then discounted at the
riskless yield. That leaves out the covariance of default with interest rates.

This is our reading of the appendices, kept to explain the published tables. It is not accurate.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array, IntArray

from ..capital_structure.mesh import Points, Step
from .credit import LONGEST_MATURITY, Credit, Legs, Measure, restart

COVERAGES = np.linspace(0.1, 100, 8000)
QUADRATURE_NODES = 51
LEAST_WEIGHT = 1e-15
"""Gauss-Hermite nodes with less weight than this are left out."""
THINNED_SPACING = 0.004
"""Where nodes are closer than this in log coverage, far from default, only some are used. That
moves the mean CDS rate by under 0.01%, and is six times as fast."""


@dataclass(frozen=True)
class PaperGridCredit(Credit):
    """`Credit` whose legs are values at the grid's nodes, state after state."""

    @cached_property
    def coverages(self) -> Array:
        bins = np.floor(np.log(COVERAGES) * self.fineness / THINNED_SPACING)
        return COVERAGES[np.r_[True, np.diff(bins)[:-1] > 0, True]]

    def _neighbours(self, coverage: Array) -> tuple[IntArray, Array]:
        """The node below each coverage, and the weight on the next. The ends extend flat."""
        place = np.interp(coverage, self.coverages, np.arange(len(self.coverages)))
        below = np.minimum(place.astype(np.int64), len(self.coverages) - 2)
        return below, place - below

    def _evaluate(self, coefficients: Array, points: Points) -> Array:
        below, weight = self._neighbours(np.exp(points.x))
        below += points.state * len(self.coverages)
        low, high = coefficients[below].T, coefficients[below + 1].T
        return (low + weight * (high - low)).T

    def _recur(self, measure: Measure) -> Array:
        if measure == "priced":
            months = range(1, LONGEST_MATURITY + 1)
            bonds = np.array([self.firm.economy.bond(month) for month in months])
            return self._monthly("risk_neutral") * bonds.repeat(len(self.coverages), 1)[..., None]
        dynamics, thresholds = getattr(self.firm, measure), self.claims.thresholds
        x, count = np.log(self.coverages), len(thresholds.default)
        if thresholds.default.min() < x[0]:
            message = (
                f"Firms default at a coverage of {np.exp(thresholds.default.min()):.3f}, below the "
                f'paper\'s grid, which starts at {COVERAGES[0]}. Set credit.recursion to "exact".'
            )
            raise NoSolutionError("off-the-grid", message)
        default = x[np.searchsorted(x, thresholds.default, side="right") - 1]
        nodes, targets = Points.stack([x] * count), Points.each_state(thresholds.target)
        dead, issues = nodes.x <= default[nodes.state], nodes.x >= thresholds.issuance[nodes.state]
        step, quadrature = Step(dynamics, nodes), self._quadrature(dynamics.drift, nodes)

        legs = np.empty((LONGEST_MATURITY, len(nodes.x), len(Legs._fields)))
        current = self._first_month(step, default)
        for month in range(LONGEST_MATURITY):
            current[dead] = 0
            legs[month] = current
            restarts = self._evaluate(current, targets)
            restart(restarts, self.claims.face_value)
            current[issues] = restarts[nodes.state[issues]]
            mixed = dynamics.weights @ current.reshape(count, -1)
            current = quadrature @ mixed.reshape(current.shape)
        # The defaults that the grid loses count as survivors.
        legs[..., -1] = 1 - legs[..., 0].cumsum(axis=0)
        return legs

    def _quadrature(self, drift: Array, nodes: Points) -> Any:
        """The matrix of one month's expectation over coverage, within each state."""
        from scipy.sparse import csr_array  # Slow to load, and only this option needs it.

        shocks, weights = np.polynomial.hermite_e.hermegauss(QUADRATURE_NODES)
        shocks, weights = shocks[weights > LEAST_WEIGHT], weights[weights > LEAST_WEIGHT]
        growth = drift[nodes.state, None] + self.firm.volatility[nodes.state, None] * shocks
        below, share = self._neighbours(np.exp(nodes.x[:, None] + growth))
        below += nodes.state[:, None] * len(self.coverages)
        entries = np.hstack(((1 - share) * weights, share * weights)) / weights.sum()
        rows = np.arange(len(nodes.x)).repeat(entries.shape[1])
        columns = np.hstack((below, below + 1)).ravel()
        return csr_array((entries.ravel(), (rows, columns)), shape=(len(nodes.x),) * 2)
