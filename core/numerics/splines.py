"""B-splines on uneven knots, and their exact integrals against a normal density.

On each interval a spline is a polynomial in s, which runs from −1 to 1 across the interval.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .arrays import Array
from .jit import kernel

DEGREE = 6
"""The degree is even, because collocation at the Greville points then gains an order of accuracy.
"""
ORDER = DEGREE + 1
REACH = 8.5
"""Beyond this many standard deviations, a normal density is below rounding error."""
NARROW = 0.1
"""The recursion for moments loses digits on intervals of a smaller half-width than this, in
standard deviations.
"""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)


@dataclass(frozen=True)
class Basis:
    """The clamped B-splines of degree `DEGREE` on some knots."""

    knots: Array
    polynomials: Array
    """Shape (intervals, ORDER, ORDER): on interval k, spline k + b's coefficient of s^power is
    at [k, b, power]."""
    nodes: Array
    """The Greville points: one for each spline, the first and last at the ends."""

    @classmethod
    def on(cls, knots: Array) -> "Basis":
        return cls(knots, *_polynomials(knots))

    @property
    def size(self) -> int:
        return len(self.nodes)

    def at(self, x: Array, derivative: int = 0) -> Array:
        """Each spline, or a derivative, at each point; shape (points, size). It extrapolates."""
        design = np.zeros((len(x), self.size))
        self.write(design, 0, x, np.ones(len(x), np.bool_), derivative)
        return design

    def write(
        self, design: Array, start: int, x: Array, rows: NDArray[np.bool_], derivative: int
    ) -> None:
        """Add `at` to some rows of a wider matrix, from the column `start` on."""
        _design(self.knots, self.polynomials, x, rows, derivative, design, start)

    def smoothed(self, means: Array, deviations: Array) -> Array:
        """E[spline(X); X within the knots] for each normal X; shape (normals, size)."""
        return _smoothed(self.knots, self.polynomials, means, deviations)

    def areas(self) -> Array:
        """The integral of each spline."""
        clamped = _clamped(self.knots)
        return (clamped[ORDER:] - clamped[:-ORDER]) / ORDER

    def binned(self, spacing: float, count: int) -> Array:
        """The integral of each spline against the hat function of each point of an even grid that
        starts at the first knot; shape (count, size)."""
        return _binned(self.knots, self.polynomials, spacing, count)

    def values(self, coefficients: Array, x: Array) -> Array:
        """The spline with these coefficients, evaluated at an array of points of any shape."""
        values = np.zeros((x.size, 1))
        self.combine(coefficients[:, None], x.ravel(), np.ones(x.size, np.bool_), values)
        return values.reshape(x.shape)

    def combine(
        self, coefficients: Array, x: Array, rows: NDArray[np.bool_], values: Array
    ) -> None:
        """Add a spline for each column of coefficients to some rows of `values`."""
        _combine(self.knots, self.polynomials, np.array(coefficients, order="C"), x, rows, values)

    def pieces(self, coefficients: Array) -> Array:
        """One spline's polynomial on each interval; shape (intervals, ORDER)."""
        return _pieces(self.polynomials, coefficients)


@kernel
def _clamped(knots: Array) -> Array:
    clamped = np.empty(len(knots) + 2 * DEGREE)
    for k in range(len(clamped)):
        clamped[k] = knots[min(max(k - DEGREE, 0), len(knots) - 1)]
    return clamped


@kernel
def _pieces(polynomials: Array, coefficients: Array) -> Array:
    pieces = np.zeros((len(polynomials), ORDER))
    for k in range(len(pieces)):
        for b in range(ORDER):
            for power in range(ORDER):
                pieces[k, power] += coefficients[k + b] * polynomials[k, b, power]
    return pieces


@kernel
def _polynomials(inner_knots: Array) -> tuple[Array, Array]:
    """The Cox-de Boor recursion, carried out on polynomials; and the Greville points."""
    knots, nodes = _clamped(inner_knots), np.zeros(len(inner_knots) + DEGREE - 1)
    for k in range(len(nodes)):
        for b in range(1, ORDER):
            nodes[k] += knots[k + b] / DEGREE
    table = np.zeros((len(knots) - 2 * DEGREE - 1, ORDER, ORDER))
    for k in range(len(table)):
        left = k + DEGREE
        middle, half = (knots[left + 1] + knots[left]) / 2, (knots[left + 1] - knots[left]) / 2
        table[k, 0, 0] = 1.0
        for degree in range(1, ORDER):
            for b in range(degree - 1, -1, -1):
                start, end = knots[left + 1 + b - degree], knots[left + 1 + b]
                level, slope = (middle - start) / (end - start), half / (end - start)
                for power in range(degree, -1, -1):
                    rising = level * table[k, b, power]
                    if power:
                        rising += slope * table[k, b, power - 1]
                    table[k, b + 1, power] += rising
                    table[k, b, power] -= rising
    return table, nodes


@kernel(inline="always")
def polynomial(piece: Array, s: float) -> tuple[float, float]:
    """The value and the slope of one piece of a spline at s."""
    value = slope = 0.0
    for power in range(DEGREE, -1, -1):
        slope = slope * s + value
        value = value * s + piece[power]
    return value, slope


