"""When earnings first fall to the barrier: prices of what is paid then, and its probability."""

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
"""Under half of the last digit shown. A probability that has not settled to this is blank."""


def passage_exponent(bond: NDArray[Any], growth: Array, variance: float) -> NDArray[Any]:
    """K such that exp(yK) g is the price of g(π) paid when log earnings have fallen by y.

    That price solves σ²(u_yy − u_y)/2 + N u_y + M u = 0 and vanishes far from the barrier, so K
    is the decaying root of σ²(K² − K)/2 + NK + M = 0. M is `bond`, and N is `growth`.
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
    """The probability, under the kernel's risk prices, of a fall by `distance` within each time.

    The price of 1 at default under a constant discount rate s is the Laplace transform of the
    default time. Each rate costs a Schur form, so all horizons share their rates.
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
