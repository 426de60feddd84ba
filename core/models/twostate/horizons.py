"""Default within a finite time, by inverting Laplace transforms."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.laplace import Euler

from .passage import NEVER, OWN, Process, as_points
from .piecewise import stop_prices

RESOLUTION = 1e-7
"""Probabilities and prices below this are mostly the error of the inversion."""


class Within(NamedTuple):
    """Claims that end at default or at a horizon. The axes start with (horizon, point, state)."""

    default: Array
    """The price of 1 paid at a default before the horizon; the last axis is the state then."""
    survival: Array
    """The price of 1 paid at the horizon if the firm has not defaulted."""
    annuity: Array
    """The price of a flow of 1 until default or the horizon, whichever comes first."""


class Horizons:
    """Finite-horizon claims on a process, at given horizons in years and for any boundaries.

    If the process is not discounted, `default` and `survival` are probabilities.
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
        """The claims at each x. At state j's upper boundary, x starts again from `restart[j]`.

        Add s to both discount rates, and let q_j(s) be the price of 1 paid at default in state j
        and P_i(s) that of a perpetual flow of 1. The Laplace transforms in the horizon are

            default    q_j(s)/s
            survival   P_i(s) − Σ_j q_j(s) P_j(s)
            annuity    the transform of survival, divided by s.

        Without restarts q = q_D. With them q = q_D + q_U (I − Q_U)⁻¹ Q_D, where the 2×2 matrices
        Q_D and Q_U hold q_D and q_U at the two restart points.
        """
        stops = stop_prices(self._powers, lower, upper, as_points(x))[0]
        default = stops[..., :2]
        if restart is not None:
            at_restart = stop_prices(self._powers, lower, upper, restart)[0][:, *OWN]
            after_restart = np.linalg.solve(np.eye(2) - at_restart[..., 2:], at_restart[..., :2])
            default = default + np.einsum("npij,njk->npik", stops[..., 2:], after_restart)
        alive = self._perpetuity[:, None] - np.einsum("npij,nj->npi", default, self._perpetuity)
        shifts = self._shifts[:, None, None]
        transforms = default / shifts[..., None], alive, alive / shifts
        return Within(*(np.maximum(self._invert(each), 0) for each in transforms))

    def safe(self) -> tuple[Array, Array]:
        """The prices of a risk-free zero-coupon bond and annuity, each by (horizon, state).

        Their Laplace transforms are P_i(s) and P_i(s)/s, in the notation of `within`.
        """
        flow = self._perpetuity
        return self._invert(flow), self._invert(flow / self._shifts[:, None])
