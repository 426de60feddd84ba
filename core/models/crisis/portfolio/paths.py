"""Paths of the economy for a portfolio's simulation, drawn so that few are needed.

Nearly all losses come in long crises with bad shocks. So under P those are drawn more often than
they occur, and each path is weighted by its likelihood ratio. And the numbers that matter most
(when a crisis begins, when it ends, and the sum of the shared shocks) are spread evenly over a
batch of paths, by a lattice with a random shift.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.jit import kernel

LATTICE = np.array([0.0, 0.7548776662466927, 0.5698402909980532])
"""After the first, the steps of a Kronecker sequence: powers of one over the plastic number."""
CRISIS_SHARE = 0.75
"""Tilted paths have a crisis at least this often."""
SLOWER_EXIT = 0.6
WORSE_SHOCKS = -0.5
"""In standard deviations of the shared shocks' sum."""


class Paths(NamedTuple):
    states: NDArray[np.int8]
    """From today on; shape (paths, months + 1)."""
    shocks: Array
    """The shared shocks to earnings; shape (paths, months)."""
    weights: Array
    """Likelihood ratios, with a mean of one."""

    def only(self, chosen: NDArray[np.bool_]) -> "Paths":
        return Paths(self.states[chosen], self.shocks[chosen], self.weights[chosen])


class PathPlan(NamedTuple):
    """What paths to draw."""

    transition: Array
    crises: NDArray[np.bool_]
    exposure: Array
    """The portfolio's volatility from the shared shock, in each state."""
    state: int
    months: int
    tilted: bool = False
    script: Sequence[int] = ()
    """If given, the states of every path after today's."""

    def draw(self, count: int, random: np.random.Generator) -> Paths:
        steps = np.where(LATTICE > 0, LATTICE, 1 / count)
        leading = (np.outer(np.arange(count), steps) + random.random(3)) % 1
        if self.script:
            states = np.tile(np.array([self.state, *self.script], np.int8), (count, 1))
            weights = np.ones(count)
        else:
            crosses = self.crises[:, None] != self.crises
            actual = (self.transition * crosses).sum(axis=1)
            uniforms = random.random((count, self.months), np.float32)
            states, weights = _states(
                self.transition, crosses, actual, self._rates(actual), self.state, leading, uniforms
            )
        shift = WORSE_SHOCKS * self.tilted
        total = ndtri(leading[:, 2].clip(1e-12)) + shift
        weights *= np.exp(shift**2 / 2 - shift * total)
        # Replace the shocks' component along the path's exposures, which is a standard normal.
        shocks = random.standard_normal((count, self.months))
        along = self.exposure[states[:, :-1]] + 1e-12
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        shocks += along * (total - np.einsum("pm,pm->p", along, shocks))[:, None]
        return Paths(states, shocks, weights)

    def _rates(self, actual: Array) -> Array:
        """The monthly probabilities, as drawn, of entering or leaving a crisis."""
        if not self.tilted:
            return actual
        often = -math.expm1(math.log1p(-CRISIS_SHARE) / self.months)
        entering = 0.0 if self.crises[self.state] else often
        rates = np.where(self.crises, SLOWER_EXIT * actual, np.maximum(actual, entering))
        return np.where((actual > 0) & (actual < 1), rates, actual)


@kernel
def _states(
    transition: Array,
    crosses: NDArray[np.bool_],
    actual: Array,
    drawn: Array,
    today: int,
    leading: Array,
    uniforms: NDArray[np.float32],
) -> tuple[NDArray[np.int8], Array]:
    """One leading number decides the month of each of the first two crossings, by inversion."""
    count, months = uniforms.shape
    states, weights = np.empty((count, months + 1), np.int8), np.ones(count)
    for path in range(count):
        state = states[path, 0] = today
        crossings, left = 0, leading[path, 0]
        for month in range(months):
            # The first crisis is enough: after it the chain runs at its own rates.
            rate = drawn[state] if crossings < 2 else actual[state]
            pick = np.float64(uniforms[path, month])
            crossing = (pick if crossings >= 2 else left) < rate
            if crossings >= 2:
                pick = pick / rate if crossing else (pick - rate) / (1 - rate)
            elif crossing:
                left = leading[path, 1]
            else:
                left = (left - rate) / (1 - rate)
            mass = actual[state] if crossing else 1 - actual[state]
            weights[path] *= mass / (rate if crossing else 1 - rate)
            crossings += crossing
            pick, later = pick * mass, state
            for j in range(len(actual)):
                if crosses[state, j] == crossing and transition[state, j] > 0:
                    later, pick = j, pick - transition[state, j]
                    if pick < 0:
                        break
            state = states[path, month + 1] = later
    return states, weights
