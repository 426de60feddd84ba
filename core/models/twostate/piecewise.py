"""The compiled boundary solver: sums of powers of x, joined at the boundaries.

The boundaries cut log x into three pieces. In the middle one the firm continues ("is alive") in
both states, and a claim is a sum of four powers. In the outer ones, which may have no width, it
continues in one state only, and the claim is a constant plus two powers. The eight coefficients are
ordered: low piece, middle, high piece. Each power is scaled to 1 at the end of its piece where it
is largest, so none overflows.
"""

from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, ComplexArray
from crisislab.core.numerics.jit import kernel

POWERS = 8
STOPS = 4
"""The stops are the lower boundary in each state, then the upper one in each."""
LOW, MIDDLE, HIGH = 0, 1, 2


class Powers(NamedTuple):
    """The solutions of the valuation equation, for each of several discount rates."""

    joint: ComplexArray
    """The exponents where both states are alive, the two decaying ones first: (rates, 4)."""
    loading: ComplexArray
    """The weight of each of those powers in each state: (rates, state, 4)."""
    single: ComplexArray
    """The exponents where only this state is alive, the decaying one first: (rates, state, 2)."""
    exit_price: ComplexArray
    """The price of 1 paid on leaving the state, λ_i/(r_i + λ_i): (rates, state)."""


@kernel
def _terms(
    powers: Powers, n: int, cuts: Array, piece: int, state: int, y: float, out: ComplexArray
) -> None:
    """The value (row 0) and slope in y = log x (row 1) of each term of a piece's solution.

    The first eight columns go with the coefficients, the last four with the payments at stops.
    """
    for column in range(POWERS + STOPS):
        out[0, column] = out[1, column] = 0
    count, first = (4, 2) if piece == MIDDLE else (2, 3 * piece)
    for m in range(count):
        root = powers.joint[n, m] if piece == MIDDLE else powers.single[n, state, m]
        anchor = cuts[piece] if 2 * m < count else cuts[piece + 1]
        if anchor < np.inf:
            weight = powers.loading[n, state, m] if piece == MIDDLE else 1 + 0j
            out[0, first + m] = weight * np.exp(root * (y - anchor))
            out[1, first + m] = root * out[0, first + m]
    if piece != MIDDLE:
        out[0, POWERS + piece + 1 - state] = powers.exit_price[n, state]


@kernel
def _boundary_conditions(
    powers: Powers, n: int, cuts: Array, lower: Array, upper: Array
) -> ComplexArray:
    """The eight boundary conditions, each a row of terms that must sum to zero.

    There are four on the lower side and four on the upper. In the state that stays alive in the
    outer piece, value and slope are continuous where the pieces join; and in each state the value
    at its boundary equals the payment there. Without upper boundaries, the last four coefficients
    are zero instead.
    """
    rows = np.zeros((POWERS, POWERS + STOPS), np.complex128)
    outer = np.empty((2, POWERS + STOPS), np.complex128)
    inner = np.empty((2, POWERS + STOPS), np.complex128)
    for piece in (LOW, HIGH):
        first, join, end = (0, cuts[1], cuts[0]) if piece == LOW else (4, cuts[2], cuts[3])
        if end == np.inf:
            for m in range(4, POWERS):
                rows[m, m] = 1
            continue
        alive = int(lower[1] < lower[0]) if piece == LOW else int(upper[1] > upper[0])
        _terms(powers, n, cuts, piece, alive, join, outer)
        _terms(powers, n, cuts, MIDDLE, alive, join, inner)
        for column in range(POWERS + STOPS):
            rows[first, column] = outer[0, column] - inner[0, column]
            rows[first + 1, column] = outer[1, column] - inner[1, column]
        _terms(powers, n, cuts, piece, alive, end, outer)
        _terms(powers, n, cuts, MIDDLE, 1 - alive, join, inner)
        for column in range(POWERS + STOPS):
            rows[first + 2, column] = outer[0, column]
            rows[first + 3, column] = inner[0, column]
        rows[first + 2, POWERS + piece + alive] -= 1
        rows[first + 3, POWERS + piece + 1 - alive] -= 1
    return rows


@kernel
def _eliminate(rows: ComplexArray) -> None:
    """Gauss-Jordan elimination with pivoting; the last four columns become minus the solution.

    It takes a fraction of the time that numba needs to compile `numpy.linalg.solve`.
    """
    width = POWERS + STOPS
    for m in range(POWERS):
        pivot, largest = m, 0.0
        for row in range(m, POWERS):
            size = abs(rows[row, m].real) + abs(rows[row, m].imag)
            if size > largest:
                pivot, largest = row, size
        scale = 1 / rows[pivot, m] if largest > 0 else np.nan + 0j
        for column in range(m, width):
            rows[pivot, column], rows[m, column] = rows[m, column], rows[pivot, column] * scale
        for row in range(POWERS):
            factor = rows[row, m]
            if row != m and factor != 0:
                for column in range(m, width):
                    rows[row, column] -= factor * rows[m, column]


@kernel
def stop_prices(powers: Powers, lower: Array, upper: Array, x: Array) -> ComplexArray:
    """Values, then slopes in x, of 1 paid at each stop: shape (2, rates, points, state, stop)."""
    cuts = np.empty(4)
    cuts[0], cuts[1] = np.log(min(lower[0], lower[1])), np.log(max(lower[0], lower[1]))
    cuts[2], cuts[3] = np.log(min(upper[0], upper[1])), np.log(max(upper[0], upper[1]))
    out = np.zeros((2, len(powers.joint), len(x), 2, STOPS), np.complex128)
    terms = np.empty((2, POWERS + STOPS), np.complex128)
    for n in range(len(powers.joint)):
        rows = _boundary_conditions(powers, n, cuts, lower, upper)
        _eliminate(rows)
        for point in range(len(x)):
            y = np.log(x[point])
            piece = LOW if y < cuts[1] else HIGH if y > cuts[2] else MIDDLE
            for state in range(2):
                if x[point] < lower[state] or x[point] > upper[state]:
                    out[0, n, point, state, state + 2 * (x[point] > upper[state])] = 1
                    continue
                _terms(powers, n, cuts, piece, state, y, terms)
                for stop in range(STOPS):
                    value, slope = terms[0, POWERS + stop], terms[1, POWERS + stop]
                    for m in range(POWERS):
                        value -= terms[0, m] * rows[m, POWERS + stop]
                        slope -= terms[1, m] * rows[m, POWERS + stop]
                    out[0, n, point, state, stop] = value
                    out[1, n, point, state, stop] = slope * (1 / x[point])
    return out
