"""An even grid of log coverage in each state, and distributions of firms over it.

Whatever is asked of a firm-month depends only on its coverage, its state and the state of its
latest issue. So a simulation need only record where firms were: every moment, and every
repricing of the same firm-months, is then a weighted sum over this grid.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel

from ..capital_structure.mesh import Points, Thresholds

CELLS_PER_DEVIATION = 8
WIDEST_CELL = 0.01
"""With these two, linear interpolation moves the panel's moments by under 0.1% of themselves."""
MOST_CELLS = 12_000
"""The limit over all states, which keeps the distributions within a few tens of MB."""
THINNING = ((48, 1), (200, 4), (MOST_CELLS + 2, 8))
"""Pairs of (up to this cell, keep every so many). Prices bend sharply only next to default."""
FEW_POINTS = 44
CROWDING = (16, 32)
"""In cells: the distances from the two thresholds within which those are about evenly spaced."""


@kernel(fastmath={"contract"})
def _cubics(values: Array, places: Array, states: IntArray) -> Array:
    """Lagrange's cubic through the four values around each fractional place in its state."""
    found = np.empty((len(places), values.shape[1]))
    for point in range(len(places)):
        first = min(max(int(places[point]) - 1, 0), FEW_POINTS - 4)
        t, row = places[point] - first, states[point] * FEW_POINTS + first
        for column in range(values.shape[1]):
            outer = t * values[row + 3, column] - (t - 3) * values[row, column]
            inner = (t - 2) * values[row + 1, column] - (t - 1) * values[row + 2, column]
            found[point, column] = (t - 1) * (t - 2) * outer / 6 + t * (t - 3) * inner / 2
    return found


@dataclass(frozen=True)
class Grid:
    """Points from each state's default threshold to just past its issuance threshold."""

    thresholds: Thresholds
    spacing: Array
    starts: IntArray
    """Where each state's points begin, and then their total number."""

    @classmethod
    def between(cls, thresholds: Thresholds, volatility: Array) -> "Grid":
        width = thresholds.issuance - thresholds.default
        spacing = np.minimum(volatility / CELLS_PER_DEVIATION, WIDEST_CELL)
        spacing = np.maximum(spacing, width * len(width) / MOST_CELLS)
        counts = (width / spacing).astype(np.int64) + 2
        return cls(thresholds, spacing, np.concatenate(([0], counts.cumsum())))

    @cached_property
    def points(self) -> Points:
        ends = zip(self.thresholds.default, self.spacing, np.diff(self.starts), strict=True)
        return Points.stack([low + step * np.arange(count) for low, step, count in ends])

    def tabulate(self, function: Callable[[Points], Array]) -> Array:
        """A costly function, shape (points, columns), interpolated from a thinned grid."""
        cell = np.arange(self.starts[-1]) - self.starts[self.points.state]
        stride = np.select([cell < end for end, _ in THINNING], [step for _, step in THINNING])
        kept = cell % stride == 0
        kept[self.starts[1:] - 1] = True
        values = function(Points(self.points.x[kept], self.points.state[kept]))
        every = np.arange(len(kept))
        return np.column_stack([np.interp(every, every[kept], column) for column in values.T])

    def interpolate(self, function: Callable[[Points], Array]) -> Array:
        """The same by cubics through `FEW_POINTS` in each state, crowded at the thresholds.

        It is as accurate on average, three times as quick, and smooth in the thresholds.
        """
        default, _, issuance = self.thresholds
        low, high = default - CROWDING[0] * self.spacing, issuance + CROWDING[1] * self.spacing
        # The points are evenly spaced in the log odds of their place between those two.
        first, last = (logit((end - low) / (high - low)) for end in (default, issuance))
        odds = first[:, None] + np.outer(last - first, np.arange(FEW_POINTS) / (FEW_POINTS - 1))
        values = function(Points.stack(list(low[:, None] + (high - low)[:, None] * expit(odds))))
        x, state = self.points
        places = (logit((x - low[state]) / (high - low)[state]) - first[state]) / (last - first)[
            state
        ]
        return _cubics(np.ascontiguousarray(values), (FEW_POINTS - 1) * places, state)

    def locate(self, points: Points) -> tuple[IntArray, Array]:
        """The grid point at or below each point, and how far it is towards the next."""
        position = (points.x - self.thresholds.default[points.state]) / self.spacing[points.state]
        cell = position.astype(np.int64)
        return self.starts[points.state] + cell, position - cell

    def spread(self, points: Points, weights: Array) -> Array:
        """Weights on the grid, each point's shared between its two neighbours."""
        left, right_share = self.locate(points)
        size = int(self.starts[-1])
        shared = np.r_[weights * (1 - right_share), weights * right_share]
        return np.bincount(np.r_[left, left + 1], shared, size).astype(float)


@dataclass(frozen=True)
class CrossSection:
    """A distribution of firm-months. Variables on it have shape (grid points,) or, where they
    depend on the state of the latest issue, the shape of the weights."""

    grid: Grid
    weights: Array
    """Shape (state of the latest issue, grid points); they sum to one."""

    def mean(self, variable: Array) -> float:
        return float(np.where(self.weights > 0, self.weights * variable, 0.0).sum())

    def sd(self, variable: Array) -> float:
        return float(np.sqrt(self.mean((variable - self.mean(variable)) ** 2)))

    def means(self, variables: Array) -> Array:
        """The mean of each variable along the last axis."""
        return np.array([self.mean(variable) for variable in np.moveaxis(variables, -1, 0)])

    def shares_between(self, variable: Array, edges: Array) -> Array:
        """The share of firm-months in each bin, with each grid point's spread over its width."""
        values, weights = (
            np.broadcast_to(variable, self.weights.shape).ravel(),
            self.weights.ravel(),
        )
        order = np.argsort(values, kind="stable")  # Quick on runs that are already in order.
        order = order[weights[order] > 0]
        below = weights[order].cumsum() - weights[order] / 2
        return np.diff(np.interp(edges, values[order], below, left=0.0, right=1.0))

    @cached_property
    def by_issue_and_state(self) -> Array:
        """Shares of firm-months; shape (state of the latest issue, current state)."""
        return np.add.reduceat(self.weights, self.grid.starts[:-1], axis=1)

    @property
    def state_shares(self) -> Array:
        return self.by_issue_and_state.sum(axis=0)

    def given(self, state: int) -> "CrossSection":
        """The firm-months in one state or, if there are none, all of them moved into it."""
        weights = self.weights * (self.grid.points.state == state)
        if not weights.any():
            weights = self._moved_to(state)
        return CrossSection(self.grid, weights / weights.sum())

    def _moved_to(self, state: int) -> Array:
        """Firms outside the state's thresholds restart at its target, as in the simulation."""
        x = self.grid.points.x
        default, target, issuance = (threshold[state] for threshold in self.grid.thresholds)
        stays = (x > default) & (x < issuance)
        moved = Points(np.where(stays, x, target), np.full(len(x), state))
        weights = np.array([self.grid.spread(moved, row * stays) for row in self.weights])
        weights[state] += self.grid.spread(moved, self.weights.sum(axis=0) * ~stays)
        return weights


def percentiles(weights: Array, variable: Array, levels: Sequence[int]) -> Array:
    """Of a variable, under each of a stack of `CrossSection` weights; shape (stack, levels)."""
    order = np.argsort(variable, axis=None)
    ordered, shares = variable.ravel()[order], np.divide(levels, 100)
    return np.array(
        [ordered[np.searchsorted(each.ravel()[order].cumsum(), shares)] for each in weights]
    )
