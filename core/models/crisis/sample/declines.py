"""Blocks of 73 years in which consumption never declines by more than a bound, without simulation.

Declines are measured on quarterly means, so time runs in quarters. With monthly log growth g1, g2
and g3, the quarter's mean lies Z1 = g1 + ⅔g2 + ⅓g3 above the end of the last quarter, and its own
end Z2 = g1 + g2 + g3 above that. Given the three states, Z1 and Z2 are jointly normal.

One number carries the history: y, log consumption at the end of a quarter less the peak so far.

    y + Z1 > 0              a new peak:  y′ = Z2 − Z1
    −bound < y + Z1 ≤ 0     below it:    y′ = y + Z2
    otherwise               the block has declined too far

On an even grid of y this is a matrix over (state, y). Its powers give the probability of reaching
each point (forward) and of lasting from it (backward), and their products give expected counts.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.black import normal_cdf, normal_pdf
from crisislab.core.numerics.jit import kernel

from ..economy import Chain
from .history import BLOCK

QUARTERS = BLOCK // 3
MEAN_WEIGHTS = np.array([1, 2 / 3, 1 / 3])
"""The weight of each month's growth in Z1."""
SPACING = 0.95
"""The grid's step, over the lowest monthly volatility. Counts are then good to about 1e-4."""
REACH = 6.0
"""Standard deviations beyond which a normal tail is left out."""
MARGIN = 3.0
"""The grid extends by this many of the highest monthly volatility beyond the bound and the peak."""
FIRST_QUARTER = 10.0
"""A y so high that the quarter is sure to be a peak, as a block's first is."""
RAREST_SPELL = 1e-7
"""Crises longer than all but this share of them are left out."""


class Counts(NamedTuple):
    """Expected totals over a block, counting only blocks that stay within the bound."""

    blocks: Array
    """The probability of staying within it."""
    moves: Array
    """Moves from the row's state to the column's."""
    shocks: Array
    """The sum of the standardised consumption shocks in each state."""
    spells: Array
    """Crises that last 1, 2, … months, counting only their months within the block."""
    heads: Array
    """Blocks that continue an earlier crisis for 0, 1, … months."""
    tails: Array
    """Blocks that end with 1, 2, … months of crisis."""


def _steps(chain: Chain, bound: float) -> range:
    step, margin = SPACING * chain.volatility.min(), MARGIN * chain.volatility.max()
    low, high = min(chain.drift.min(), 0) - margin - bound, max(chain.drift.max(), 0) + margin
    return range(math.floor(low / step), math.ceil(high / step) + 1)


def grid_size(chain: Chain, bound: float) -> int:
    """The number of values of y, without making them."""
    steps = _steps(chain, bound)
    return steps.stop - steps.start + 1


