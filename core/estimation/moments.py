"""Target moments: the values that an estimation matches, and their covariance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crisislab.core.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Moments:
    """Values for some cells of a model's tables."""

    cells: tuple[str, ...]
    values: Array
    covariance: Array | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    counts: Array | None = None
    """If the targets are means of market quotes, the number of quotes in each."""

    @property
    def standard_errors(self) -> Array | None:
        return None if self.covariance is None else np.sqrt(np.diag(self.covariance))

    def select(self, cells: Sequence[str]) -> "Moments":
        """The moments of the given cells, in the given order."""
        rows = [self.cells.index(cell) for cell in cells]
        covariance = None if self.covariance is None else self.covariance[np.ix_(rows, rows)]
        counts = None if self.counts is None else self.counts[rows]
        values = self.values[rows]
        return replace(
            self, cells=tuple(cells), values=values, covariance=covariance, counts=counts
        )


def sample_covariance(runs: Array) -> Array:
    """The covariance across runs of shape (runs, cells); zero with fewer than two runs."""
    count = runs.shape[1]
    return np.atleast_2d(np.cov(runs.T)) if len(runs) > 1 else np.zeros((count, count))
