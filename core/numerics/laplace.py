"""Recovering f(t) from its Laplace transform F(s) = ∫ e^(−st) f(t) dt.

Evaluate F at a method's `rates`, and pass the values to its `invert`. Both methods sum a Fourier
series. `Euler` needs separate values of F for each time, so it suits a transform that is cheap to
evaluate. `Crump` uses the same values for all times, so it suits a costly one.
"""

import numpy as np
from scipy.special import bdtrc

from .arrays import Array, ComplexArray


class Euler:
    """The Euler method of Abate and Whitt (1995).

        f(t) ≈ (e^(A/2) / t) Σ_k (−1)^k w_k Re F((A/2 + iπk) / t),   k = 0, …, n + m

    A is `DAMPING`, n is `PLAIN_TERMS` and m is `AVERAGED_TERMS`. The weights are w_0 = 1/2, w_k = 1
    up to k = n, and w_(n+j) = P(Binomial(m, 1/2) ≥ j), which amounts to a binomial average of the
    last m + 1 partial sums.
    """

    DAMPING = 18.4
    """The discretisation error is about e^(−A) f(3t), or 1e-8 times f(3t)."""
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
        """f at each time, shape (times, ...), from F at `rates`, shape (rates, ...)."""
        terms = transform.real.reshape(*self._weights.shape, *transform.shape[1:])
        return np.einsum("tk,tk...->t...", self._weights, terms)


class Crump:
    """Crump's method, whose partial sums are extrapolated by Wynn's epsilon algorithm.

        f(t) ≈ (1/T) Re[F(s_0) e^(s_0 t) / 2 + Σ_(k≥1) F(s_k) e^(s_k t)],   s_k = (a + iπk) / T

    T is half the period of the series, and a = −ln(`ALIASING`) / 2.
    """

    HALF_PERIOD = 1.2
    """T is this multiple of the longest time."""
    ALIASING = 1e-8
    """Summed in full, the series has an error of about this multiple of f(t + 2T)."""
    TERMS = 41
    """The epsilon algorithm needs an odd number of terms."""

    def __init__(self, times: Array) -> None:
        self._times, self._half_period = times, self.HALF_PERIOD * times.max()
        damping, k = -0.5 * np.log(self.ALIASING), np.arange(self.TERMS)
        self.rates: ComplexArray = (damping + 1j * np.pi * k) / self._half_period

    def invert(self, transform: ComplexArray) -> tuple[Array, Array]:
        """The final estimate of f at each time, and the previous one as a check on convergence."""
        terms = transform[:, None] * np.exp(np.outer(self.rates, self._times))
        terms[0] /= 2
        return _wynn_epsilon(np.cumsum(terms, axis=0) / self._half_period)


def _wynn_epsilon(sums: ComplexArray) -> tuple[Array, Array]:
    """The last two estimates of the real part of each column's limit.

        ε_(j+1)(n) = ε_(j−1)(n + 1) + 1 / (ε_j(n + 1) − ε_j(n))

    The recursion starts from ε_(−1) = 0 and ε_0 = the partial sums. Even orders estimate the limit.
    """
    older, newer = np.zeros_like(sums), sums
    last, before = sums[-1].real, sums[-2].real
    with np.errstate(all="ignore"):  # Sums that have converged to the last bit divide by zero.
        for order in range(1, len(sums)):
            older, newer = newer, older[1 : len(newer)] + 1 / np.diff(newer, axis=0)
            if order % 2 == 0:
                good = np.isfinite(newer[-1])
                last, before = np.where(good, newer[-1].real, last), np.where(good, last, before)
    return last, before
