"""Default within a finite time, by inverting Laplace transforms."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.laplace import Euler

from .passage import NEVER, OWN, Process, as_points
from .piecewise import stop_prices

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
        euler = Euler(self.years)
        self._shifts, self._invert = euler.rates, euler.invert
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
