"""Moving the state through time: along given shocks, and to the stationary distribution."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.threads import thread_map
from crisislab.core.spec.parameters import Values

from .economy import Economy, State

CHAINS = 20
"""A stationary sample has this many independent paths, whose dispersion gives standard errors."""
SLOWEST_REVERSION = 0.01
"""With a lower annual rate of mean reversion, a sample would still depend on its starting point."""


class SampleDesign(NamedTuple):
    """The size, time step, seed and burn-in of a stationary sample."""

    years: int
    steps_per_year: int
    seed: int
    burn_in_multiple: int
    """After a burn-in of m/k years, the start has a weight of exp(−m): under 0.0001 at m = 10."""

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(*(values.integer(f"simulation.{name}") for name in cls._fields))

    def burn_in_years(self, economy: Economy) -> int:
        return math.ceil(self.burn_in_multiple / _slowest_reversion(economy))


class Shocks(NamedTuple):
    """The consumption shocks of a sequence of equal time steps."""

    step: float
    """The length of a step, in years."""
    surprise: Array
    """dz: the growth of log consumption less its expectation."""
    habit_factor: Array
    """What the surprise multiplies γ − β by. Its mean is 1."""


def model_shocks(economy: Economy, step: float, normals: Array, disasters: Array) -> Shocks:
    """The shocks of steps of length Δ, given standard normal draws ε and counts of disasters n.

    The surprise is dz = σ√Δ ε + J(n − λΔ). It multiplies γ − β by

        (1 − αJ)ⁿ exp(−α(σ√Δ ε − λJΔ) − α²σ²Δ/2).
    """
    alpha, size = economy.habit_sensitivity, economy.disaster_size
    calm = economy.volatility * math.sqrt(step) * normals - economy.disaster_rate * size * step
    growth = disasters * math.log1p(-alpha * size) - alpha * calm
    factor = np.exp(growth - 0.5 * (alpha * economy.volatility) ** 2 * step)
    return Shocks(step, calm + size * disasters, factor)


def state_path(economy: Economy, shocks: Shocks, burn_in: int = 0, every: int = 1) -> State:
    """The state after every `every` steps of length Δ, starting from (γ̄, L̄).

    With X = (γ − β)/(γ̄ − β), h = tanh(kΔ/2) and the step's habit factor f, one step is

        X ← exp(−kΔ) f (X + h) + h,    L − L̄ ← exp(−k_L Δ)(L − L̄) − α_L w dz,

    where w makes the variance of L exact. Adding half of the mean reversion before the shock and
    half after keeps γ above β, keeps its mean exact, and leaves an error of order Δ². The path is
    preceded by `burn_in` steps, which reuse the last of the same shocks.
    """
    habit, loss = economy.habit_reversion * shocks.step, economy.loss_reversion * shocks.step
    gap = economy.mean_risk_aversion - economy.least_risk_aversion
    decays = (math.exp(-habit), math.exp(-loss))
    excess, memory = _state_recursion(
        shocks.habit_factor, shocks.surprise, decays, math.tanh(habit / 2), burn_in, every
    )
    weight = math.sqrt(-math.expm1(-2 * loss) / (2 * loss)) if loss else 1.0  # Exact variance.
    return State(
        1 / (economy.least_risk_aversion + gap * excess),
        economy.mean_loss - economy.loss_sensitivity * weight * memory,
    )


@kernel
def _state_recursion(
    factors: Array,
    surprises: Array,
    decays: tuple[float, float],
    inflow: float,
    burn_in: int,
    every: int,
) -> tuple[Array, Array]:
    """The recursion for (γ − β)/(γ̄ − β), and for the exponentially weighted sum of surprises."""
    steps = len(factors)
    excesses, memories = np.empty(steps // every), np.empty(steps // every)
    excess, memory = 1.0, 0.0
    for kept in range(-(burn_in // every), steps // every):
        start = kept * every % steps
        for step in range(start, start + every):
            excess = decays[0] * factors[step] * (excess + inflow) + inflow
            memory = decays[1] * memory + surprises[step]
        if kept >= 0:
            excesses[kept], memories[kept] = excess, memory
    return excesses, memories


def stationary_sample(
    economy: Economy, design: SampleDesign, report: Callable[[float], None]
) -> State:
    """Annual draws of the state, shape (chains, years). `report` is given the fraction done."""
    burn_in = design.burn_in_years(economy) * design.steps_per_year
    years = design.years // CHAINS
    steps = years * design.steps_per_year

    def chain(index: int) -> State:
        report(index / CHAINS)
        random = np.random.default_rng([design.seed, index])
        normals = random.standard_normal(steps)
        # A chain has its expected sum of shocks and number of disasters, which removes most of the
        # noise at a bias of order 1/years. A higher rate adds disasters to those of a lower one.
        normals -= normals.mean()
        count = int(economy.disaster_rate * years + random.random())
        disasters = np.bincount((steps * random.random(count)).astype(int), minlength=steps)
        shocks = model_shocks(economy, 1 / design.steps_per_year, normals, disasters.astype(float))
        return state_path(economy, shocks, burn_in, design.steps_per_year)

    return State(*map(np.array, zip(*thread_map(chain, range(CHAINS)), strict=True)))


def _slowest_reversion(economy: Economy) -> float:
    moving = {
        "habit": economy.habit_reversion if economy.habit_sensitivity else 1.0,
        "loss": economy.loss_reversion if economy.loss_sensitivity else 1.0,
    }
    for section, reversion in moving.items():
        if reversion < SLOWEST_REVERSION:
            raise NoSolutionError(
                "not-stationary",
                f"The {section} process reverts too slowly to have long-run moments. "
                f"Raise {section}.reversion to {SLOWEST_REVERSION} or more, "
                f"or set {section}.sensitivity to 0.",
            )
    return min(moving.values())
