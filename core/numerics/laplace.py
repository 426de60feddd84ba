"""Inverting a Laplace transform: evaluate it at a method's `rates`, and pass that to `invert`.

Both methods sum a Fourier series. `Euler` has a series for each time, and suits a cheap transform.
`Crump` has one for all times, and suits a costly one.
"""

import numpy as np
from scipy.special import bdtrc

from .arrays import Array, ComplexArray


class Euler:
    """Abate and Whitt (1995): the last partial sums are averaged with binomial weights."""

    DAMPING = 18.4
    """The error is e^−18.4, or 1e-8, times the value at three times the horizon."""
    PLAIN_TERMS = 24
    AVERAGED_TERMS = 12

    def __init__(self, times: Array) -> None:
        plain, averaged = self.PLAIN_TERMS, self.AVERAGED_TERMS
        k = np.arange(plain + averaged + 1)
        share = np.where(k > plain, bdtrc(k - plain - 1, averaged, 0.5), 1.0)
        share[0] = 0.5
        self._weights = np.exp(self.DAMPING / 2) * (-1.0) ** k * share / times[:, None]
        rates = (self.DAMPING / 2 + 1j * np.pi * k) / times[:, None]
        self.rates: ComplexArray = rates.ravel().astype(np.complex128)

    def invert(self, transform: ComplexArray) -> Array:
        """From shape (rates, ...) to (times, ...)."""
        terms = transform.real.reshape(*self._weights.shape, *transform.shape[1:])
        return np.einsum("tk,tk...->t...", self._weights, terms)


class Crump:
    """Crump's method: the partial sums are extrapolated by Wynn's epsilon algorithm."""

    HALF_PERIOD = 1.2
    """Of the series, over the longest time."""
    ALIASING = 1e-8
    """The weight of the next period, which is the series' error if it is summed in full."""
    TERMS = 41
    """Odd, as the epsilon algorithm needs."""

    def __init__(self, times: Array) -> None:
        self._times, self._half_period = times, self.HALF_PERIOD * times.max()
        damping, k = -0.5 * np.log(self.ALIASING), np.arange(self.TERMS)
        self.rates: ComplexArray = (damping + 1j * np.pi * k) / self._half_period

    def invert(self, transform: ComplexArray) -> tuple[Array, Array]:
        """The best estimate at each time, and the one before it, which shows if it has settled."""
        terms = transform[:, None] * np.exp(np.outer(self.rates, self._times))
        terms[0] /= 2
        return _limits(np.cumsum(terms, axis=0) / self._half_period)


def _limits(sums: ComplexArray) -> tuple[Array, Array]:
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
