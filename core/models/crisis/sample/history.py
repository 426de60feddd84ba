"""The simulated history of the aggregate economy, which all firms share (sections 2.1 and 3.4)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.markov import walk
from crisislab.core.numerics.memo import remember
from crisislab.core.spec.parameters import Values

from ..economy import MONTHS, Chain, read_chain

BLOCK = 73 * MONTHS
"""The length of the post-war sample, 1947 to 2019."""
FALL_MARGIN = 0.005
FIRST_TRIES = 3000
TRIES_PER_BLOCK = 300
"""With `FIRST_TRIES`, the budget of draws: a sample rarer than this is refused, not waited for."""
BLOCK_STRIDE = 0x9E3779B97F4A7C15F39CC0605CEDC835
"""Random numbers between two blocks' streams: the golden ratio of the period, as numpy's `jumped`
has it. A power of two would leave the streams' low bits equal, and the blocks correlated."""

AGGREGATE, FIRMS, EPISODES, PORTFOLIO = range(4)
"""The independent streams of one seed."""


@dataclass(frozen=True)
class History:
    """Months of the aggregate economy. Shocks t move it from month t to the next."""

    states: NDArray[np.int8]
    """One longer than the shocks."""
    consumption_shocks: NDArray[np.float32]
    other_shocks: NDArray[np.float32]
    """The part of the systematic earnings shock that is independent of consumption."""
    burn_in: int
    """The months before the sample starts."""

    def earnings_shocks(self, correlation: float, months: slice) -> Array:
        consumption, other = self.consumption_shocks[months], self.other_shocks[months]
        return correlation * consumption.astype(float) + np.sqrt(1 - correlation**2) * other

    def growth(self, chain: Chain) -> Array:
        """Log consumption growth."""
        states = self.states[:-1]
        return chain.drift[states] + chain.volatility[states] * self.consumption_shocks


def stream(seed: int, *key: int) -> np.random.Generator:
    """The generator for one purpose, independent of those with other keys."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def draw_history(values: Values) -> History:
    """The scenario's history: the burn-in, then its years."""
    keys = [key for key in values if key.startswith(("consumption.", "simulation."))]
    return _history(Values({key: values[key] for key in keys if key != "simulation.firms"}))


@remember(4)
def _history(values: Values) -> History:
    """Each block has its own stream, so an edit that changes which draw one block keeps leaves
    the random numbers of the others alone."""
    chain = read_chain(values)
    cumulative = chain.transition.cumsum(axis=1)
    burn_in = MONTHS * values.integer("simulation.burn_in")
    months = burn_in + MONTHS * values.integer("simulation.years")
    blocks = months // BLOCK + 1
    states = np.empty((blocks, BLOCK), np.int8)
    shocks = np.empty((2, blocks, BLOCK), np.float32)
    postwar, fall = values["simulation.sample"] == "postwar", values.number("simulation.worst_fall")

    seed = np.random.SeedSequence(values.integer("simulation.seed"), spawn_key=(AGGREGATE,))
    bits = np.random.PCG64DXSM(seed)
    random, origin = np.random.Generator(bits), bits.state
    previous, tries = int(chain.shares.argmax()), 0
    for block in range(blocks):
        bits.state = origin
        bits.advance(block * BLOCK_STRIDE % 2**128)
        random.standard_normal(dtype=np.float32, out=shocks[1, block])
        while True:
            states[block] = walk(cumulative, previous, random.random(BLOCK))
            random.standard_normal(dtype=np.float32, out=shocks[0, block])
            if not postwar:
                break
            worst = worst_fall(states[block], shocks[0, block], chain.drift, chain.volatility)
            if abs(worst - fall) <= FALL_MARGIN:
                break
            tries += 1
            if tries > FIRST_TRIES + TRIES_PER_BLOCK * block:
                raise no_sample(fall, f"{block} in {tries:,} draws")
        previous = int(states[block, -1])
    consumption, other = shocks.reshape(2, -1)[:, :months]
    return History(states.ravel()[: months + 1], consumption, other, burn_in)


@kernel
def worst_fall(
    states: NDArray[np.int8], shocks: NDArray[np.float32], drift: Array, volatility: Array
) -> float:
    """The deepest peak-to-trough decline of quarterly consumption, as a share of the peak."""
    log_level = quarter = peak = worst = 0.0
    for month in range(len(states)):
        log_level += drift[states[month]] + volatility[states[month]] * shocks[month]
        quarter += math.exp(log_level)
        if month % 3 == 2:
            peak = max(peak, quarter)
            worst = max(worst, 1 - quarter / peak)
            quarter = 0.0
    return worst


def no_sample(fall: float, evidence: str) -> NoSolutionError:
    message = (
        "This economy almost never has 73 years whose worst peak-to-trough decline in consumption "
        f"is {fall:.2%} ± {FALL_MARGIN:.1%}, as the post-war sample requires ({evidence}). "
        'Set simulation.sample to "population", or change simulation.worst_fall.'
    )
    return NoSolutionError("no-postwar-sample", message)
