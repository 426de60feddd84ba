"""Small dense linear systems. At this size the checks of scipy's own functions cost as much as the
arithmetic, so these call LAPACK directly."""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from .arrays import Array


class Factored:
    """A square matrix, ready to solve for any right-hand sides."""

    def __init__(self, matrix: Array) -> None:
        # LAPACK reads a C array as its transpose, which saves a copy.
        self._factors, self._pivots, failure = dgetrf(matrix.T)
        if failure:
            raise np.linalg.LinAlgError("Singular matrix")

    def solve(self, right: Array) -> Array:
        return dgetrs(self._factors, self._pivots, right, trans=1)[0]


def solve(matrix: Array, right: Array) -> Array:
    return Factored(matrix).solve(right)
