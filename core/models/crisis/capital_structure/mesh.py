"""Functions of the state and of log coverage x = ln κ, as splines between the thresholds.

A value one month ahead is an integral against a normal density, so it is smooth, and bends
sharply only within a few standard deviations of a threshold or of κ = 1. The knots crowd there.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.black import normal_cdf
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.linear import solve
from crisislab.core.numerics.splines import REACH, Basis

from ..firm import Dynamics

NEAREST_SPACING = 0.6
"""The spacing of knots at a threshold, in monthly standard deviations."""
WIDENING = 0.22
"""The growth of the spacing with the distance from the nearest threshold."""
WIDEST_SPACING = 0.4
"""The widest spacing, in log coverage. Splines then follow exp(x) to about 1e-8."""
WIDEST_IN_DEVIATIONS = 12.0
"""A second limit on the spacing, for earnings so calm that drift carries a kink a long way."""
MOST_EVEN_INTERVALS = 250
"""The most intervals that the second limit may ask for, which keeps the matrices small."""
SAMPLES = 4
"""Steps per knot when the density of knots is integrated."""


class Thresholds(NamedTuple):
    """A firm's policy in each state, in log coverage: it defaults at or below `default` (κD), and
    at or above `issuance` (κI) it issues enough debt to return to `target` (κ̄).
    """

    default: Array
    target: Array
    issuance: Array

    def landmarks(self) -> Array:
        """Where next month's payoffs jump or kink."""
        return np.concatenate((self.default, [0.0], self.issuance))


class Points(NamedTuple):
    """Firms, each at some log coverage in some state."""

    x: Array
    state: IntArray

    @classmethod
    def each_state(cls, x: Array) -> "Points":
        """One firm in each state."""
        return cls(x, np.arange(len(x)))

    @classmethod
    def stack(cls, by_state: list[Array]) -> "Points":
        states = np.arange(len(by_state)).repeat([len(x) for x in by_state])
        return cls(np.concatenate(by_state), states)


@dataclass(frozen=True)
class Mesh:
    """A basis for each state. A function is a vector of coefficients, state after state."""

    thresholds: Thresholds
    bases: tuple[Basis, ...]

    @cached_property
    def blocks(self) -> tuple[slice, ...]:
        """Each state's part of a vector of coefficients."""
        ends = accumulate(basis.size for basis in self.bases)
        return tuple(slice(end - b.size, end) for b, end in zip(self.bases, ends, strict=True))

    @cached_property
    def nodes(self) -> Points:
        """Where equations are made to hold: as many points as coefficients."""
        return Points.stack([basis.nodes for basis in self.bases])

    @cached_property
    def at_nodes(self) -> Array:
        return self.at(self.nodes)

    @cached_property
    def at_targets(self) -> Array:
        return self.at(Points.each_state(self.thresholds.target))

    def at(self, points: Points, derivative: int = 0) -> Array:
        """The matrix that takes coefficients to values, or derivatives, at the points."""
        design = np.zeros((len(points.x), self.blocks[-1].stop))
        for state, (basis, block) in enumerate(zip(self.bases, self.blocks, strict=True)):
            basis.write(design, block.start, points.x, points.state == state, derivative)
        return design

    def evaluate(self, coefficients: Array, points: Points) -> Array:
        """Values at the points. Further axes of the coefficients carry over."""
        values = np.zeros((len(points.x), coefficients[0].size))
        for state, (basis, block) in enumerate(zip(self.bases, self.blocks, strict=True)):
            basis.combine(
                coefficients[block].reshape(basis.size, -1), points.x, points.state == state, values
            )
        return values.reshape(-1, *coefficients.shape[1:])

    def fit(self, values: Array) -> Array:
        """The coefficients that take the given values at the nodes."""
        return np.concatenate([solve(self.at_nodes[b, b], values[b]) for b in self.blocks])

    def refined(self, parts: int) -> Points:
        """The knots, with each interval cut into equal parts."""
        by_state = []
        for basis in self.bases:
            count = len(basis.knots)
            places = np.arange((count - 1) * parts + 1) / parts
            by_state.append(np.interp(places, np.arange(count), basis.knots))
        return Points.stack(by_state)


