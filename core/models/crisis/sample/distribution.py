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

from ..firm import Dynamics, Firm
from .densities import Densities, restarted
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
        return arrivals[self.rows] * weights.T[self.of_row][:, source.of_row]

    def booked(self, moved: Array) -> Array:
        return restarted(moved, self.targets, self.states)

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
        powers = [np.eye(len(self.month))]
        for _ in range(block):
            powers.append(powers[-1] @ self.month)
        # Horner's rule on blocks of the polynomial takes about 2√d products in place of d.
        ending = np.pad(self.ending, (0, -len(self.lasting) % block)).reshape(-1, block)
        total, *earlier = np.tensordot(ending[::-1], powers[:-1], 1)
        for part in earlier:
            total = total @ powers[-1] + part
        return self.exit @ total @ self.entry

    def follow(self, before: Array) -> tuple[Array, Array, Array]:
        """Densities summed over its months, in its last month, and in the month after."""
        months = [self.crisis.booked(self.entry @ before)]
        for _ in self.lasting[1:]:
            months.append(self.crisis.booked(self.month @ months[-1]))
        during, last = np.tensordot([self.lasting, self.ending], months, 1)
        return during, last, self.calm.booked(self.exit @ last)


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
        """The densities f in each phase with f = T·f + sources; shape (phases, rows, columns).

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
            waiting @ sources,
        )
        last = inflows[0].copy()
        for inflow in inflows[1:]:
            last = onward @ last + inflow
        system = identity - np.linalg.matrix_power(onward, self.phases - 1) @ reopening
        if mass is not None:  # Adding a row of masses to any equation pins down the scale.
            system[self.calm.targets] += mass
            last[self.calm.targets] = 1.0
        densities = [reopening @ np.linalg.solve(system, last) + inflows[0]]
        for inflow in inflows[1:]:
            densities.append(onward @ densities[-1] + inflow)
        return np.array(densities)

    def step(self, densities: Array) -> Array:
        """T·f, for densities by phase and state of issue."""
        incidental, required = (
            np.reshape(self.incidental, (-1, 1)),
            np.reshape(self.required, (-1, 1)),
        )
        staying, leaving = (1 - self.tick) * densities, self.tick * densities
        leaving[-1] -= required * densities[-1]
        arriving = staying + np.roll(leaving, 1, axis=0)
        moved = np.array([self.calm.booked(self.month @ ((1 - incidental) * f)) for f in arriving])
        if self.crises:
            moved += [self.crises[0].follow(incidental * f)[2] for f in arriving]
            moved[0] += self.crises[1].follow(required * densities[-1])[2]
        return moved


def stationary_firms(firm: Firm, chain: SampleChain, space: Densities) -> Distribution:
    """The distribution of firm-months over coverage, the state and the state of issue."""
    count, cycle = len(firm.states), _cycle(firm, chain, space)
    calm, rows = cycle.calm, len(cycle.month)
    total = cycle.solve(np.zeros((cycle.phases, rows, 1)), space.mass[calm.rows])
    # To tell the states of issue apart, find the firms that restart in one move, and let them age.
    sources = cycle.step(np.concatenate((np.zeros((cycle.phases, rows, count)), total), axis=2))
    by_phase = cycle.without_restarts().solve(sources[..., :count])

    firms, crossing = np.zeros((len(space.mass), count)), np.zeros(len(space.mass))
    firms[calm.rows] = by_phase.sum(axis=0)
    if cycle.crises:
        forced = np.reshape(cycle.required, (-1, 1)) * by_phase[-1]
        entering = np.reshape(cycle.incidental, (-1, 1)) * (firms[calm.rows] - forced), forced
        for crisis, before in zip(cycle.crises, entering, strict=True):
            during, last, _ = crisis.follow(before)
            firms[crisis.crisis.rows] += during
            crossing[calm.rows] += before.sum(axis=1)
            crossing[crisis.crisis.rows] += last.sum(axis=1)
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
    """The densities in each month, if the states are those of the script whatever they were before."""
    states = np.arange(len(firm.states))
    moves = np.hstack([space.arrivals(i, firm.drift[i], firm.volatility[i]) for i in states])
    for state in script:
        block, later = space.blocks[state], np.zeros_like(start)
        later[block] = moves[block] @ start
        yield (start := restarted(later, space.targets, states))
