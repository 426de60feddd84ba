"""How the cross-section of firms responds along chosen paths of the economy (section 2.3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.markov import walk

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points
from ..economy import Chain
from .firm_motion import NO_TRACE, advance, place_firms, rules_of
from .grid import CrossSection
from .history import FALL_MARGIN

FIRMS_PER_PATH = 25
"""Few, since the shocks that firms share cause most of the sampling error."""
LONGEST_CRISIS = 1200
"""Crises that last more months than this are left out."""
RAREST_FALL = 1e-9
"""The probability below which a crisis with a given decline counts as impossible."""


class Paths(NamedTuple):
    """Aggregate paths from month 0 on. The month before is drawn with the firms."""

    states: NDArray[np.int8]
    """Shape (paths, months)."""
    consumption_shocks: Array
    """The same shape: each is the shock that leads into its month."""


def scripted_paths(script: Sequence[int], count: int, random: np.random.Generator) -> Paths:
    """Paths that all go through the given state of each month."""
    states = np.tile(np.array(script, np.int8), (count, 1))
    return Paths(states, random.standard_normal(states.shape))


class CrisesOfDepth:
    """Crises in which consumption falls by a given share, within `FALL_MARGIN`."""

    def __init__(self, chain: Chain, fall: float) -> None:
        self._chain, crisis = chain, chain.worst
        self.lengths = np.arange(1, LONGEST_CRISIS + 1)
        ends = np.log1p(-np.array([[fall + FALL_MARGIN], [fall - FALL_MARGIN]]))
        # The bounds on the sum of a crisis's shocks, over its standard deviation.
        scale = chain.volatility[crisis] * np.sqrt(self.lengths)
        self._bounds = ndtr((ends - self.lengths * chain.drift[crisis]) / scale)
        chances = length_distribution(chain, self.lengths) * np.diff(self._bounds, axis=0)[0]
        if chances.sum() < RAREST_FALL:
            message = (
                f"A spell in the {chain.states[crisis]} state almost never ends with consumption "
                f"down by {fall:.2%}."
            )
            raise NoSolutionError("impossible-fall", message)
        self.chances = chances / chances.sum()

    @property
    def mean_length(self) -> float:
        return float(self.chances @ self.lengths)

    def paths(self, months: int, count: int, random: np.random.Generator) -> Paths:
        """Exact draws: the length, then the total shock, then a Gaussian bridge to that total."""
        chain, crisis = self._chain, self._chain.worst
        picks = np.searchsorted(self.chances.cumsum(), random.random(count)).clip(
            max=LONGEST_CRISIS - 1
        )
        lengths, (low, high) = self.lengths[picks], self._bounds[:, picks]
        totals = np.sqrt(lengths) * ndtri(low + (high - low) * random.random(count))

        shocks = random.standard_normal((count, months))
        during = (np.arange(months) >= 1) & (np.arange(months) <= lengths[:, None])
        unseen = np.sqrt(lengths - during.sum(axis=1)) * random.standard_normal(count)
        shocks += during * ((totals - (shocks * during).sum(axis=1) - unseen) / lengths)[:, None]

        states, uniforms = np.full((count, months), crisis, np.int8), random.random((count, months))
        exits = chain.transition[crisis] * (np.arange(len(chain.states)) != crisis)
        firsts = random.choice(len(exits), count, p=exits / exits.sum())
        cumulative = chain.transition.cumsum(axis=1)
        for path, first, length, draws in zip(states, firsts, lengths, uniforms, strict=True):
            path[length : length + 1] = first
            path[length + 1 :] = walk(cumulative, first, draws[length + 1 :])
        return Paths(states, shocks)


def length_distribution(chain: Chain, lengths: IntArray) -> Array:
    """The probability that a crisis lasts n months: (1 − p3)·p3^(n − 1)."""
    stay = chain.transition[chain.worst, chain.worst]
    return (1 - stay) * stay ** (lengths - 1)


def outside_crisis(firms: CrossSection, chain: Chain) -> CrossSection:
    """The firm-months from which a crisis can strike."""
    weights = firms.weights * (firms.grid.points.state != chain.worst)
    return CrossSection(firms.grid, weights / weights.sum()) if weights.any() else firms


def follow(claims: Claims, start: CrossSection, paths: Paths, random: np.random.Generator) -> Array:
    """`CrossSection` weights in each month, of firms that are drawn from `start` a month before."""
    grid, rho = start.grid, claims.firm.correlation
    count, months = paths.states.shape
    other = random.standard_normal((count, months))
    common = rho * paths.consumption_shocks + np.sqrt(1 - rho**2) * other

    before = np.searchsorted(start.state_shares.cumsum()[:-1], random.random(count), side="right")
    uniforms, picks = (
        random.random((count, FIRMS_PER_PATH)),
        np.empty((count, FIRMS_PER_PATH), np.int64),
    )
    for state in np.unique(before):
        cumulative = start.given(state).weights.cumsum()
        picks[before == state] = np.searchsorted(
            cumulative, uniforms[before == state] * cumulative[-1]
        )
    issued, cells = np.divmod(picks.ravel(), grid.starts[-1])
    firms = place_firms(claims, Points(grid.points.x[cells], grid.points.state[cells]), issued)

    rules, slots = rules_of(claims, grid), np.arange(months)
    states = np.column_stack((before.astype(np.int8), paths.states))
    counts = np.zeros((months, *start.weights.shape))
    for path, group in enumerate(firms.reshape(count, FIRMS_PER_PATH, -1)):
        own = random.standard_normal((months, FIRMS_PER_PATH), np.float32)
        advance(rules, states[path], common[path], own, group, slots, counts, NO_TRACE)
    return counts / (count * FIRMS_PER_PATH)