def build_mesh(
    thresholds: Thresholds,
    scales: Array,
    fineness: float = 1.0,
    *,
    landmarks: Array | None = None,
    widest: float = WIDEST_IN_DEVIATIONS,
    like: Mesh | None = None,
) -> Mesh:
    """A mesh for functions that bend over a width of `scales[state]` around the landmarks.

    No interval is wider than `widest` such widths. With `like`, each state keeps that mesh's
    number of knots, so they move smoothly with the thresholds.
    """
    marks = thresholds.landmarks() if landmarks is None else landmarks
    bases = []
    for i, (low, high) in enumerate(zip(thresholds.default, thresholds.issuance, strict=True)):
        limit = min(WIDEST_SPACING, max(widest * scales[i], (high - low) / MOST_EVEN_INTERVALS))
        x, count = _knot_count(low, high, marks, NEAREST_SPACING * scales[i], limit)
        intervals = len(like.bases[i].knots) - 1 if like else int(count[-1] * fineness) + 1
        places = np.arange(intervals + 1) / intervals * count[-1]
        bases.append(Basis.on(np.interp(places, count, x)))
    return Mesh(thresholds, tuple(bases))


@kernel
def _knot_count(
    low: float, high: float, landmarks: Array, nearest: float, widest: float
) -> tuple[Array, Array]:
    """Points from `low` to `high`, and the fractional number of knots needed up to each."""
    room = int(SAMPLES * (high - low) / min(nearest, widest)) + 3
    x, count = np.empty(room), np.empty(room)
    x[0], count[0], last = low, 0.0, 0
    while x[last] < high:
        spacing = widest
        for landmark in landmarks:
            spacing = min(spacing, nearest + WIDENING * abs(x[last] - landmark))
        x[last + 1] = min(x[last] + spacing / SAMPLES, high)
        count[last + 1] = count[last] + (x[last + 1] - x[last]) / spacing
        last += 1
    return x[: last + 1], count[: last + 1]


class Step:
    """Expectations one month ahead from some points, where x′ = x + drift + volatility·ε.

    Results have a row for each point, and are weighted by the probability or the price of each next
    state.
    """

    def __init__(self, dynamics: Dynamics, points: Points) -> None:
        self.weights = dynamics.weights[points.state]
        self.mean = points.x + dynamics.drift[points.state]
        self.deviation = dynamics.volatility[points.state]

    def within(self, mesh: Mesh) -> Array:
        """The matrix that takes a function's coefficients to E[f(x′); between the thresholds]."""
        return np.hstack(
            [
                self.weights[:, j : j + 1] * basis.smoothed(self.mean, self.deviation)
                for j, basis in enumerate(mesh.bases)
            ]
        )

    def below(self, bound: Array, power: float = 0.0) -> Array:
        """E[exp(power·x′); x′ < bound[j], next state j]; shape (points, states)."""
        return self._tail(bound, power, 1.0)

    def above(self, bound: Array, power: float = 0.0) -> Array:
        """E[exp(power·x′); x′ > bound[j], next state j]; shape (points, states)."""
        return self._tail(bound, power, -1.0)

    def density(self, x: Array) -> Array:
        """The density of landing on x[j] in state j; shape (points, states)."""
        z = (x - self.mean[:, None]) / self.deviation[:, None]
        return self.weights * np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * self.deviation[:, None])

    def _tail(self, bound: Array, power: float, side: float) -> Array:
        return _tails(self.weights, self.mean, self.deviation, bound, float(power), side)


@kernel
def _tails(
    weights: Array, means: Array, deviations: Array, bound: Array, power: float, side: float
) -> Array:
    """exp(pm + p²s²/2)·Φ(±((bound − m)/s − ps)) for a normal with mean m and deviation s."""
    tails = np.empty(weights.shape)
    for point in range(len(means)):
        mean, deviation = means[point], deviations[point]
        scale = math.exp(power * mean + (power * deviation) ** 2 / 2)
        for j in range(len(bound)):
            z = side * ((bound[j] - mean) / deviation - power * deviation)
            tails[point, j] = weights[point, j] * scale * (1.0 if z > REACH else normal_cdf(z))
    return tails
