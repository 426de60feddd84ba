"""The Epstein-Zin pricing kernel (Bhamra, Kuehn and Strebulaev, 2009, Appendix A)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

SIGNS = np.array([1.0, -1.0])
"""The direction in which log utility jumps on leaving each state."""
ROOT_TOLERANCE = 1e-15
LARGEST_EXPONENT = 300.0
"""Beyond this the kernel's jump is no number that a price could be computed from."""


class Preferences(NamedTuple):
    time_preference: float
    risk_aversion: float
    eis: float


@dataclass(frozen=True, eq=False)
class Kernel:
    """The pricing kernel; each array is by state."""

    jump: Array
    """The factor ω_i by which the kernel jumps on leaving the state."""
    rate: Array
    """The instantaneous risk-free rate r_i."""
    consumption_yield: Array
    """Consumption over wealth, 1/p_C."""


def solve_kernel(preferences: Preferences, drift: Array, vol: Array, exit_rate: Array) -> Kernel:
    """The kernel for consumption with these moments, in a form that holds at ψ = 1 and γ = 1.

    With z the log of the boom's utility over the recession's, k = 1 − 1/ψ and m_i(z) the
    certainty-equivalent growth of utility, z solves β(e^{kz} − 1)/k + m_1 − e^{kz} m_2 = 0.
    """
    beta, gamma, psi = preferences
    k, diffusive = 1 - 1 / psi, drift - gamma * vol**2 / 2

    def from_jumps(z: float) -> Array:
        return exit_rate * SIGNS * z * exprel((1 - gamma) * SIGNS * z)

    def growth(z: float) -> Array:
        return diffusive + from_jumps(z)

    def residual(z: float) -> float:
        recession, boom = growth(z)
        return float(beta * z * exprel(k * z) + recession - math.exp(k * z) * boom)

    # Where both states grow alike, they grow at the long-run rate. Utility is finite if and
    # only if β exceeds k times that rate, and z then lies between zero and that point.
    reach = _reach(abs(diffusive[1] - diffusive[0]) / exit_rate.min(), abs(1 - gamma))
    level = brentq(lambda z: growth(z) @ SIGNS, -reach, reach, xtol=ROOT_TOLERANCE)
    _require_finite_utility(beta, k * growth(level)[0])
    if (abs(k) + abs(1 - gamma)) * abs(level) > LARGEST_EXPONENT:
        message = "The two states differ so much that the pricing kernel's jump overflows."
        raise NoSolutionError("extreme-kernel", message)
    crosses = residual(0) * residual(level) < 0
    z = brentq(residual, 0, level, xtol=ROOT_TOLERANCE) if crosses else level
    jump = np.exp((1 / psi - gamma) * SIGNS * z)
    without_jumps = beta + drift / psi - gamma * (1 + 1 / psi) * vol**2 / 2
    rate = without_jumps - (gamma - 1 / psi) * from_jumps(z) - exit_rate * (jump - 1)
    return Kernel(jump, rate, beta - k * growth(z))


def _reach(gap: float, curvature: float) -> float:
    """A bound on the |z| at which jumps make up a gap in growth of `gap` exit rates."""
    return 1e-6 + 1.01 * (math.log1p(curvature * gap) / curvature if curvature else gap)


def _require_finite_utility(time_preference: float, least: float) -> None:
    if time_preference <= least:
        raise NoSolutionError(
            "infinite-wealth",
            "Utility is not finite: the price of the consumption claim has no positive value. "
            f"Time preference is {time_preference:g} and must exceed {least:.6g} at this risk "
            "aversion, EIS and growth. Raise it, or move the EIS toward 1.",
        )
