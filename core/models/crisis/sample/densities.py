"""Densities of firms over log coverage, and the forward equation that moves them by a month.

A density is a vector, state after state: its values at the nodes of a mesh, and then the mass of
firms that stand exactly at the target, having just issued debt or replaced a firm in default. With
several columns, each is for one state of the latest issue.
"""

from functools import cached_property

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel

from ..capital_structure.mesh import Points, build_mesh
from .grid import CrossSection, Grid

FINENESS = 0.75
"""Of the usual mesh. Moments are then good to about 2e-5 of themselves."""


class Densities:
    """The space of densities between a policy's thresholds."""

    def __init__(self, grid: Grid, volatility: Array, fineness: float = FINENESS) -> None:
        self.grid, thresholds = grid, grid.thresholds
        # Firms arrive from every state, so the calmest one sets the finest detail everywhere.
        scales = np.full_like(volatility, volatility.min())
        self.mesh = build_mesh(thresholds, scales, fineness, landmarks=np.concatenate(thresholds))
        nodes = [self.mesh.nodes.x[block] for block in self.mesh.blocks]
        self.points = Points.stack(list(map(np.append, nodes, thresholds.target)))
        self.targets: IntArray = np.cumsum([len(x) + 1 for x in nodes]) - 1
        """Where each state's mass at the target is."""
        self.blocks = [
            slice(end - len(x), end + 1) for x, end in zip(nodes, self.targets, strict=True)
        ]
        self._fits = [np.linalg.inv(b.at(x)) for b, x in zip(self.mesh.bases, nodes, strict=True)]
        areas = (b.areas() @ fit for b, fit in zip(self.mesh.bases, self._fits, strict=True))
        self.mass = np.concatenate([np.append(area, 1.0) for area in areas])
        """The weights that sum a density to the mass of its firms."""
        self._arrivals: dict[tuple[int, float, float], Array] = {}

    def arrivals(self, state: int, drift: float, volatility: float) -> Array:
        """The matrix from a state's density to next month's, if each state in turn comes next.

        The density at x′ is ∫ f(x)·φ((x′ − x − drift)/volatility)/volatility dx. Firms that land
        outside the next state's thresholds go to its target.
        """
        if (key := (state, drift, volatility)) in self._arrivals:
            return self._arrivals[key]
        x, block = self.points.x - drift, self.blocks[state]
        z = (x - self.grid.thresholds.target[state]) / volatility
        moved = np.empty((len(x), block.stop - block.start))
        moved[:, :-1] = (
            self.mesh.bases[state].smoothed(x, np.full_like(x, volatility)) @ self._fits[state]
        )
        moved[:, -1] = np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * volatility)
        self._leave_to_targets(moved, self.mass[block])
        return self._arrivals.setdefault(key, moved)

    def shifted(self, arrivals: Array) -> Array:
        """The derivative of `arrivals` with respect to the drift."""
        slopes = np.zeros_like(arrivals)
        for slope, block in zip(self._slopes, self.blocks, strict=True):
            slopes[block][:-1] = -slope @ arrivals[block][:-1]
        self._leave_to_targets(slopes, 0.0)
        return slopes

    @cached_property
    def _slopes(self) -> list[Array]:
        return [b.at(b.nodes, 1) @ fit for b, fit in zip(self.mesh.bases, self._fits, strict=True)]

    def _leave_to_targets(self, moved: Array, mass: Array | float) -> None:
        moved[self.targets] = 0.0
        starts = [block.start for block in self.blocks]
        moved[self.targets] = mass - np.add.reduceat(self.mass[:, None] * moved, starts)

    def on_grid(self, densities: Array) -> Array:
        """`CrossSection` weights for each column; shape (columns, grid points)."""
        parts = zip(self._cells, self._fits, self.blocks, strict=True)
        weights = np.vstack([cells @ (fit @ densities[block][:-1]) for cells, fit, block in parts])
        left, right_share = self.grid.locate(Points.each_state(self.grid.thresholds.target))
        weights[left] += (1 - right_share[:, None]) * densities[self.targets]
        weights[left + 1] += right_share[:, None] * densities[self.targets]
        return np.maximum(weights.T, 0, order="C")

    @cached_property
    def _cells(self) -> list[Array]:
        """For each state, the mass that each spline puts on each point of the grid."""
        counts = np.diff(self.grid.starts)
        parts = zip(self.mesh.bases, self.grid.spacing, counts, strict=True)
        return [basis.binned(spacing, count) for basis, spacing, count in parts]

    def cross_section(self, densities: Array) -> CrossSection:
        weights = self.on_grid(densities)
        return CrossSection(self.grid, weights / weights.sum())


@kernel
def book_restarts(densities: Array, targets: IntArray, states: IntArray) -> None:
    """Book the mass at each state's target to that state of issue, whatever it was before.

    The densities have the shape (rows, groups of firms, states of issue).
    """
    for k in range(len(targets)):
        for group in range(densities.shape[1]):
            fresh = 0.0
            for issued in range(densities.shape[2]):
                fresh += densities[targets[k], group, issued]
                densities[targets[k], group, issued] = 0.0
            densities[targets[k], group, states[k]] = fresh
