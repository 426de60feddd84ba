"""First passage of earnings to the barrier: prices of payments at default, and probabilities."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm, matrix_balance, schur

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.laplace import Crump

from .pricing import Kernel, Stream

PROBABILITY_TOLERANCE = 2e-5
"""A probability is blank unless it converges to this, which is under half the last digit shown."""


def passage_exponent(bond: NDArray[Any], growth: Array, variance: float) -> NDArray[Any]:
    """The matrix K such that u = exp(yK) g is the price of g(π) paid at default.

    Here y is the log distance to the barrier. The price solves σ²(u_yy − u_y)/2 + N u_y + M u = 0,
    equals g at y = 0 and vanishes as y grows, so K is the stable root of σ²(K² − K)/2 + NK + M = 0.
    It is found from an ordered Schur form of the first-order system. M is `bond`, N is `growth` and
    σ² is `variance`. Equation (D.2.5) of the paper, corrected.
    """
    size = len(bond)
    identity = np.eye(size)
    system = np.block(
        [[0 * identity, identity], [-2 * bond / variance, identity - 2 * growth / variance]]
    )
    balanced, (scale, _) = matrix_balance(system, permute=False, separate=True)
    _, vectors, decaying = schur(balanced, sort="lhp")
    if decaying != size:
        message = "The price of default changes too sharply with the belief to be computed."
        raise NoSolutionError("unresolved", f"{message} Raise earnings.idiosyncratic_vol.")
    values, slopes = np.split(scale[:, None] * vectors[:, :size], 2)
    return np.linalg.solve(values.T, slopes.T).T


def passage_probabilities(
    kernel: Kernel,
    stream: Stream,
    distance: float,
    belief: float,
    years: Array,
    report: Callable[[float], None],
) -> Array:
    """The probability that log earnings fall by `distance` within each horizon.

    It is risk-neutral, or actual if the kernel has no risk prices. The price of 1 at default under
    a constant discount rate s, divided by s, is the Laplace transform of that probability, and
    Crump's method inverts it. Each s costs a Schur form, so all horizons share the same rates.
    """
    bond = kernel._replace(short_rate=0 * kernel.short_rate).bond_operator()
    growth, (at,) = kernel.growth_operator(stream), kernel.grid.at(np.array([belief]))
    crump = Crump(years)

    def transform(done: int, rate: complex) -> complex:
        report(done / len(crump.rates))
        exponent = passage_exponent(bond - rate * np.eye(len(bond)), growth, stream.variance)
        return at @ expm(distance * exponent).sum(axis=1) / rate

    last, before = crump.invert(np.array([transform(*each) for each in enumerate(crump.rates)]))
    return np.where(np.abs(last - before) < PROBABILITY_TOLERANCE, np.clip(last, 0, 1), np.nan)
