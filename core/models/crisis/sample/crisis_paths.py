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
from .spells import Spells

FIRMS_PER_PATH = 25
"""Few, since the shocks that firms share cause most of the sampling error."""
LONGEST_CRISIS = 1200
"""Crises that last more months than this are left out."""
COURSES = 32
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
    """Crises in which consumption falls by a given share, within `FALL_MARGIN`.

    A course is a length with the state of each month. Given it, the fall is lognormal. With one
    crisis state each length has one course; with several, `COURSES` are drawn for each length.
    """

    def __init__(self, chain: Chain, fall: float) -> None:
        self._chain, self._spells = chain, (spells := Spells(chain))
        each = 1 if len(spells.states) == 1 else COURSES
        self.lengths = np.arange(1, LONGEST_CRISIS + 1).repeat(each)
        self._courses = np.zeros((1, 1), np.int8)
        months = self.lengths[:, None]
        if each > 1:
            self._courses = spells.courses(LONGEST_CRISIS, each, np.random.default_rng(0))
            later = [(self._courses == state).sum(axis=1) for state in range(1, len(spells.states))]
            months = np.column_stack([self.lengths - sum(later), *later])
        # A month's shock counts by its state's volatility, relative to that of the first state.
        self._sizes = spells.volatility / spells.volatility[0]
        self._variances = months @ self._sizes**2
        ends = np.log1p(-np.array([[fall + FALL_MARGIN], [fall - FALL_MARGIN]]))
        scale = spells.volatility[0] * np.sqrt(self._variances)
        self._bounds = ndtr((ends - months @ spells.drift) / scale)
        by_length = (spells.endings(LONGEST_CRISIS) @ spells.first).repeat(each) / each
        chances = by_length * np.diff(self._bounds, axis=0)[0]
        if chances.sum() < RAREST_FALL:
            message = (
                f"A spell in the {spells.name} state almost never ends with consumption "
                f"down by {fall:.2%}."
            )
            raise NoSolutionError("impossible-fall", message)
        self.chances = chances / chances.sum()

    @property
    def mean_length(self) -> float:
        return float(self.chances @ self.lengths)

    def paths(self, months: int, count: int, random: np.random.Generator) -> Paths:
        """Exact draws: the course, then the total shock, then a Gaussian bridge to that total."""
        picks = np.searchsorted(self.chances.cumsum(), random.random(count))
        picks = picks.clip(max=len(self.chances) - 1)
        lengths, (low, high) = self.lengths[picks], self._bounds[:, picks]
        variances = self._variances[picks]
        totals = np.sqrt(variances) * ndtri(low + (high - low) * random.random(count))
        left = (lengths[:, None] - 1 - np.arange(months)).clip(0)
        courses = self._states(picks, left)

        shocks = random.standard_normal((count, months))
        during = (np.arange(months) >= 1) & (np.arange(months) <= lengths[:, None])
        sizes = during * self._sizes[np.roll(courses, 1, axis=1)]
        unseen = np.sqrt((variances - (sizes**2).sum(axis=1)).clip(0))
        unseen *= random.standard_normal(count)
        shocks += sizes * ((totals - (shocks * sizes).sum(axis=1) - unseen) / variances)[:, None]

        states = self._spells.states.astype(np.int8)[courses]
        uniforms = random.random((count, months))
        exits = self._spells.exits[courses[:, -1]].cumsum(axis=1)
        firsts = (exits < random.random((count, 1)) * exits[:, -1:]).sum(axis=1)
        cumulative = self._chain.transition.cumsum(axis=1)
        for path, first, length, draws in zip(states, firsts, lengths, uniforms, strict=True):
            path[length : length + 1] = first
            path[length + 1 :] = walk(cumulative, first, draws[length + 1 :])
        return Paths(states, shocks)

    def _states(self, picks: IntArray, left: IntArray) -> np.ndarray:
        return self._courses[picks[:, None], left] if self._courses.size > 1 else 0 * left


def outside_crisis(firms: CrossSection, chain: Chain) -> CrossSection:
    """The firm-months from which a crisis can strike."""
    weights = firms.weights * ~chain.crises[firms.grid.points.state]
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
