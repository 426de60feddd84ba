"""Time stepping by the alternating-direction scheme of Hundsdorfer and Verwer.

With F the generator, A₁ and A₂ its parts along each axis and M = (1 − wΔt A₁)(1 − wΔt A₂), one
step from U is Y = U + M⁻¹ Δt F(U), then Y + M⁻¹ [U − Y + ½Δt (F(U) + F(Y))]. See in 't Hout and
Foulon (2010). Arrays have the shape (distance, variance), so inner loops run along the variance.
"""

import math
from collections.abc import Iterator

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.jit import kernel

from .grid import Generator

IMPLICIT_WEIGHT = 0.5 + math.sqrt(3) / 6
"""This w is stable at any step despite the mixed derivative, and damps the jump at the boundary."""
STEPS_AT_ONCE = 40
"""Steps are taken in batches to bound memory: all those of the finest grid would take 240 MB."""


def march(generator: Generator, times: Array) -> Iterator[Array]:
    """The default probability from each node by each of `times` after the first, which is zero.

    It solves u_t = F(u), with u = 1 on the boundary and u = 0 elsewhere at t = 0. The result comes
    in pieces of shape (some times, distance, variance), each overwritten by the next.
    """
    shape = generator.along_distance.shape[1:]
    history = np.empty((STEPS_AT_ONCE + 1, *shape))
    history[0] = 0.0
    history[0, 0] = 1.0
    work, small = np.zeros((5, *shape)), np.zeros((3, shape[1]))
    for first in range(0, len(times) - 1, STEPS_AT_ONCE):
        some = times[first : first + STEPS_AT_ONCE + 1]
        _march(generator, some, history, work, small)
        yield history[1 : len(some)]
        history[0] = history[len(some) - 1]


@kernel(fastmath=True)
def _march(generator: Generator, times: Array, history: Array, work: Array, small: Array) -> None:
    rate, change, guess, pivots, uppers = work[0], work[1], work[2], work[3], work[4]
    rows, columns = rate.shape
    for n in range(len(times) - 1):
        old, new, dt = history[n], history[n + 1], times[n + 1] - times[n]
        weight = IMPLICIT_WEIGHT * dt
        _factor(generator, weight, pivots, uppers, small)
        _apply(generator, old, rate, small[2])
        for i in range(rows):
            for j in range(columns):
                change[i, j] = dt * rate[i, j]
        _solve(generator, weight, pivots, uppers, small, change)
        for i in range(rows):
            for j in range(columns):
                guess[i, j] = old[i, j] + change[i, j]
                rate[i, j] = 0.5 * dt * rate[i, j] - change[i, j]
        _apply(generator, guess, change, small[2])
        for i in range(rows):
            for j in range(columns):
                change[i, j] = 0.5 * dt * change[i, j] + rate[i, j]
        _solve(generator, weight, pivots, uppers, small, change)
        for i in range(rows):
            for j in range(columns):
                new[i, j] = guess[i, j] + change[i, j]


@kernel(fastmath=True)
def _apply(generator: Generator, u: Array, out: Array, slope: Array) -> None:
    """out = F(u); `slope` is scratch."""
    z, v, reach, dz, cross = generator
    rows, columns = u.shape
    last = columns - 1
    for i in range(1, rows):
        below, here, above, result = u[i - 1], u[i], u[min(i + 1, rows - 1)], out[i]
        lower, middle, upper = z[0, i], z[1, i], z[2, i]
        d0, d1, d2 = dz[0, i], dz[1, i], dz[2, i]
        for j in range(columns):
            slope[j] = d0 * below[j] + d1 * here[j] + d2 * above[j]
        for j in range(columns):
            result[j] = lower[j] * below[j] + (middle[j] + v[1, j]) * here[j] + upper[j] * above[j]
        for j in range(columns - 2):
            k = j + 1
            along = v[0, k] * here[j] + v[2, k] * here[j + 2]
            mixed = cross[0, k] * slope[j] + cross[1, k] * slope[k] + cross[2, k] * slope[j + 2]
            result[k] += along + mixed
        result[0] += v[2, 0] * here[1] + reach * here[2]
        result[last] += v[0, last] * here[last - 1]


@kernel(fastmath=True)
def _factor(
    generator: Generator, weight: float, pivots: Array, uppers: Array, small: Array
) -> None:
    """Eliminate below the diagonal: inverse pivots and scaled upper entries of 1 − wΔt A₁, and
    in the first two rows of `small` those of 1 − wΔt A₂, which is the same at every distance."""
    z, v, reach = generator.along_distance, generator.along_variance, generator.reach
    rows, columns = pivots.shape
    for i in range(rows - 1):
        lower, middle, upper = z[0, i + 1], z[1, i + 1], z[2, i + 1]
        before, pivot, scaled = uppers[i], pivots[i + 1], uppers[i + 1]
        for j in range(columns):
            pivot[j] = 1 / (1 - weight * (middle[j] + lower[j] * before[j]))
        for j in range(columns):
            scaled[j] = weight * upper[j] * pivot[j]
    small[0, 0] = 1 / (1 - weight * v[1, 0])
    small[1, 0] = weight * v[2, 0] * small[0, 0]
    for j in range(1, columns):
        filled = v[0, 1] * weight * reach * small[0, 0] if j == 1 else 0.0
        small[0, j] = 1 / (1 - weight * (v[1, j] + v[0, j] * small[1, j - 1]))
        small[1, j] = weight * (v[2, j] + filled) * small[0, j]


@kernel(fastmath=True)
def _solve(
    generator: Generator, weight: float, pivots: Array, uppers: Array, small: Array, x: Array
) -> None:
    """x = M⁻¹ x, in place. Its first row, on the boundary, is zero."""
    z, v, reach = generator.along_distance, generator.along_variance, generator.reach
    rows, columns = x.shape
    for i in range(rows - 1):
        before, here, lower, pivot = x[i], x[i + 1], z[0, i + 1], pivots[i + 1]
        for j in range(columns):
            here[j] = (here[j] + weight * lower[j] * before[j]) * pivot[j]
    for i in range(rows - 2, 0, -1):
        here, after, scaled = x[i], x[i + 1], uppers[i]
        for j in range(columns):
            here[j] += scaled[j] * after[j]
    # The distance runs innermost here, so that no operation waits for the one before it.
    for i in range(rows):
        x[i, 0] *= small[0, 0]
    for j in range(columns - 1):
        inverse, carried = small[0, j + 1], weight * v[0, j + 1] * small[0, j + 1]
        for i in range(rows):
            x[i, j + 1] = inverse * x[i, j + 1] + carried * x[i, j]
    for j in range(columns - 2, -1, -1):
        carried = small[1, j]
        for i in range(rows):
            x[i, j] += carried * x[i, j + 1]
    for i in range(rows):
        x[i, 0] += weight * reach * small[0, 0] * x[i, 2]
