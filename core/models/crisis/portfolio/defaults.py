"""Simulating which of a portfolio's firms default along given paths of the economy.

Given the states and the shared shocks, firms are independent. One that defaults loses
1 − (1 − ω)·λa·κ/F of its weight and is not replaced; one that issues debt restarts at its target,
with a new face value F.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.memo import remember

from .paths import Paths

Singles = NDArray[np.float32]

SMALLEST_POOL, POOL_PER_FIRM = 2**18, 2**10
"""Firms' own shocks are slices of one pool of normals, each at a random place and with a random
sign. Drawing them afresh would take ten times as long as all the rest."""
MARKS = 64
"""Coverages at which a figure of each firm is tabulated, closest next to default."""
NO_MARKS = np.empty((0, 0, 0, 0), np.float32)


class Rules(NamedTuple):
    """What moves each firm. Arrays have the shape (states, firms) unless they say otherwise."""

    drift: Singles
    shared: Singles
    own: Singles
    default: Singles
    issuance: Singles
    target: Singles
    recovery: Singles
    """(1 − ω)·λa."""
    new_face: Singles
    x: Singles
    face: Singles
    weight: Array
    """These three are today's, of shape (firms,)."""
    flat_loss: float
    """If it is not NaN, the loss rate of every default."""


class Losses(NamedTuple):
    """Shares of the portfolio, summed from today to each month; shape (paths, months + 1)."""

    lost: Array
    defaulted: Array
    by_firm: Array
    """Each firm's loss summed over the paths, with their weights."""
    marked: Array
    """The survivors' weighted sum of the tabulated figure, if there is one."""


@remember(1)
def _pool(size: int) -> Singles:
    """Evenly spaced quantiles in a random order, so the pool's own moments have no error."""
    quantiles = ndtri((np.arange(size) + 0.5) / size).astype(np.float32)
    return np.random.default_rng(0).permutation(quantiles)


def own_shock_places(paths: Paths, random: np.random.Generator) -> IntArray:
    """For each path and month, a number that picks a slice of the pool and its sign."""
    return random.integers(2**62, size=paths.shocks.shape)


def simulate(rules: Rules, paths: Paths, places: IntArray, marks: Singles = NO_MARKS) -> Losses:
    """`marks` holds the log of a figure, by firm, state of issue (today's debt is last), state and
    coverage."""
    pool = _pool(max(SMALLEST_POOL, POOL_PER_FIRM * len(rules.x)))
    return Losses(*_simulate(rules, *paths, places, pool, marks))


def mark_coverages(default: float, issuance: float) -> Array:
    return default + (issuance - default) * np.linspace(1e-4, 1 - 1e-9, MARKS) ** 2


@kernel(fastmath={"contract", "reassoc"})
def _simulate(
    rules: Rules,
    states: NDArray[np.int8],
    shocks: Array,
    weights: Array,
    places: IntArray,
    pool: Singles,
    marks: Singles,
) -> tuple[Array, Array, Array, Array]:
    (count, columns), firms = states.shape, len(rules.x)
    lost, defaulted = np.zeros((count, columns)), np.zeros((count, columns))
    marked, by_firm = np.zeros((count, columns)), np.zeros(firms)
    x, face, issued = rules.x.copy(), rules.face.copy(), np.empty(firms, np.int64)
    for path in range(count):
        for firm in range(firms):
            x[firm], face[firm], issued[firm] = rules.x[firm], rules.face[firm], len(rules.drift)
        loss = gone = 0.0
        for month in range(columns):
            state = states[path, month]
            low, high = rules.default[state], rules.issuance[state]
            if month:
                before, place = states[path, month - 1], places[path, month - 1]
                own = pool[(place >> 1) % (len(pool) - firms) :]
                sign, shock = np.float32(2 * (place & 1) - 1), np.float32(shocks[path, month - 1])
                drift, shared, scale = rules.drift[before], rules.shared[before], rules.own[before]
                for firm in range(firms):
                    x[firm] += drift[firm] + shared[firm] * shock + sign * scale[firm] * own[firm]
            # A firm that has defaulted has a coverage of NaN, which crosses no threshold.
            events = np.int32(0)
            for firm in range(firms):
                events += np.int32((x[firm] <= low[firm]) | (x[firm] >= high[firm]))
            for firm in range(firms if events else 0):
                if x[firm] >= high[firm]:
                    x[firm], face[firm] = rules.target[state, firm], rules.new_face[state, firm]
                    issued[firm] = state
                elif x[firm] <= low[firm]:
                    rate = 1 - rules.recovery[state, firm] * math.exp(x[firm]) / face[firm]
                    share = rules.weight[firm] * (
                        rate if math.isnan(rules.flat_loss) else rules.flat_loss
                    )
                    loss, gone, x[firm] = loss + share, gone + rules.weight[firm], np.nan
                    by_firm[firm] += weights[path] * share
            lost[path, month], defaulted[path, month] = loss, gone
            for firm in range(firms if len(marks) else 0):
                if x[firm] > low[firm]:
                    at = (MARKS - 1) * math.sqrt(
                        (x[firm] - low[firm]) / max(high[firm] - low[firm], 1e-6)
                    )
                    cell, row = min(int(at), MARKS - 2), marks[firm, issued[firm], state]
                    figure = math.exp(row[cell] + (at - cell) * (row[cell + 1] - row[cell]))
                    marked[path, month] += rules.weight[firm] * figure
    return lost, defaulted, by_firm, marked
