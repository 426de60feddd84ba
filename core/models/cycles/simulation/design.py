"""The size of a simulation, its random streams, and the histories of its aggregate shocks."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from crisislab.core.models.twostate.economy import Economy
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.threads import thread_map
from crisislab.core.spec.parameters import Values

T = TypeVar("T")

FIRM_STEPS_PER_CALL = 2_000_000
"""This keeps a compiled call to some hundredths of a second, so that cancelling is prompt."""
YEARS_PER_CALL = 25
"""Firms' sizes are rescaled between calls, and cannot overflow within this many years."""


@dataclass(frozen=True)
class Design:
    """The keys of the scenario's `simulation` section."""

    economies: int
    firms: int
    years: int
    burn_in: int
    steps_per_year: int
    seed: int

    @classmethod
    def of(cls, values: Values) -> Design:
        return cls(*(values.integer(f"simulation.{key}") for key in cls.__dataclass_fields__))

    def each_economy(
        self, simulate: Callable[[Run], T], report: Callable[[float], None]
    ) -> list[T]:
        """Apply `simulate` to every economy, on all cores; `report` gets the share completed."""
        finished, done = itertools.count(1), 0

        def task(index: int) -> T:
            nonlocal done
            result = simulate(self.run(index, lambda: report(done / self.economies)))
            done = next(finished)
            return result

        return thread_map(task, range(self.economies))

    def run(self, index: int, checkpoint: Callable[[], None] = lambda: None) -> Run:
        """Economy number `index`, whose draws do not depend on other economies or on threads."""
        streams = np.random.SeedSequence([self.seed, index]).spawn(2)
        shared, own = (np.random.Generator(np.random.SFC64(stream)) for stream in streams)
        return Run(self, shared, own, checkpoint)


class Path(NamedTuple):
    """Aggregate history, in spans that end at each step's end and at each switch of state."""

    state: IntArray
    """The state during each span, followed by the state after the last."""
    length: Array
    growth: Array
    """The growth of log earnings over each span, excluding the idiosyncratic shock."""
    dates: IntArray
    """The number of spans before each date, starting with 0 for the first."""

    def steps(self, start: int, stop: int) -> Path:
        """The part between two dates."""
        first, last = self.dates[start], self.dates[stop]
        spans, dates = slice(first, last), self.dates[start : stop + 1] - first
        return Path(self.state[first : last + 1], self.length[spans], self.growth[spans], dates)

    @property
    def observed(self) -> IntArray:
        """The state at the end of each step."""
        return self.state[self.dates[1:]]


class Run(NamedTuple):
    """The random streams of one simulated economy."""

    design: Design
    shared: np.random.Generator
    """The stream of aggregate shocks, which stay the same when the number of firms changes."""
    own: np.random.Generator
    """The stream of idiosyncratic shocks."""
    checkpoint: Callable[[], None]
    """It is called between pieces of work, to report progress and allow cancellation."""

    def path(self, economy: Economy, state: int, years: int) -> Path:
        """Draw the aggregate shocks from `state` onward, with no discretisation error.

        States last for exponential times. Over a span of length Δ in state i, log earnings grow by
        (θ_i − σ_i²/2)Δ + σ_si√Δ·ε before the idiosyncratic shock, where ε is standard normal and
        σ_i is total volatility.
        """
        process, per_year = economy.actual, self.design.steps_per_year
        switches = self._switches(process.exit_rate[[state, 1 - state]], years)
        dates = np.arange(years * per_year + 1) / per_year
        times = np.union1d(dates, switches)
        states = (state + np.searchsorted(switches, times, side="right")) % 2
        length, during = np.diff(times), states[:-1]
        shocks = np.sqrt(length) * self.shared.standard_normal(len(length))
        trend = (process.drift - process.vol**2 / 2)[during] * length
        growth = trend + economy.systematic_vol[during] * shocks
        return Path(states, length, growth, np.searchsorted(times, dates))

    def pieces(self, path: Path, firms: int) -> Iterator[tuple[slice, Path]]:
        """The path in pieces for one kernel call each, with the steps that each covers."""
        steps = len(path.dates) - 1
        size = max(
            1, min(FIRM_STEPS_PER_CALL // firms, YEARS_PER_CALL * self.design.steps_per_year)
        )
        for start in range(0, steps, size):
            self.checkpoint()
            stop = min(start + size, steps)
            yield slice(start, stop), path.steps(start, stop)

    def _switches(self, rates: Array, years: int) -> Array:
        """The times within `years` at which the state switches; the exit rates alternate."""
        cycles = 8 + int(years * rates.min())
        times = np.zeros(1)
        while times[-1] < years:
            spells = self.shared.standard_exponential((cycles, 2)) / rates
            times = np.concatenate([times, times[-1] + spells.cumsum()])
        return times[1:][times[1:] < years]
