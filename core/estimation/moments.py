"""Moments of data: the values that an estimation aims at, and how uncertain they are."""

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

    def select(self, cells: Sequence[str]) -> "Moments":
        """Those of the given cells, in their order."""
        rows = [self.cells.index(cell) for cell in cells]
        covariance = None if self.covariance is None else self.covariance[np.ix_(rows, rows)]
        return replace(self, cells=tuple(cells), values=self.values[rows], covariance=covariance)
