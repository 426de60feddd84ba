"""Densities of firms over log coverage, and the forward equation that moves them by a month.

A density is a vector, state after state: its values at the nodes of a mesh, and then the mass of
firms that stand exactly at the target, having just issued debt or replaced a firm in default. With
several columns, each is for one state of the latest issue.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from crisislab.core.numerics.arrays import Array, IntArray

from ..capital_structure.mesh import Points, build_mesh
from .grid import CrossSection, Grid


class Densities:
    """The space of densities between a policy's thresholds."""

    def __init__(self, grid: Grid, volatility: Array, fineness: float = 1.0) -> None:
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
        slopes = self._shift @ arrivals
        self._leave_to_targets(slopes, 0.0)
        return slopes

    @cached_property
    def _shift(self) -> Array:
        parts = zip(self.mesh.bases, self._fits, self.blocks, strict=True)
        slopes = (-b.at(self.points.x[block][:-1], 1) @ fit for b, fit, block in parts)
        return block_diag(*(part for slope in slopes for part in (slope, 0.0)))

    def _leave_to_targets(self, moved: Array, mass: Array | float) -> None:
        moved[self.targets] = 0.0
        starts = [block.start for block in self.blocks]
        moved[self.targets] = mass - np.add.reduceat(self.mass[:, None] * moved, starts)

    def on_grid(self, densities: Array) -> Array:
        """`CrossSection` weights for each column; shape (columns, grid points)."""
        parts = []
        for state, block in enumerate(self.blocks):
            weights = self._cells[state] @ (self._fits[state] @ densities[block][:-1])
            target = Points(self.grid.thresholds.target[[state]], np.array([state]))
            at_target = self.grid.spread(target, np.ones(1))[
                slice(*self.grid.starts[state : state + 2])
            ]
            parts.append(weights + np.outer(at_target, densities[block.stop - 1]))
        return np.vstack(parts).T.clip(0)

    @cached_property
    def _cells(self) -> list[Array]:
        """For each state, the mass that each spline puts on each point of the grid."""
        counts = np.diff(self.grid.starts)
        parts = zip(self.mesh.bases, self.grid.spacing, counts, strict=True)
        return [basis.binned(spacing, count) for basis, spacing, count in parts]

    def cross_section(self, densities: Array) -> CrossSection:
        weights = self.on_grid(densities)
        return CrossSection(self.grid, weights / weights.sum())


def restarted(moved: Array, targets: IntArray, states: IntArray) -> Array:
    """Densities by state of issue, once the mass at each target is booked to that target's state."""
    fresh = moved[targets].sum(axis=1)
    moved[targets] = 0.0
    moved[targets, states] = fresh
    return moved
