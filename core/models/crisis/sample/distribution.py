"""The long-run distribution of firms in a sample, from the forward equation, with no simulation.

If T moves a density of firms by one month, the distribution solves f = T·f. In the post-war sample
crises have lengths of their own (see `postwar`), so a whole crisis is folded into one move between
calm months. And the crises that blocks require come at regular intervals: a clock passes through
`PHASES` phases, each left at a constant rate, and such a crisis can begin only as the last ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.linear import solve

from ..firm import Dynamics, Firm
from .densities import Densities, book_restarts
from .postwar import SampleChain, Spells

PHASES = 6
"""Gives the time between required crises the variance that it has if each falls anywhere in its
block."""


class Distribution(NamedTuple):
    """Densities of firm-months by state of issue."""

    space: Densities
    firms: Array
    crossing: Array
    """The part of them, over all states of issue, whose next month begins or ends a crisis."""


def in_sample(firm: Firm, chain: SampleChain, shocks: Array | None = None) -> Dynamics:
    """Earnings in the sample: their drift is higher by ρσ times the mean consumption shock."""
    shocks = chain.shocks if shocks is None else shocks
    drift = firm.drift + firm.correlation * firm.systematic_vol * shocks
    return Dynamics(chain.transition, drift, firm.volatility)


@dataclass(frozen=True)
class _Part:
    """Some of the states, with their places in a density."""

    states: IntArray
    rows: IntArray
    of_row: IntArray
    targets: IntArray

    @classmethod
    def of(cls, space: Densities, chosen: NDArray[np.bool_]) -> "_Part":
        rows = np.flatnonzero(chosen[space.points.state])
        targets = np.searchsorted(rows, space.targets[chosen])
        return cls(np.flatnonzero(chosen), rows, space.points.state[rows], targets)

    def arrivals(self, space: Densities, dynamics: Dynamics) -> Array:
        drift, volatility = dynamics.drift, dynamics.volatility
        return np.hstack([space.arrivals(i, drift[i], volatility[i]) for i in self.states])

    def moves_from(self, source: "_Part", arrivals: Array, transition: Array) -> Array:
        """The matrix from the source's densities to these, given that the chain comes here."""
        weights = np.zeros_like(transition)
        weights[:, self.states] = transition[:, self.states]
        weights /= weights.sum(axis=1, keepdims=True).clip(np.finfo(float).tiny)
        return np.ascontiguousarray(arrivals[self.rows] * weights.T[self.of_row][:, source.of_row])

    def moved(self, matrix: Array, densities: Array) -> Array:
        """Densities of shape (rows, groups of firms, states of issue), moved to these states."""
        later = (matrix @ densities.reshape(len(densities), -1)).reshape(-1, *densities.shape[1:])
        book_restarts(later, self.targets, self.states)
        return later

    def without_restarts(self, matrix: Array) -> Array:
        matrix = matrix.copy()
        matrix[self.targets] = 0.0
        return matrix


@dataclass(frozen=True)
class _Crisis:
    """One kind of crisis, as the matrices that carry firms into it, through it and out of it."""

    calm: _Part
    crisis: _Part
    lasting: Array
    entry: Array
    month: Array
    exit: Array

    @property
    def ending(self) -> Array:
        return self.lasting - np.append(self.lasting[1:], 0.0)

    def without_restarts(self) -> "_Crisis":
        entry, month = map(self.crisis.without_restarts, (self.entry, self.month))
        return replace(self, entry=entry, month=month, exit=self.calm.without_restarts(self.exit))

    def whole(self) -> Array:
        """From the month before to the month after: exit·Σ P(length = d)·month^(d − 1)·entry."""
        block = int(np.sqrt(len(self.lasting))) + 1
        powers = np.empty((block + 1, *self.month.shape))
        powers[0], powers[1] = np.eye(len(self.month)), self.month
        for power in range(1, block):
            np.matmul(powers[power], self.month, out=powers[power + 1])
        # Horner's rule on blocks of the polynomial takes about 2√d products in place of d.
        ending = np.append(self.ending, np.zeros(-len(self.lasting) % block)).reshape(-1, block)
        total, *earlier = (ending[::-1] @ powers[:-1].reshape(block, -1)).reshape(
            -1, *self.month.shape
        )
        for part in earlier:
            total = total @ powers[-1] + part
        return self.exit @ total @ self.entry

    def follow(self, before: Array) -> tuple[Array, Array, Array]:
        """Densities summed over its months, in its last month, and in the month after.

        All have the shape (rows, groups of firms, states of issue).
        """
        first = (self.entry @ before.reshape(len(before), -1)).reshape(-1, *before.shape[1:])
        during, last = _through(
            first, self.month, self.lasting, self.crisis.targets, self.crisis.states
        )
        return during, last, self.calm.moved(self.exit, last)