@kernel
def interval_of(knots: Array, x: float) -> int:
    """The index of the interval that holds x, or of the nearest one."""
    low, high = 0, len(knots) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if knots[middle] <= x:
            low = middle
        else:
            high = middle
    return low


@kernel
def _design(
    knots: Array,
    polynomials: Array,
    x: Array,
    rows: NDArray[np.bool_],
    derivative: int,
    design: Array,
    start: int,
) -> None:
    for point in range(len(x)):
        if not rows[point]:
            continue
        k = interval_of(knots, x[point])
        half = (knots[k + 1] - knots[k]) / 2
        s = (x[point] - knots[k]) / half - 1
        monomial = 1.0
        for power in range(derivative, ORDER):
            factor = monomial
            for lowered in range(derivative):
                factor *= (power - lowered) / half
            for b in range(ORDER):
                design[point, start + k + b] += factor * polynomials[k, b, power]
            monomial *= s


@kernel(inline="always")
def _splines_at(knots: Array, polynomials: Array, x: float, splines: Array) -> int:
    """Fill `splines` with those that are not zero at x, and give the first one's index."""
    k = interval_of(knots, x)
    s = 2 * (x - knots[k]) / (knots[k + 1] - knots[k]) - 1
    for b in range(ORDER):
        value = 0.0
        for power in range(DEGREE, -1, -1):
            value = value * s + polynomials[k, b, power]
        splines[b] = value
    return k


@kernel(fastmath={"contract"})
def _combine(
    knots: Array,
    polynomials: Array,
    coefficients: Array,
    x: Array,
    rows: NDArray[np.bool_],
    values: Array,
) -> None:
    splines = np.empty(ORDER)
    for point in range(len(x)):
        if rows[point]:
            k = _splines_at(knots, polynomials, x[point], splines)
            for b in range(ORDER):
                for column in range(coefficients.shape[1]):
                    values[point, column] += splines[b] * coefficients[k + b, column]


@kernel(fastmath={"contract"})
def _binned(knots: Array, polynomials: Array, spacing: float, count: int) -> Array:
    """By two Gauss-Legendre nodes in each cell of the grid."""
    masses, splines = np.zeros((count, len(polynomials) + DEGREE)), np.empty(ORDER)
    for cell in range(count - 1):
        width = max(min(spacing, knots[-1] - knots[0] - cell * spacing), 0.0)
        for side in (-1, 1):
            offset = width * (1 + side / math.sqrt(3)) / 2
            k = _splines_at(knots, polynomials, knots[0] + cell * spacing + offset, splines)
            for b in range(ORDER):
                masses[cell, k + b] += width / 2 * splines[b] * (1 - offset / spacing)
                masses[cell + 1, k + b] += width / 2 * splines[b] * offset / spacing
    return masses


@kernel(inline="always")
def normal_edge(z: float) -> tuple[float, float, float]:
    """z, with the standard normal density there and the mass of the nearer tail."""
    density = math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
    return z, density, 0.5 * math.erfc(abs(z) / math.sqrt(2.0))


@kernel(fastmath={"contract", "arcp"})
def normal_moments(
    low: tuple[float, float, float], high: tuple[float, float, float], moments: Array
) -> None:
    """Fill `moments` with M_n = E[sⁿ; a < Z < b] for a standard normal Z with density φ.

    `low` and `high` are the `normal_edge`s of a and b, and s = (Z − m)/h, where m is the interval's
    midpoint and h its half-width. Integration by parts gives

        h M_{n+1} = n M_{n−1} / h − m M_n − [φ(b) − (−1)ⁿ φ(a)].

    Narrow intervals use Gauss-Legendre quadrature instead.
    """
    middle, half = (high[0] + low[0]) / 2, (high[0] - low[0]) / 2
    if half < NARROW:
        for power in range(ORDER):
            moments[power] = 0.0
        for node in range(ORDER):
            z = middle + half * _NODES[node]
            term = _WEIGHTS[node] * half * math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
            for power in range(ORDER):
                moments[power] += term
                term *= _NODES[node]
        return
    straddles = low[0] < 0 < high[0]
    moments[0] = 1 - low[2] - high[2] if straddles else abs(high[2] - low[2])
    before, sign = 0.0, 1.0
    for n in range(DEGREE):  # Integration by parts.
        edges = high[1] - sign * low[1]
        moments[n + 1] = (n * before / half - middle * moments[n] - edges) / half
        before, sign = moments[n], -sign


@kernel(fastmath={"contract", "reassoc"})
def _smoothed(knots: Array, polynomials: Array, means: Array, deviations: Array) -> Array:
    design = np.zeros((len(means), len(polynomials) + DEGREE))
    moments = np.empty(ORDER)
    for point in range(len(means)):
        mean, deviation = means[point], deviations[point]
        first = interval_of(knots, mean - REACH * deviation)
        low = normal_edge((knots[first] - mean) / deviation)
        for k in range(first, len(polynomials)):
            high = normal_edge((knots[k + 1] - mean) / deviation)
            if low[0] > REACH or high[0] < -REACH:
                break
            normal_moments(low, high, moments)
            for b in range(ORDER):
                total = 0.0
                for power in range(ORDER):
                    total += polynomials[k, b, power] * moments[power]
                design[point, k + b] += total
            low = high
    return design