class WithinBound:
    """Blocks whose log consumption never declines by more than `bound`."""

    def __init__(self, chain: Chain, bound: float) -> None:
        self._chain, count = chain, len(chain.states)
        y = np.append(
            SPACING * chain.volatility.min() * np.array(_steps(chain, bound)), FIRST_QUARTER
        )
        self._paths = paths = np.array(list(product(range(count), repeat=3)))
        self._kernels = _quarters(y, bound, chain.drift[paths], chain.volatility[paths])
        first, second, third = paths.T
        moves = chain.transition
        self._odds = moves[:, first] * moves[first, second] * moves[second, third]
        """The probability of each path of three states, given the state before."""
        self._size = len(y)
        quarter = self._quarter(np.ones(len(paths), bool))
        start = np.kron(np.eye(count), np.eye(len(y))[-1])
        self._forward, self._backward = _both_ways(quarter, start)

    @property
    def survival(self) -> Array:
        """The probability of staying within the bound, by the state before the block."""
        return self._forward[-1].sum(axis=1)

    @property
    def endings(self) -> Array:
        """The same, by the state before the block (rows) and its last state (columns)."""
        return self._forward[-1].reshape(len(self._odds), -1, self._size).sum(axis=2)

    def counts(self, starts: Array) -> Counts:
        """The totals, with these weights on the state before the block."""
        count, paths = len(starts), self._paths
        forward = starts @ self._forward
        meetings = (forward[:-1].T @ self._backward[1:]).reshape(count, self._size, count, -1)
        # By kernel, state before and path.
        by_last = self._kernels.reshape(3, -1, count, self._size**2).transpose(2, 0, 1, 3)
        pairs = meetings.transpose(2, 1, 3, 0).reshape(count, 1, self._size**2, count)
        totals = (by_last @ pairs).transpose(1, 3, 2, 0).reshape(3, count, -1) * self._odds
        in_state = np.eye(count)[paths.T]
        quarters, by_mean, by_end = totals.sum(axis=1)
        moves = totals[0] @ in_state[0] + sum(
            (in_state[month].T * quarters) @ in_state[month + 1] for month in (0, 1)
        )
        # A shock's mean is its volatility times the derivative with respect to its month's drift.
        slopes = sum((by_mean * MEAN_WEIGHTS[m] + by_end) @ in_state[m] for m in range(3))
        spells = self._spells(forward, (starts * self._chain.crises) @ self._forward[0])
        return Counts(starts @ self.survival, moves, self._chain.volatility * slopes, *spells)

    def _quarter(self, allowed: Array) -> Array:
        """The matrix from (state, y) to (state, y′), over the allowed paths."""
        count, size = len(self._odds), self._size
        odds = (self._odds * allowed).reshape(count, -1, count).transpose(2, 0, 1)
        kernels = self._kernels[0].reshape(-1, count, size**2).transpose(1, 0, 2)
        blocks = (odds @ kernels).reshape(count, count, size, size)
        return blocks.transpose(1, 2, 0, 3).reshape(count * size, -1)

    def _spells(self, forward: Array, carried: Array) -> tuple[Array, Array, Array]:
        """`Counts.spells`, `heads` and `tails`, from the expected number of windows of d months
        that are all crisis. A spell of L months holds L − d + 1 of them, so the spells are the
        windows' second difference."""
        crisis, backward = self._chain.crises[self._paths], self._backward
        inside = self._chain.crises.repeat(self._size)

        def during(months: slice) -> Array:
            return self._quarter(crisis[:, months].all(axis=1))

        # A window is the last 1 to 3 months of a quarter, whole quarters, and 0 to 2 months more.
        opening = [during(slice(3 - months, 3)) for months in (1, 2, 3)]
        closing = [during(slice(0, months)) for months in (1, 2)]
        onward = opening[2][np.ix_(inside, inside)]
        lasting = np.stack((backward[:-1], *(backward[1:] @ each.T for each in closing)))
        heads = np.zeros(BLOCK + 3)
        heads[:3] = lasting[:, 0] @ carried
        lasting = np.ascontiguousarray(lasting[..., inside])
        reached = np.stack([forward[:-1] @ each[:, inside] for each in opening])
        head = carried @ opening[2][:, inside]

        windows, tails = np.zeros((2, BLOCK + 6))
        windows[1] = np.vdot(forward[:-1] @ (closing[0] + during(slice(1, 2))), backward[1:])
        windows[2] = np.vdot(forward[:-1] @ closing[1], backward[1:])
        for whole in range(QUARTERS - 1):
            early, late = reached[:, :-1], lasting[:, whole + 1 :]
            found = early.reshape(3, -1) @ late.reshape(3, -1).T
            found[:, 0] += (last := reached[:, -1].sum(axis=1))
            month = 3 * whole
            for months in range(3):
                windows[month + months + 1 : month + months + 4] += found[months]
            tails[month + 1 : month + 4] = last
            heads[month + 3 : month + 6] = late[:, 0] @ head
            if found[0, 0] <= RAREST_SPELL * windows[1]:
                break
            reached, head = early @ onward, head @ onward
        # Longer windows than these have been counted only in part.
        windows[month + 4 :] = 0
        spells = np.diff(windows[1:], 2)[:BLOCK]
        spells[month + 1 :] = 0
        return spells, -np.diff(heads)[:BLOCK], -np.diff(tails[1:])[:BLOCK]