@kernel
def _through(
    first: Array, month: Array, lasting: Array, targets: IntArray, states: IntArray
) -> tuple[Array, Array]:
    rows, size = len(first), first.size
    now, during, last = first.reshape(rows, -1), np.zeros(size), np.zeros(size)
    for age in range(len(lasting)):
        now = np.dot(month, now) if age else now
        book_restarts(now.reshape(first.shape), targets, states)
        ending, flat = (
            lasting[age] - (lasting[age + 1] if age + 1 < len(lasting) else 0),
            now.reshape(size),
        )
        for cell in range(size):
            during[cell] += lasting[age] * flat[cell]
            last[cell] += ending * flat[cell]
    return during.reshape(first.shape), last.reshape(first.shape)


@dataclass(frozen=True)
class _Cycle:
    """The moves between calm months. The scales are for each row of a density."""

    calm: _Part
    month: Array
    """The matrix of a calm month, given that another follows."""
    crises: tuple[_Crisis, ...] = ()
    """The incidental and the required ones."""
    incidental: Array | float = 0.0
    """The monthly probability of an incidental crisis."""
    required: Array | float = 0.0
    """The monthly probability of a required one in the clock's last phase."""
    tick: float = 1.0
    """The monthly probability that a phase ends."""
    phases: int = 1

    def without_restarts(self) -> "_Cycle":
        crises = tuple(each.without_restarts() for each in self.crises)
        return replace(self, month=self.calm.without_restarts(self.month), crises=crises)

    def solve(self, sources: Array, mass: Array | None = None) -> Array:
        """The densities f in each phase with f = T·f + sources; shape (rows, phases, columns).

        If T loses no firms, give `mass`, and one column of sources that are zero.
        """
        usual, identity = self.month * (1 - self.incidental), np.eye(len(self.month))
        closing = usual * self.tick
        if self.crises:
            usual = usual + self.crises[0].whole() * self.incidental
            closing = usual * (self.tick - self.required) + self.crises[1].whole() * self.required
        waiting = np.linalg.inv(identity - (1 - self.tick) * usual) if self.crises else identity
        onward, reopening, inflows = (
            self.tick * waiting @ usual,
            waiting @ closing,
            waiting @ sources.transpose(1, 0, 2),
        )
        last = inflows[0].copy()
        for inflow in inflows[1:]:
            last = onward @ last + inflow
        system = identity - np.linalg.matrix_power(onward, self.phases - 1) @ reopening
        if mass is not None:  # Adding a row of masses to any equation pins down the scale.
            system[self.calm.targets] += mass
            last[self.calm.targets] = 1.0
        densities = [reopening @ solve(system, last) + inflows[0]]
        for inflow in inflows[1:]:
            densities.append(onward @ densities[-1] + inflow)
        return np.stack(densities, axis=1)

    def step(self, densities: Array) -> Array:
        """T·f, for densities by phase and state of issue."""
        forced = _by_row(self.required) * densities[:, -1:]
        leaving = self.tick * densities
        leaving[:, -1:] -= forced
        arriving = (1 - self.tick) * densities + np.roll(leaving, 1, axis=1)
        moved = self.calm.moved(self.month, (1 - _by_row(self.incidental)) * arriving)
        if self.crises:
            moved += self.crises[0].follow(_by_row(self.incidental) * arriving)[2]
            moved[:, :1] += self.crises[1].follow(forced)[2]
        return moved


