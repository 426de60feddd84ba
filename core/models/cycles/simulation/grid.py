"""Looking up a simulated firm's prices by its log coverage."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray

from ..claims import Levered

CELLS = 512
"""Log coverage between a state's boundaries is divided into this many cells.

A firm takes the value at its cell's centre. Over many firms the error is of second order in the
cell's width, about 1e-5 of a mean.
"""


class Grid(NamedTuple):
    """A policy in log coverage, by state, with the cells that divide it."""

    issue: Array
    default: Array
    refinance: Array
    density: Array
    """Cells per unit of log coverage."""

    @classmethod
    def of(cls, firm: Levered) -> Grid:
        issue, default, refinance = (np.log(each) for each in firm.policy)
        return cls(issue, default, refinance, CELLS / (refinance - default))

    @property
    def centres(self) -> Array:
        """Coverage at the centre of each cell: (state, cell)."""
        return np.exp(self.default[:, None] + (np.arange(CELLS) + 0.5) / self.density[:, None])

    def cells(self, state: int, y: Array) -> IntArray:
        """The cell of each log coverage."""
        found = (y - self.default[state]) * self.density[state]
        return np.clip(found, 0, CELLS - 1).astype(np.int64)


def own_state(values: Array) -> Array:
    """Keep each state's values at its own `centres`: (…, point, state) to (…, state, cell)."""
    return np.einsum("...ici->...ic", values.reshape(*values.shape[:-2], 2, CELLS, 2))
