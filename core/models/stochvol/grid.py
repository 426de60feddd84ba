"""The grid in distance to default and variance, and the model's generator on it."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from crisislab.core.numerics.arrays import Array

from .dynamics import Dynamics, States

DEVIATIONS_BEYOND = 4.0
"""The grid reaches this many standard deviations past the farthest starting point. That suffices,
because a path must go there and back to affect the result.
"""
TAIL_LENGTHS = 14.0
"""The variance exceeds the top of its grid with a probability of about exp(−14)."""
SPLINE_DEGREE = 5
"""This degree leaves an interpolation error well below that of the extrapolated differences."""


@dataclass(frozen=True)
class Axis:
    """Nodes from 0 to `end`: evenly spaced up to about `scale`, geometrically beyond."""

    scale: float
    end: float
    cells: int

    @property
    def nodes(self) -> Array:
        return self.scale * np.sinh(np.linspace(0, self._stretch, self.cells + 1))

    @property
    def _stretch(self) -> float:
        return math.asinh(self.end / self.scale)

    def weights(self, points: Array, derivative: int = 0) -> Array:
        """Shape (points, nodes): turns values at the nodes into the value, or the first or
        second derivative, of their spline at the points."""
        spline = cardinal_splines(self.cells)
        position = np.arcsinh(points / self.scale) / self._stretch
        if derivative == 0:
            return spline(position)
        square = (points**2 + self.scale**2)[:, None]
        speed = 1 / (self._stretch * np.sqrt(square))
        first = spline(position, 1) * speed
        if derivative == 1:
            return first
        return spline(position, 2) * speed**2 - first * points[:, None] / square


@cache
def cardinal_splines(cells: int) -> BSpline:
    """For each of the evenly spaced nodes of [0, 1], the spline that is 1 there and 0 at others."""
    return make_interp_spline(np.linspace(0, 1, cells + 1), np.eye(cells + 1), k=SPLINE_DEGREE)


class GridSize(NamedTuple):
    """Cells in distance and in variance, and steps in time."""

    distance: int
    variance: int
    steps: int

    def doubled(self) -> "GridSize":
        return GridSize(2 * self.distance, 2 * self.variance, 2 * self.steps)


STANDARD = GridSize(60, 24, 40)
"""This is the coarser of the two grids whose results are extrapolated."""
DRAFT = GridSize(32, 12, 20)
"""This grid takes about a seventh of the work, and serves the inner loops of searches."""


@dataclass(frozen=True)
class Grid:
    """Both axes, and the number of time steps."""

    distance: Axis
    variance: Axis
    steps: int

    def doubled(self) -> "Grid":
        distance, variance = (replace(a, cells=2 * a.cells) for a in (self.distance, self.variance))
        return Grid(distance, variance, 2 * self.steps)

    def read(self, values: Array, states: States, order: tuple[int, int] = (0, 0)) -> Array:
        """Values on the grid, shape (..., distance, variance), at the states: (..., states).

        `order` asks for a derivative in distance and in variance.
        """
        along_distance = self.distance.weights(states.distance, order[0])
        along_variance = self.variance.weights(states.variance, order[1])
        return np.einsum("...is,si->...s", values @ along_variance.T, along_distance)


def grid_for(dynamics: Dynamics, states: States, horizon: float, size: GridSize) -> Grid:
    """A grid that holds the paths from these states. It moves smoothly with every argument."""
    highest, typical = float(states.variance.max()), float(states.variance.mean())
    level = max(highest, dynamics.expected_variance(highest, horizon))
    tail = dynamics.variance_tail(horizon)
    top = (math.sqrt(1.5 * level) + math.sqrt(TAIL_LENGTHS * tail)) ** 2
    usual = min(typical, dynamics.total_variance(typical, horizon) / horizon)
    deviation = math.sqrt(dynamics.total_variance(highest, horizon))
    farthest = float(states.distance.max())
    end = 1.5 * farthest + DEVIATIONS_BEYOND * deviation
    scale = 0.5 * float(states.distance.min()) + 0.01 * min(deviation, 1.0)
    return Grid(Axis(scale, end, size.distance), Axis(0.5 * usual, top, size.variance), size.steps)


class Generator(NamedTuple):
    """½V u_zz + (m − V/2) u_z + ½σ²V u_VV + κ(θ − V) u_V + ρσV u_zV in central differences.

    Each array's first axis holds the weights of the previous, the same and the next node. At the
    far end in z and at both ends in V only the drift is kept, one-sided.
    """

    along_distance: Array
    """Shape (3, distance, variance); zero at the boundary, where u stays put."""
    along_variance: Array
    """Shape (3, variance)."""
    reach: float
    """At V = 0, the weight of the node after next, which keeps that row of second order."""
    distance_slope: Array
    """Shape (3, distance): the first derivative."""
    cross: Array
    """Shape (3, variance): ρσV times the first derivative."""


def generator(dynamics: Dynamics, grid: Grid) -> Generator:
    """The generator of these dynamics on this grid."""
    z, v = grid.distance.nodes, grid.variance.nodes
    (z_slope, z_curvature), (v_slope, v_curvature) = _differences(z), _differences(v)
    z_drift = dynamics.drift - v / 2
    along_z = z_curvature[:, :, None] * (v / 2) + z_slope[:, :, None] * z_drift
    along_z[:, 1] += np.outer(z_curvature[:, 1], _added_diffusion(v / 2, z_drift, z[2] - z[1]))
    along_z[:2, -1] = np.outer([-1, 1], np.minimum(z_drift, 0) / (z[-1] - z[-2]))
    v_drift = dynamics.mean_reversion * (dynamics.long_run_variance - v)
    along_v = v_curvature * (dynamics.vol_of_variance**2 * v / 2) + v_slope * v_drift
    along_v[:2, -1] = np.array([-1, 1]) * min(v_drift[-1], 0) / (v[-1] - v[-2])
    near, far = v_drift[0] / (v[2] - v[1]) * np.array([v[2] / v[1], -v[1] / v[2]])
    along_v[1:, 0] = -near - far, near
    cross = v_slope * (dynamics.correlation * dynamics.vol_of_variance * v)
    return Generator(along_z, along_v, float(far), z_slope, cross)


def _added_diffusion(diffusion: Array, drift: Array, gap: float) -> Array:
    """The extra diffusion at the first node that keeps the boundary's weight from being negative.

    Where the variance is near zero and assets drift upwards, u drops from 1 within less than a
    cell, and central differences would oscillate across the grid. Elsewhere the addition is
    negligible: the diffusion d becomes (d⁴ + n⁴)^¼, a smooth maximum of d and the needed n.
    """
    needed = np.maximum(drift, 0) * gap / 2
    return (diffusion**4 + needed**4) ** 0.25 - diffusion


def _differences(nodes: Array) -> tuple[Array, Array]:
    """The weights, each (3, nodes), of the first and second derivative; zero at both ends."""
    gaps = np.diff(nodes)
    before, after = gaps[:-1], gaps[1:]
    slope, curvature = np.zeros((2, 3, len(nodes)))
    curvature[0, 1:-1] = 2 / (before * (before + after))
    curvature[2, 1:-1] = 2 / (after * (before + after))
    slope[0, 1:-1] = -curvature[0, 1:-1] * after / 2
    slope[2, 1:-1] = curvature[2, 1:-1] * before / 2
    for weights in (slope, curvature):
        weights[1] = -weights[0] - weights[2]
    return slope, curvature


def extrapolate(coarse: Array, fine: Array) -> Array:
    """Richardson's estimate for a second-order method, fine + (fine − coarse)/3."""
    return fine + (fine - coarse) / 3