def _by_row(probabilities: Array | float) -> Array:
    return np.reshape(probabilities, (-1, 1, 1))


def stationary_firms(firm: Firm, chain: SampleChain, space: Densities) -> Distribution:
    """The distribution of firm-months over coverage, the state and the state of issue."""
    count, cycle = len(firm.states), _cycle(firm, chain, space)
    calm, shape = cycle.calm, (len(cycle.month), cycle.phases)
    total = cycle.solve(np.zeros((*shape, 1)), space.mass[calm.rows])
    # To tell the states of issue apart, find the firms that restart in one move, and let them age.
    sources = cycle.step(np.concatenate((np.zeros((*shape, count)), total), axis=2))
    by_phase = cycle.without_restarts().solve(sources[..., :count])

    firms, crossing = np.zeros((len(space.mass), count)), np.zeros(len(space.mass))
    firms[calm.rows] = by_phase.sum(axis=1)
    if cycle.crises:
        forced = _by_row(cycle.required) * by_phase[:, -1:]
        entering = _by_row(cycle.incidental) * (firms[calm.rows, None] - forced), forced
        for crisis, before in zip(cycle.crises, entering, strict=True):
            during, last, _ = crisis.follow(before)
            firms[crisis.crisis.rows] += during[:, 0]
            crossing[calm.rows] += before.sum(axis=(1, 2))
            crossing[crisis.crisis.rows] += last.sum(axis=(1, 2))
    else:
        crises = firm.economy.chain.crises
        leaving = (chain.transition * (crises[:, None] != crises)).sum(axis=1)
        crossing = leaving[space.points.state] * firms.sum(axis=1)
    scale = space.mass @ firms.sum(axis=1)
    return Distribution(space, firms / scale, crossing / scale)


def _cycle(firm: Firm, chain: SampleChain, space: Densities) -> _Cycle:
    crises, visited, transition = firm.economy.chain.crises, chain.months > 0, chain.transition
    calm = _Part.of(space, visited & ~crises if chain.incidental else visited)
    arrivals = calm.arrivals(space, in_sample(firm, chain))
    month = calm.moves_from(calm, arrivals, transition)
    if not (chain.incidental and chain.required):
        return _Cycle(calm, month)
    crisis = _Part.of(space, visited & crises)
    entry = crisis.moves_from(calm, arrivals, transition)

    def kind(spells: Spells, volatility: Array) -> _Crisis:
        moved = crisis.arrivals(
            space, in_sample(firm, chain, spells.shocks)._replace(volatility=volatility)
        )
        moves = (part.moves_from(crisis, moved, transition) for part in (crisis, calm))
        return _Crisis(calm, crisis, spells.lasting, entry, *moves)

    # The window fixes a required crisis's decline, so consumption shocks add no risk to earnings.
    pinned = np.sqrt(firm.volatility**2 - (firm.correlation * firm.systematic_vol) ** 2)
    kinds = (
        kind(chain.incidental, firm.volatility),
        kind(chain.required, pinned.clip(firm.volatility / 2)),
    )
    # Entries are shared between the calm states as the chain has them.
    entries, months = transition[:, crises].sum(axis=1), chain.months * ~crises
    rates = entries[calm.of_row] / (months @ entries)
    incidental, required = rates * chain.incidental.per_block, rates * chain.required.per_block
    tick = min(PHASES * max(1 / months.sum(), required.max()), 1.0)
    return _Cycle(calm, month, kinds, incidental / (1 - required), PHASES * required, tick, PHASES)


def along(firm: Firm, space: Densities, start: Array, script: Sequence[int]) -> Iterator[Array]:
    """The densities in each month, as the economy goes through the states of the script."""
    states = np.arange(len(firm.states))
    moves = np.hstack(
        [space.arrivals(i, firm.drift[i], firm.volatility[i]) for i in states.tolist()]
    )
    for state in script:
        block, later = space.blocks[state], np.zeros_like(start)
        later[block] = moves[block] @ start
        book_restarts(later.reshape(len(later), 1, -1), space.targets, states)
        yield (start := later)
