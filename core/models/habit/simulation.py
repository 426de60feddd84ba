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
"""Independent paths in a stationary sample. Their scatter gives its standard errors."""
BURN_IN = 10
"""In units of 1/k: the start then has a weight of under 0.0001."""
SLOWEST_REVERSION = 0.01
"""A year. Any slower, and a sample would not forget its start."""


class Design(NamedTuple):
    years: int
    steps_per_year: int
    seed: int

    @classmethod
    def read(cls, values: Values) -> Self:
        return cls(*(values.integer(f"simulation.{name}") for name in cls._fields))


class Shocks(NamedTuple):
    """What happens in each of a run of equal steps."""

    step: float
    """Years."""
    surprise: Array
    """dz: the growth of log consumption less its expectation."""
    habit_factor: Array
    """What the surprise multiplies γ − β by. Its mean is 1."""


def model_shocks(economy: Economy, step: float, normals: Array, disasters: Array) -> Shocks:
    """The shocks of steps with these standard normal draws and counts of disasters."""
    alpha, size = economy.habit_sensitivity, economy.disaster_size
    calm = economy.volatility * math.sqrt(step) * normals - economy.disaster_rate * size * step
    growth = disasters * math.log1p(-alpha * size) - alpha * calm
    factor = np.exp(growth - 0.5 * (alpha * economy.volatility) ** 2 * step)
    return Shocks(step, calm + size * disasters, factor)


def follow(economy: Economy, shocks: Shocks, burn_in: int = 0, every: int = 1) -> State:
    """The state after every so many steps, starting from (γ̄, L̄).

    Half of a step's inflow to γ − β comes before its shock and half after, which keeps γ above β,
    keeps its mean exact, and errs only in the square of the step. A burn-in of that many steps
    comes first, on the last of the same shocks.
    """
    habit, loss = economy.habit_reversion * shocks.step, economy.loss_reversion * shocks.step
    gap = economy.mean_risk_aversion - economy.least_risk_aversion
    decays = (math.exp(-habit), math.exp(-loss))
    excess, memory = _follow(
        shocks.habit_factor, shocks.surprise, decays, math.tanh(habit / 2), burn_in, every
    )
    weight = math.sqrt(-math.expm1(-2 * loss) / (2 * loss)) if loss else 1.0  # Exact variance.
    return State(
        1 / (economy.least_risk_aversion + gap * excess),
        economy.mean_loss - economy.loss_sensitivity * weight * memory,
    )


@kernel
def _follow(
    factors: Array,
    surprises: Array,
    decays: tuple[float, float],
    inflow: float,
    burn_in: int,
    every: int,
) -> tuple[Array, Array]:
    """(γ − β)/(γ̄ − β), and the decaying sum of surprises."""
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


def stationary_sample(economy: Economy, design: Design, report: Callable[[float], None]) -> State:
    """States a year apart, shape (chains, years of each). `report` is given the fraction done."""
    burn_in = math.ceil(BURN_IN / _slowest_reversion(economy)) * design.steps_per_year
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
        return follow(economy, shocks, burn_in, design.steps_per_year)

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
                f"The {section} wanders too far to have long-run moments. "
                f"Raise {section}.reversion to {SLOWEST_REVERSION} or more, "
                f"or set {section}.sensitivity to 0.",
            )
    return min(moving.values())
