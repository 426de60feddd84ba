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
"""Log utility jumps by +z on leaving a recession and by −z on leaving a boom."""
ROOT_TOLERANCE = 1e-15
LARGEST_EXPONENT = 300.0
"""Beyond this exponent, the kernel's jump is too large to compute prices from."""


class Preferences(NamedTuple):
    """The rate of time preference β, relative risk aversion γ and the EIS ψ."""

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
    """The consumption-wealth ratio, 1/p_C."""


def solve_kernel(preferences: Preferences, drift: Array, vol: Array, exit_rate: Array) -> Kernel:
    """The kernel when consumption has drift g_i and volatility σ_i, and states end at rates λ_i.

    Let z be the log of the boom's utility over the recession's, z_0 = z, z_1 = −z and k = 1 − 1/ψ.
    The certainty-equivalent growth of utility is m_i, of which n_i is due to switches of state:

        n_i = λ_i (exp((1 − γ)z_i) − 1)/(1 − γ),    m_i = g_i − γσ_i²/2 + n_i.

    Then z solves β(exp(kz) − 1)/k + m_0 − exp(kz) m_1 = 0, and

        jump                 ω_i = exp((1/ψ − γ)z_i)
        risk-free rate       r_i = β + g_i/ψ − γ(1 + 1/ψ)σ_i²/2 − (γ − 1/ψ)n_i − λ_i(ω_i − 1)
        consumption/wealth   β − k m_i.

    This restates the paper's (A7), (B5) and (B15) in a form that also holds at ψ = 1 and γ = 1.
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

    # At z = `level` the two m_i are equal, and are the long-run growth rate. Utility is finite
    # if and only if β exceeds k times that rate, and z then lies between zero and `level`.
    bound = _root_bound(abs(diffusive[1] - diffusive[0]) / exit_rate.min(), abs(1 - gamma))
    level = brentq(lambda z: growth(z) @ SIGNS, -bound, bound, xtol=ROOT_TOLERANCE)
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


def _root_bound(gap: float, curvature: float) -> float:
    """A bound on the |z| at which m_0 = m_1: slightly above log(1 + curvature·gap)/curvature.

    `gap` is the difference between the states' values of g_i − γσ_i²/2, over the smaller exit rate,
    and `curvature` is |1 − γ|.
    """
    return 1e-6 + 1.01 * (math.log1p(curvature * gap) / curvature if curvature else gap)


def _require_finite_utility(time_preference: float, least: float) -> None:
    if time_preference <= least:
        raise NoSolutionError(
            "infinite-wealth",
            "Utility is not finite: the price of the consumption claim has no positive value. "
            f"Time preference is {time_preference:g} and must exceed {least:.6g} at this risk "
            "aversion, EIS and growth. Raise it, or move the EIS toward 1.",
        )