def _both_ways(quarter: Array, start: Array) -> tuple[Array, Array]:
    """start·Tᵗ, and T^(QUARTERS − t)·1, for t from 0 to `QUARTERS`, by repeated squaring."""
    size, count = len(quarter), len(start)
    forward, backward = np.empty(((QUARTERS + 1) * count, size)), np.empty((QUARTERS + 1, size))
    forward[:count], backward[0], done, power = start, 1.0, 1, quarter
    while True:
        more = min(done, QUARTERS + 1 - done)
        forward[done * count : (done + more) * count] = forward[: more * count] @ power
        backward[done : done + more] = backward[:more] @ power.T
        done += more
        if done > QUARTERS:
            return forward.reshape(-1, count, size), np.ascontiguousarray(backward[::-1])
        power = power @ power


@kernel
def _quarters(y: Array, bound: float, drifts: Array, volatilities: Array) -> Array:
    """For each path of three states, the probability of moving from y to y′, and its derivatives
    with respect to the means of Z1 and Z2; shape (3, paths, y, y′)."""
    kernels = np.zeros((3, len(drifts), len(y), len(y)))
    for path in range(len(drifts)):
        mean1 = mean2 = variance1 = variance2 = covariance = 0.0
        for month in range(3):
            weight, variance = MEAN_WEIGHTS[month], volatilities[path, month] ** 2
            mean1, mean2 = mean1 + weight * drifts[path, month], mean2 + drifts[path, month]
            variance1, variance2 = variance1 + weight**2 * variance, variance2 + variance
            covariance += weight * variance
        # Z1 given Z2 for a quarter below the peak, and given W = Z2 − Z1 for a new peak.
        sd2, sd_w = math.sqrt(variance2), math.sqrt(variance1 + variance2 - 2 * covariance)
        on_end, on_w = covariance / variance2, (covariance - variance1) / sd_w**2
        left = math.sqrt(variance1 - on_end * covariance)
        left_w = math.sqrt(variance1 - (on_w * sd_w) ** 2)
        w = (y - mean2 + mean1) / sd_w
        density_w = np.exp(-w * w / 2) / (math.sqrt(2 * math.pi) * sd_w)
        for row in range(len(y)):
            level, by_mean, by_end = (
                kernels[0, path, row],
                kernels[1, path, row],
                kernels[2, path, row],
            )
            for column in range(len(y) - 1):
                z = (y[column] - y[row] - mean2) / sd2
                centre = (y[row] + mean1 + on_end * z * sd2) / left
                if abs(z) < REACH and -bound / left - REACH < centre < REACH:
                    top, top_slope = _edge(-centre)
                    bottom, bottom_slope = _edge(-bound / left - centre)
                    density = normal_pdf(z) / sd2
                    slope = density * (bottom_slope - top_slope) / left
                    level[column], by_mean[column] = density * (top - bottom), slope
                    by_end[column] = level[column] * z / sd2 - on_end * slope
                centre = (y[row] + mean1 + on_w * w[column] * sd_w) / left_w
                if abs(w[column]) < REACH and centre > -REACH:
                    peak, slope = _edge(centre)
                    peak, slope = density_w[column] * peak, density_w[column] * slope / left_w
                    shift = peak * w[column] / sd_w - on_w * slope
                    level[column] += peak
                    by_mean[column] += slope - shift
                    by_end[column] += shift
            # Scaling a row to its exact total keeps the grid's error from compounding.
            total = level.sum()
            exact = normal_cdf((y[row] + mean1 + bound) / math.sqrt(variance1))
            scale = exact / total if total > 0 else 0.0
            for column in range(len(y)):
                level[column] *= scale
                by_mean[column] *= scale
                by_end[column] *= scale
    return kernels


@kernel(inline="always")
def _edge(z: float) -> tuple[float, float]:
    """The standard normal distribution function and density."""
    if abs(z) > REACH:
        return (1.0 if z > 0 else 0.0), 0.0
    return normal_cdf(z), normal_pdf(z)
