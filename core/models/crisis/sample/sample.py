"""Moments over a sample of firm-months, whether it was simulated or is an exact distribution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import stack_ratio, stack_sd, stacked

from .grid import CrossSection, Grid


@dataclass(frozen=True)
class Sample:
    """Firm-months in batches. An exact distribution is a single batch.

    Moments come as stacks (see `numerics.sampling`), which carry any sampling error.
    """

    grid: Grid
    weights: Array
    """Each batch's `CrossSection` weights."""
    sizes: Array
    """Each batch's share of the months."""

    @classmethod
    def exact(cls, firms: CrossSection) -> "Sample":
        return cls(firms.grid, firms.weights[None], np.ones(1))

    @property
    def is_exact(self) -> bool:
        return len(self.sizes) == 1

    @cached_property
    def whole(self) -> CrossSection:
        return CrossSection(self.grid, np.tensordot(self.sizes, self.weights, 1))

    @cached_property
    def state_shares(self) -> Array:
        """Each batch's `CrossSection.by_issue_and_state`."""
        return np.add.reduceat(self.weights, self.grid.starts[:-1], axis=2)

    def estimate(self, by_batch: Array) -> Array:
        """The mean of something that is measured in each batch."""
        return stacked(by_batch, self.sizes)

    def known(self, figures: Array) -> Array:
        """The stack of figures that do not depend on the sample, and so have no error to give."""
        blanks = np.full((0 if self.is_exact else len(self.sizes), *figures.shape), np.nan)
        return np.concatenate(([figures], blanks))

    def moments(self, variable: Array) -> Array:
        """The mean and the standard deviation of a variable on the grid; shape (layers, 2)."""
        first, second = self.means(np.stack((variable, variable**2), axis=-1)).T
        return np.column_stack((first, stack_sd(first, second)))

    def means(self, variables: Array) -> Array:
        """The mean of each variable along the last axis; shape (layers, variables)."""
        return self.estimate(self._sums(variables, slice(None)))

    def means_in(self, state: int, variables: Array) -> Array:
        """The same over the firm-months in one state. Errors are NaN if one batch has them all."""
        shares = self.state_shares[:, :, state].sum(axis=1)
        if np.count_nonzero(shares) < min(2, len(shares)):
            return self.known(self.whole.given(state).means(variables))
        sums = self._sums(variables, slice(*self.grid.starts[state : state + 2]))
        return stack_ratio(self.estimate(sums), self.estimate(shares[:, None]))

    def _sums(self, variables: Array, points: slice) -> Array:
        weights, seen = self.weights[..., points], variables[..., points, :]
        if seen.ndim == 2:
            weights = weights.sum(axis=1)
        if not np.isfinite(seen).all():  # A blank matters only where there are firms.
            seen = np.where(weights.sum(axis=0)[..., None] > 0, seen, 0.0)
        return weights @ seen if seen.ndim == 2 else (weights.swapaxes(0, 1) @ seen).sum(axis=0)
