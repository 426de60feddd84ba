"""Simulated figures with their standard errors."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array


class Simulated(NamedTuple):
    value: float
    error: float
    """The standard error."""


BLANK = Simulated(math.nan, math.nan)


def standard_error(samples: Array) -> Array:
    """The standard error s/√n of the mean of n independent draws or batches, along axis 0."""
    return samples.std(axis=0, ddof=1) / math.sqrt(len(samples))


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
