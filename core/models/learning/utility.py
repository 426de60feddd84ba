"""The investor's Epstein-Zin utility as a function of the belief, in a form that allows ψ = 1.

With e = 1 − 1/ψ, write the wealth-consumption ratio as H = exp(e w)/β, so that w is the log of the
ratio of utility to consumption. Then w solves

    0 = β (exp(−e w) − 1)/e + θC − γσC²/2 + [μπ + (1 − γ) σC s1] w′ + s² (w″ + (1 − γ) w′²)/2,

where θC is expected growth under the belief. This is equation (3.10) of the paper, divided by e.
"""

import math

import numpy as np
from scipy.special import exprel

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from .economy import BeliefGrid, Economy, expected

GRID_SIZES = (32, 48, 72, 108)
"""These numbers of nodes are tried in turn. The first is enough for the paper's economies."""
TRUNCATION = 1e-10
"""The truncation error in w must be below this. Risk prices use w′, which loses three digits."""
STEP_TOLERANCE = 1e-8
"""Newton's method converges quadratically, so only rounding error remains after such a step."""
MAX_ITERATIONS = 60
MAX_EXPONENT_STEP = 1.0
"""One step changes the exponent e w, and the range of the exponent (1 − γ) w, by at most this."""


def solve_utility(economy: Economy) -> tuple[BeliefGrid, Array]:
    """The smallest grid that represents w accurately, and w at its nodes."""
    level = _constant_utility(economy)
    for size in GRID_SIZES:
        grid = BeliefGrid(economy, size)
        for shape in (_limiting_shape(economy, grid.nodes), np.zeros(size)):
            utility = _newton(economy, grid, level + shape)
            if utility is not None and grid.basis.truncation(utility) < TRUNCATION:
                return grid, utility
    message = "The wealth-consumption ratio changes too sharply with the belief to be computed."
    raise NoSolutionError("unresolved", f"{message} Make the states more alike or less persistent.")


def certainty_equivalent_growth(economy: Economy) -> float:
    """The long-run certainty equivalent of growth, lim ln E[C^(1 − γ)] / ((1 − γ) T)."""
    risk = 0.5 * economy.risk_aversion * economy.volatility**2
    return economy.growth[1] + _growth_over_low(economy) - risk


def _growth_over_low(economy: Economy) -> float:
    """The amount that the high state adds to the certainty equivalent of growth.

    It is the larger eigenvalue of the chain's generator plus (1 − γ) diag(Δθ, 0), divided by 1 − γ,
    and is written so that γ = 1 is not a special case.
    """
    (high, low), (down, up) = economy.growth, economy.exit_rate
    tilt = (1 - economy.risk_aversion) * (high - low)
    root = math.sqrt((tilt - down + up) ** 2 + 4 * down * up)
    return 0.5 * (high - low) * (1 + (tilt + 2 * (up - down)) / (root + down + up))


def _limiting_shape(economy: Economy, beliefs: Array) -> Array:
    """A first guess at w less its mean: its limit as the wealth-consumption ratio diverges.

    The limit is ln(1 + (1 − γ) π a/λ21)/(1 − γ), where a is `_growth_over_low`. Near that limit,
    Newton's method may not converge from a constant guess.
    """
    gain, power = (
        beliefs * _growth_over_low(economy) / economy.exit_rate[1],
        1 - economy.risk_aversion,
    )
    shape = np.log1p(power * gain) / power if power else gain
    return shape - shape.mean()


def _constant_utility(economy: Economy) -> float:
    """w = −ln(1 − e g/β)/e, the solution if growth were constant at its certainty equivalent g.

    Wealth is finite if and only if β > e g.
    """
    e, beta, growth = (
        1 - 1 / economy.eis,
        economy.time_preference,
        certainty_equivalent_growth(economy),
    )
    if beta <= e * growth:
        raise NoSolutionError(
            "infinite-wealth",
            f"Wealth is infinite: with annual risk-adjusted growth of {growth:.2%} and this EIS, "
            f"the time preference must be above {e * growth:.4g}.",
        )
    return -math.log1p(-e * growth / beta) / e if e else growth / beta


def _newton(economy: Economy, grid: BeliefGrid, utility: Array) -> Array | None:
    """Solve for w by damped Newton steps from a guess; None if they do not converge."""
    e, beta, gamma = 1 - 1 / economy.eis, economy.time_preference, economy.risk_aversion
    loadings = economy.belief_loadings(grid.nodes)
    curvature = (1 - gamma) * np.sum(loadings**2, axis=0)
    drift = economy.belief_drift(grid.nodes) + (1 - gamma) * economy.volatility * loadings[0]
    growth = expected(economy.growth, grid.nodes) - 0.5 * gamma * economy.volatility**2
    linear = grid.operator(drift)
    for _ in range(MAX_ITERATIONS):
        shape = utility - utility[0]  # The level may be large, and would only add rounding error.
        slope = grid.first @ shape
        flow = growth - beta * utility * exprel(-e * utility)
        residual = flow + linear @ shape + 0.5 * curvature * slope**2
        jacobian = grid.operator(drift + curvature * slope, beta * np.exp(-e * utility))
        step = np.linalg.solve(jacobian, -residual)
        reach = max(abs(e) * np.abs(step).max(), abs(1 - gamma) * np.ptp(step))
        utility = utility + step / max(1.0, reach / MAX_EXPONENT_STEP)
        if np.abs(step).max() < STEP_TOLERANCE * (1 + np.abs(utility).max()):
            return utility
    return None
