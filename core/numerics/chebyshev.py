"""Chebyshev collocation: a smooth function on [−1, 1], held as its values at a few nodes."""

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebpts2, chebvander

from .arrays import Array

TAIL = 3
"""This many final coefficients measure the truncation error, since one may vanish by symmetry."""


class Chebyshev:
    """`size` increasing nodes, including both ends, and matrices that act on values there."""

    def __init__(self, size: int) -> None:
        self.nodes: Array = chebpts2(size)
        self._to_coefficients = np.linalg.inv(chebvander(self.nodes, size - 1))
        slopes = chebvander(self.nodes, size - 2) @ chebder(np.eye(size))
        self.derivative: Array = slopes @ self._to_coefficients

    def interpolation(self, points: Array) -> Array:
        """The matrix, shape (points, nodes), from values at the nodes to values at `points`."""
        return chebvander(points, len(self.nodes) - 1) @ self._to_coefficients

    def truncation(self, values: Array) -> float:
        """The size of the last coefficients, which estimates the error of interpolation."""
        return float(np.abs(self._to_coefficients[-TAIL:] @ values).max())
