"""Simulated figures with their standard errors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array

NOISE_ERRORS = 2
"""A difference smaller than this many standard errors cannot be told from zero."""
ROUNDING = 1e-10
"""An error below this share of the figures that were combined is only rounding."""


class Simulated(NamedTuple):
    """One figure with its sampling error."""

    value: float
    error: float = 0.0
    """The standard error: 0 for an exact figure, and NaN where none is known."""
    deviations: Array | None = None
    """Each batch's deviation, scaled so that their squares sum to the variance."""

    @classmethod
    def of(cls, value: float, deviations: Array) -> Simulated:
        return cls(float(value), float(np.linalg.norm(deviations)), deviations)

    @property
    def is_noise(self) -> bool:
        """Whether the figure, read as a difference, cannot be told from zero."""
        return abs(self.value) < NOISE_ERRORS * self.error

    def times(self, factor: float) -> Simulated:
        deviations = None if self.deviations is None else factor * self.deviations
        return Simulated(factor * self.value, abs(factor) * self.error, deviations)


BLANK = Simulated(math.nan, math.nan)


def batch_mean(by_batch: Array) -> Simulated:
    """The mean of n independent batches, whose standard error is s/√n."""
    stack = stacked(by_batch)
    return Simulated.of(stack[0], stack[1:])


def error_of_sum(terms: Iterable[Simulated]) -> float:
    """The standard error of a sum of figures.

    Figures with the same number of batches are paired: their deviations are added batch by batch,
    so that what they share can cancel. If their random numbers differ after all, nothing cancels
    and the error is still right. An exact figure adds nothing. Any others count as independent.
    """
    paired: dict[int, Array] = {}
    variance = size = 0.0
    for term in terms:
        size += abs(term.value)
        if term.deviations is not None:
            count = len(term.deviations)
            paired[count] = paired.get(count, 0.0) + term.deviations
        elif term.error > 0:
            variance += term.error**2
    error = math.sqrt(variance + sum(each @ each for each in paired.values()))
    return math.nan if math.isnan(size) else error * (error > ROUNDING * size)


def difference(after: Simulated, before: Simulated) -> Simulated:
    """`after` less `before`, with the standard error of that difference."""
    return Simulated(after.value - before.value, error_of_sum((after, before.times(-1))))


# A *stack* holds figures with their sampling error. Its first layer is the figures. Each further
# layer is one batch's deviation from them, scaled so that the squares sum to the variance. Sums and
# differences of stacks from the same batches are stacks too, which is what pairs their errors. An
# exact figure is a stack of one layer.


def stacked(by_batch: Array, sizes: Array | None = None) -> Array:
    """The stack of a mean over the first axis. `sizes` are the batches' shares of the sample."""
    count = len(by_batch)
    if count == 1:
        return by_batch
    sizes = np.full(count, 1 / count) if sizes is None else sizes
    mean = np.tensordot(sizes, by_batch, 1)
    return np.concatenate(([mean], ((by_batch - mean).T * np.sqrt(sizes / (count - 1))).T))


def stack_errors(stack: Array) -> Array:
    """The standard error of each figure; NaN where the figure is blank."""
    return np.sqrt(np.square(stack[1:]).sum(axis=0)) + 0 * stack[0]


def stack_ratio(above: Array, below: Array) -> Array:
    """The stack of a ratio, by the delta method; NaN where the denominator is not positive."""
    divisor = np.where(below[0] > 0, below[0], np.nan)
    ratio = above[0] / divisor
    return np.concatenate(([ratio], (above[1:] - ratio * below[1:]) / divisor))


def stack_sd(first: Array, second: Array) -> Array:
    """The stack of a standard deviation, from those of a variable's mean and mean square."""
    sd = np.sqrt(np.maximum(second[0] - first[0] ** 2, 0))
    deviations = (second[1:] - 2 * first[0] * first[1:]) / np.where(sd > 0, 2 * sd, np.inf)
    return np.concatenate(([sd], deviations))


def side_by_side(stacks: Sequence[Array]) -> Array:
    """Stacks along a new last axis. One with fewer batches gets deviations of zero for the rest."""
    joined = np.zeros((max(map(len, stacks)), *stacks[0].shape[1:], len(stacks)))
    for index, stack in enumerate(stacks):
        joined[: len(stack), ..., index] = stack
    return joined
