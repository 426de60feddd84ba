"""A portfolio's simulated losses: their distribution, and each firm's part in their tail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.sampling import stacked
from crisislab.core.numerics.threads import thread_count, thread_map

from ..pricing.credit import Measure
from ..sample.history import PORTFOLIO, stream
from .book import Book
from .defaults import Rules, own_shock_places, simulate
from .paths import PathPlan, Paths

T = TypeVar("T")

BATCHES = 20
PATHS_AT_ONCE = 2000
"""Few enough that their months stay in the processor's cache."""


@dataclass(frozen=True)
class Experiment:
    """A simulation of a book's firms under one measure, from one state."""

    book: Book
    measure: Measure
    state: int
    months: int
    paths: int
    seed: int
    report: Callable[[float], None]
    script: Sequence[int] = ()

    @cached_property
    def rules(self) -> Rules:
        return self.book.rules(self.measure)

    def by_batch(self, work: Callable[[Paths, IntArray], T]) -> list[list[T]]:
        """`work` on each piece of each batch of paths. Every call sees the same paths."""
        firm, rules, size = self.book.credit.firm, self.rules, max(self.paths // BATCHES, 1)
        tilted = self.measure == "actual" and not self.script
        exposure = rules.shared @ rules.weight
        transition, crises = getattr(firm, self.measure).weights, firm.economy.chain.crises
        plan = PathPlan(transition, crises, exposure, self.state, self.months, tilted, self.script)
        pieces = -(-size // PATHS_AT_ONCE)

        def run(piece: int) -> T:
            random = stream(self.seed, PORTFOLIO, piece)
            paths = plan.draw(size // pieces, random)
            return work(paths, own_shock_places(paths, random))

        found: list[T] = []
        every = range(BATCHES * pieces)
        # With few firms a piece is so quick that starting threads for each would tell.
        at_once = thread_count() * max(1, 500 // len(rules.x))
        while len(found) < len(every):
            self.report(len(found) / len(every))
            found += thread_map(run, every[len(found) : len(found) + at_once])
        return [found[start : start + pieces] for start in range(0, len(found), pieces)]


class Outcomes(NamedTuple):
    """The loss at the horizon on each path, and the path's weight; shape (batches, paths)."""

    losses: Array
    weights: Array

    def tail(self, level: float) -> Array:
        """The stack of the value at risk and of the expected shortfall beyond it.

        The shortfall is VaR + E[max(loss − VaR, 0)]/(1 − level), which also holds where losses
        take few values.
        """
        batches = zip(self.losses, self.weights, strict=True)
        stack = stacked(np.array([_tail(losses, weights, level) for losses, weights in batches]))
        stack[0] = _tail(self.losses.ravel(), self.weights.ravel(), level)
        return stack

    def quantiles(self, levels: Array) -> Array:
        """The value at risk at each level."""
        return _quantiles(self.losses.ravel(), self.weights.ravel(), levels)

    def exceeding(self, thresholds: Array) -> Array:
        """The probability of a loss above each threshold."""
        bins = np.searchsorted(thresholds, self.losses.ravel())
        masses = np.bincount(bins, self.weights.ravel(), len(thresholds) + 1)
        return masses[::-1].cumsum()[::-1][1:] / self.losses.size


def _quantiles(losses: Array, weights: Array, levels: Array) -> Array:
    order = np.argsort(-losses)
    beyond = weights[order].cumsum() / len(losses)
    return losses[order[np.searchsorted(beyond, 1 - levels, side="right").clip(max=len(order) - 1)]]


def _tail(losses: Array, weights: Array, level: float) -> tuple[float, float]:
    (at_risk,) = _quantiles(losses, weights, np.array([level]))
    return at_risk, at_risk + weights @ (losses - at_risk).clip(0) / len(losses) / (1 - level)


def outcomes(experiment: Experiment) -> Outcomes:
    def work(paths: Paths, places: IntArray) -> Array:
        return np.array([simulate(experiment.rules, paths, places).lost[:, -1], paths.weights])

    both = np.array([np.hstack(batch) for batch in experiment.by_batch(work)])
    return Outcomes(both[:, 0], both[:, 1])


def tail_losses(experiment: Experiment, threshold: float) -> Array:
    """Each held firm's expected loss on the paths that lose at least so much, by batch."""

    def work(paths: Paths, places: IntArray) -> Array:
        lost = simulate(experiment.rules, paths, places).lost[:, -1]
        worst = (lost >= threshold) & (lost > 0)
        return simulate(experiment.rules, paths.only(worst), places[worst]).by_firm / len(lost)

    return np.mean(experiment.by_batch(work), axis=1)
