"""Simulated figures with their standard errors."""

import math
from typing import NamedTuple

from .arrays import Array


class Simulated(NamedTuple):
    value: float
    error: float
    """The standard error."""


BLANK = Simulated(math.nan, math.nan)


def standard_error(samples: Array) -> Array:
    """The standard error s/√n of the mean of n independent draws or batches, along axis 0."""
    return samples.std(axis=0, ddof=1) / math.sqrt(len(samples))
