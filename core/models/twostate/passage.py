"""Arrow-Debreu claims on the first passage of coverage through state-dependent boundaries.

Between state i's boundaries a claim solves ½σ_i²x²V_i″ + θ_i xV_i′ + λ_i(V_j − V_i) = r_i V_i.
A "stop" is the first time that coverage is at or beyond a boundary of the current state, whether
it diffuses there or the state switches to one whose boundary it has already passed.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.numerics.arrays import Array, ComplexArray

from .piecewise import Powers, stop_prices

NEVER = np.full(2, np.inf)
"""These are the upper boundaries of a firm that never refinances."""
OWN = (np.arange(2), np.arange(2))
"""This index into a (point, state) array picks point 0 in state 0 and point 1 in state 1."""


class Priced(NamedTuple):
    """Values, and their slopes in coverage. The axes start with (point, state)."""

    value: Array
    slope: Array


@dataclass(frozen=True, eq=False)
class Process:
    """A geometric Brownian motion whose moments and discount rate switch; arrays are by state."""

    drift: Array
    vol: Array
    exit_rate: Array
    rate: Array

    def stops(self, x: ArrayLike, lower: Array, upper: Array = NEVER) -> Priced:
        """The price at each x of 1 paid at each kind of stop: shape (point, state, stop).

        The four stops are the lower boundary in each state (q_D), then the upper one in each
        (q_U). On a boundary the slope is that of the continuation region. Both lower boundaries
        must be positive and lie below both upper ones, which are both finite or both infinite.
        """
        found = stop_prices(self._powers, lower, upper, as_points(x))
        return Priced(found[0, 0].real, found[1, 0].real)

    def powers(self, shifts: ComplexArray) -> Powers:
        """The power solutions V_i = w_i x^k, with each shift s added to both discount rates.

        Where the firm continues in both states, the four exponents k and their weights w solve

            (½σ_i² k(k − 1) + θ_i k − r_i − s − λ_i) w_i + λ_i w_j = 0,

        which is an eigenvalue problem of size 4. Where it continues only in state i, the two
        exponents are the roots of the bracket.
        """
        half = self.vol**2 / 2
        trend, leaving = self.drift - half, self.rate + self.exit_rate + shifts[:, None]
        state = np.arange(2)
        system = np.zeros((len(shifts), 4, 4), complex)  # acts on (V, dV/d log x)
        system[:, state, state + 2] = 1
        system[:, state + 2, state] = leaving / half
        system[:, state + 2, 1 - state] = -self.exit_rate / half
        system[:, state + 2, state + 2] = -trend / half
        roots, vectors = np.linalg.eig(system)
        order = np.argsort(roots.real, axis=1)
        loading = np.take_along_axis(vectors[:, :2], order[:, None], axis=2)
        radical = np.sqrt(trend**2 + 4 * half * leaving)
        single = np.stack([-trend - radical, -trend + radical], axis=2) / (2 * half[:, None])
        parts = np.take_along_axis(roots, order, axis=1), loading, single, self.exit_rate / leaving
        return Powers(*(np.ascontiguousarray(part, dtype=complex) for part in parts))

    def perpetuity(self, shifts: ComplexArray) -> ComplexArray:
        """The value of a perpetual flow of 1 at discount rates d_i = r_i + s: (shift s, state).

        It is (d_j + λ_i + λ_j)/(d_i d_j + d_i λ_j + d_j λ_i).
        """
        discount = self.rate + shifts[:, None]
        determinant = discount.prod(axis=1) + discount @ self.exit_rate[::-1]
        return (discount[:, ::-1] + self.exit_rate.sum()) / determinant[:, None]

    @cached_property
    def _powers(self) -> Powers:
        return self.powers(np.zeros(1, complex))


def as_points(x: ArrayLike) -> Array:
    """One number or many, as the flat array that the compiled solver takes."""
    return np.array(x, dtype=float).ravel()
