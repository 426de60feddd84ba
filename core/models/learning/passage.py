"""When earnings first fall to the barrier: prices of what is paid then, and its probability."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm, matrix_balance, schur

from ...errors import NoSolutionError
from ...numerics.arrays import Array
from .pricing import Kernel, Stream

HALF_PERIOD = 1.2
"""Of the Fourier series, over the longest horizon."""
ALIASING = 1e-8
"""The weight of the next period, which is the series' error if it is summed in full."""
TERMS = 41
"""Each costs a Schur form. Odd, as the epsilon algorithm needs."""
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
    default time. It is inverted as one Fourier series for all horizons (Crump's method).
    """
    bond = kernel._replace(short_rate=0 * kernel.short_rate).bond_operator()
    growth, (at,) = kernel.growth_operator(stream), kernel.grid.at(np.array([belief]))

    def transform(done: int, rate: complex) -> complex:
        report(done / TERMS)
        exponent = passage_exponent(bond - rate * np.eye(len(bond)), growth, stream.variance)
        return at @ expm(distance * exponent).sum(axis=1) / rate

    half_period = HALF_PERIOD * years.max()
    rates = (-0.5 * np.log(ALIASING) + 1j * np.pi * np.arange(TERMS)) / half_period
    transforms = np.array([transform(*each) for each in enumerate(rates)])
    terms = transforms[:, None] * np.exp(np.outer(rates, years))
    terms[0] /= 2
    last, before = _limits(np.cumsum(terms, axis=0) / half_period)
    return np.where(np.abs(last - before) < PROBABILITY_TOLERANCE, np.clip(last, 0, 1), np.nan)


def _limits(sums: NDArray[np.complex128]) -> tuple[Array, Array]:
    """The last two estimates of each column's real limit, by Wynn's epsilon algorithm."""
    older, newer = np.zeros_like(sums), sums
    last, before = sums[-1].real, sums[-2].real
    with np.errstate(all="ignore"):  # Sums that have converged to the last bit divide by zero.
        for order in range(1, len(sums)):
            older, newer = newer, older[1 : len(newer)] + 1 / np.diff(newer, axis=0)
            if order % 2 == 0:
                good = np.isfinite(newer[-1])
                last, before = np.where(good, newer[-1].real, last), np.where(good, last, before)
    return last, before
