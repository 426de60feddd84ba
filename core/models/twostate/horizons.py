"""Default within a finite time, by inverting Laplace transforms (Abate and Whitt, 1995)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc

from ...numerics.arrays import Array
from .passage import NEVER, OWN, Process, as_points
from .piecewise import ComplexArray, stop_prices

DAMPING = 18.4
"""The inversion's error is e^−18.4, or 1e-8, times the value at three times the horizon."""
PLAIN_TERMS = 24
AVERAGED_TERMS = 12
"""Euler summation: the partial sums after the plain terms are averaged with binomial weights."""
RESOLUTION = 1e-7
"""Smaller probabilities and prices than this are mostly the inversion's error."""


class Within(NamedTuple):
    """Claims that end at default or at a horizon. The axes start with (horizon, point, state)."""

    default: Array
    """1 paid at default, if that comes first; the last axis is the state at default."""
    survival: Array
    """1 paid at the horizon, if that comes first."""
    annuity: Array
    """A flow of 1 until either."""


class Horizons:
    """A process and some horizons in years, ready to be evaluated for any boundaries.

    For a process that is not discounted, the values are probabilities.
    """

    def __init__(self, process: Process, years: ArrayLike) -> None:
        self.years = as_points(years)
        k = np.arange(PLAIN_TERMS + AVERAGED_TERMS + 1)
        share = np.where(k > PLAIN_TERMS, bdtrc(k - PLAIN_TERMS - 1, AVERAGED_TERMS, 0.5), 1.0)
        share[0] = 0.5
        self._weights = np.exp(DAMPING / 2) * (-1.0) ** k * share / self.years[:, None]
        shifts = (DAMPING / 2 + 1j * np.pi * k) / self.years[:, None]
        self._shifts = shifts.ravel().astype(np.complex128)
        self._powers = process.powers(self._shifts)
        self._perpetuity = process.perpetuity(self._shifts)

    def within(
        self, x: ArrayLike, lower: Array, upper: Array = NEVER, restart: Array | None = None
    ) -> Within:
        """The claims at each x. At state j's upper boundary, x starts again from `restart[j]`."""
        stops = stop_prices(self._powers, lower, upper, as_points(x))[0]
        default = stops[..., :2]
        if restart is not None:
            again = stop_prices(self._powers, lower, upper, restart)[0][:, *OWN]
            afresh = np.linalg.solve(np.eye(2) - again[..., 2:], again[..., :2])
            default = default + np.einsum("npij,njk->npik", stops[..., 2:], afresh)
        alive = self._perpetuity[:, None] - np.einsum("npij,nj->npi", default, self._perpetuity)
        shifts = self._shifts[:, None, None]
        transforms = default / shifts[..., None], alive, alive / shifts
        return Within(*(np.maximum(self._invert(each), 0) for each in transforms))

    def safe(self) -> tuple[Array, Array]:
        """Without default: 1 paid at the horizon, and a flow of 1 until then; (horizon, state)."""
        flow = self._perpetuity
        return self._invert(flow), self._invert(flow / self._shifts[:, None])

    def _invert(self, transform: ComplexArray) -> Array:
        terms = transform.real.reshape(*self._weights.shape, *transform.shape[1:])
        return np.einsum("tk,tk...->t...", self._weights, terms)
