"""The simulated panel of firms (section 3.4)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.memo import remember
from crisislab.core.numerics.threads import thread_map

from ..capital_structure.claims import Claims
from ..capital_structure.mesh import Points
from ..economy import MONTHS
from .firm_motion import NO_TRACE, advance, place_firms, rules_of
from .grid import Grid
from .history import FIRMS, History, stream
from .sample import Sample

FIRMS_PER_LANE = 25
MOST_LANES = 8
"""Firms are dealt into lanes, each with its own random stream, whatever the number of threads."""
STRETCH = 2**22
"""Firm-months between two checks for cancellation: a few hundredths of a second."""
TRACED_STRETCH = 2**18
"""The same when every firm-month is recorded, which takes forty bytes each."""
MOST_KEPT_SHOCKS = 2**22
"""A lane with no more shocks than this (16 MB) keeps them for the next edit."""
BATCH_YEARS = 500
"""Leverage remembers the aggregate path for decades; batches this long are near independent."""
FEWEST_BATCHES, MOST_BATCHES = 4, 32


class Design(NamedTuple):
    """What to simulate."""

    claims: Claims
    grid: Grid
    history: History
    firms: int
    seed: int

    @property
    def months(self) -> int:
        return len(self.history.states) - 1 - self.history.burn_in

    @property
    def batches(self) -> int:
        return int(np.clip(self.months // (MONTHS * BATCH_YEARS), FEWEST_BATCHES, MOST_BATCHES))

    def batch_of(self, months: slice) -> IntArray:
        """The batch of each month of the history. The burn-in is an extra, last one."""
        month = np.arange(months.start, months.stop) - self.history.burn_in
        return np.where(month < 0, self.batches, month * self.batches // self.months)


@dataclass(frozen=True)
class Panel(Sample):
    """The panel, cut into batches of consecutive months.

    Standard errors come from the spread of the batches, each of which holds all firms: so they
    allow for the aggregate path that firms share, and for persistence.
    """

    returns: Array
    """Each batch's mean of excess returns and of their squares, and the mean square of the
    equal-weighted market's; shape (batches, 3)."""


class Stretch(NamedTuple):
    """Consecutive months of the simulation."""

    months: slice
    """Of the history's shocks. Firms are seen after them, in the state one place on."""
    return_sums: Array
    trace: Array


class Simulation:
    """Runs a design from start to end, a stretch at a time."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self._rules = rules_of(design.claims, design.grid)
        count = min(MOST_LANES, -(-design.firms // FIRMS_PER_LANE))
        sizes = [len(part) for part in np.array_split(range(design.firms), count)]
        self._lanes = [_Lane(design, index, size) for index, size in enumerate(sizes)]

    @property
    def counts(self) -> Array:
        """Firm-months so far, by batch, state of issue and grid point."""
        return sum((lane.counts for lane in self._lanes[1:]), self._lanes[0].counts)

    def stretches(
        self, report: Callable[[float], None], *, traced: bool = False
    ) -> Iterator[Stretch]:
        total = len(self.design.history.states) - 1
        length = max(1, (TRACED_STRETCH if traced else STRETCH) // self.design.firms)
        for start in range(0, total, length):
            report(start / total)
            yield self._run(slice(start, min(start + length, total)), traced)

    def _run(self, months: slice, traced: bool) -> Stretch:
        history, slots = self.design.history, self.design.batch_of(months)
        states = history.states[months.start : months.stop + 1]
        common = history.earnings_shocks(self.design.claims.firm.correlation, months)

        def run(lane: _Lane) -> tuple[Array, Array]:
            own = lane.shocks(months)
            trace = np.empty((*own.shape, NO_TRACE.shape[2])) if traced else NO_TRACE
            sums = advance(self._rules, states, common, own, lane.firms, slots, lane.counts, trace)
            return sums, trace

        sums, traces = zip(*thread_map(run, self._lanes), strict=True)
        return Stretch(months, np.sum(sums, axis=0), np.concatenate(traces, axis=1))


class _Lane:
    """Some of the firms, which one thread at a time moves on."""

    def __init__(self, design: Design, index: int, size: int) -> None:
        states = np.full(size, design.history.states[0], np.int64)
        at_target = Points(design.claims.thresholds.target[states], states)
        self.firms = place_firms(design.claims, at_target, states)
        shape = (design.batches + 1, len(design.grid.spacing), design.grid.starts[-1])
        self.counts = np.zeros(shape)
        self._key = (design.seed, index, len(design.history.states) - 1, size)
        self._random = stream(design.seed, FIRMS, index)

    def shocks(self, months: slice) -> NDArray[np.float32]:
        """The idiosyncratic shocks of the next months."""
        *_, total, size = self._key
        if total * size <= MOST_KEPT_SHOCKS:
            return _kept_shocks(*self._key)[months]
        return self._random.standard_normal((months.stop - months.start, size), np.float32)


@remember(MOST_LANES)
def _kept_shocks(seed: int, lane: int, months: int, size: int) -> NDArray[np.float32]:
    return stream(seed, FIRMS, lane).standard_normal((months, size), np.float32)


def simulate(design: Design, report: Callable[[float], None]) -> Panel:
    simulation = Simulation(design)
    totals = np.zeros((4, design.batches + 1))
    for stretch in simulation.stretches(report):
        market, squares = stretch.return_sums.T / design.firms
        slots = design.batch_of(stretch.months)
        columns = (None, market, squares, market**2)
        totals += [np.bincount(slots, monthly, design.batches + 1) for monthly in columns]
    months, means = totals[0, :-1], totals[1:, :-1] / totals[0, :-1]
    weights = simulation.counts[:-1] / (design.firms * months[:, None, None])
    return Panel(design.grid, weights, months / months.sum(), means.T)
