"""Local least squares for smooth residuals that are costly to compute.

A Jacobian costs one run for each parameter, and a step costs one. So this trust-region search
corrects its Jacobian after each step by Broyden's formula, and takes differences again only when
the corrected one stops giving progress.
"""

from collections.abc import Sequence

import numpy as np
from scipy import optimize

from .arrays import Array
from .least_squares import Batch, Box, LocalFit, jacobian, value_at_start

EXACT_STEP = 1e-3
"""Exact cells jump by about 1e-6 where a mesh gains a knot. Over this relative step, such a jump
and the cells' curvature each spoil a slope by about 1e-3."""
LEAST_GAIN = 1e-5
"""The search has converged once fresh slopes promise less than this share of the sum of squares."""
SLOW_ROUND = 1e-3
"""It has also converged once a round of steps, none refused, gains less than this share."""
CORRECTION = 0.3
"""A step that leaves a curved valley is corrected by one of at most this share of its length."""
FLAT = 1e-2
"""If no step succeeds, the point is a minimum only if slopes promise less than `LEAST_GAIN` of the
sum over a step that is at least this share of the differences' own."""
SHORTEST = 1e-9
"""A step this short, relative to the parameters' scales, changes nothing that matters."""
NEAR_EDGE = 1e-5
"""A refused step this short shows that the point is at the edge of those with a solution."""
FIRST_RADIUS = 0.5
MOST_ROUNDS = 60
MOST_MISSES = 2
"""Differences are taken again after this many poor steps in a row."""


def secant_least_squares(residuals: Batch, start: Array, box: Box) -> LocalFit:
    """Minimise Σ r_i(x)² within the box by Levenberg-Marquardt steps with Broyden's updates.

    A step to a point with no solution shrinks the trust region. At the edge of such points the
    search holds the parameters that lead over it, and goes on with the others. It reports
    convergence only where fresh differences give next to no gain, and never because steps were
    refused. Raises `NoSolutionError` if there is no solution at `start`.
    """
    search = _Search(residuals, box, start, value_at_start(residuals, start))
    for _ in range(MOST_ROUNDS):
        if (converged := search.round()) is not None:
            return LocalFit(search.point, search.value, converged)
    return LocalFit(search.point, search.value, converged=False)


class _Search:
    def __init__(self, residuals: Batch, box: Box, point: Array, value: Array) -> None:
        self.residuals, self.box, self.point, self.value = residuals, box, point, value
        self.radius, self.refusals = FIRST_RADIUS, 0

    @property
    def total(self) -> float:
        return float(self.value @ self.value)

    def round(self) -> bool | None:
        """Take differences, then step while they serve. At the end, say whether it converged."""
        slopes, complete = self._slopes()
        move, gain = self._step(slopes, self.box, 1.0)
        if gain <= LEAST_GAIN * self.total or self._length(move) < SHORTEST:
            if self._length(move) >= SHORTEST:
                self._try(move)
            return complete
        before, refusals = self.total, self.refusals
        ended = self._first_step(slopes, self.box)
        if ended is None:
            self._further_steps(slopes)
            if self.total > (1 - SLOW_ROUND) * before and self.refusals == refusals:
                ended = True
        elif not ended:
            self.radius = FIRST_RADIUS
            self._first_step(slopes, self._without_blocked(slopes))
            ended = None if self.total < (1 - LEAST_GAIN) * before else False
        return ended and complete

    def _slopes(self) -> tuple[Array, bool]:
        """The Jacobian, and whether it lacks no column for want of a solution on both sides."""
        probes: list[Array | None] = []

        def recorded(points: Sequence[Array]) -> Sequence[Array | None]:
            values = self.residuals(points)
            probes.extend(values)
            return values

        slopes = jacobian(recorded, self.point, self.value, self.box, EXACT_STEP)
        return slopes, sum(each is not None for each in probes) == len(self.point)

    def _first_step(self, slopes: Array, box: Box) -> bool | None:
        """Shorten the step until one succeeds. If none does, say whether this is a minimum."""
        self.radius = max(self.radius, EXACT_STEP)
        while True:
            move, gain = self._step(slopes, box, self.radius)
            length, before = self._length(move), self.total
            if length < SHORTEST:
                return False
            move, change = self._corrected(move, slopes, box)
            self._resize(length, (before - self.total) / gain if gain > 0 else 0.0)
            if change is not None and self.total < before:
                slopes[:] = _broyden(slopes, move, change, self.box.sizes(self.point))
                return None
            if change is None and length < NEAR_EDGE:
                return False
            if change is not None and gain <= LEAST_GAIN * before:
                return length >= FLAT * EXACT_STEP

    def _further_steps(self, slopes: Array) -> None:
        """Step on corrected slopes. Their failures do not count against the trust region."""
        misses, trusted = 0, self.radius
        for _ in range(3 * len(self.point) + MOST_MISSES):
            move, gain = self._step(slopes, self.box, self.radius)
            length, before = self._length(move), self.total
            if misses == MOST_MISSES or gain <= LEAST_GAIN * before or length < SHORTEST:
                break
            move, change = self._corrected(move, slopes, self.box)
            if change is not None:
                slopes = _broyden(slopes, move, change, self.box.sizes(self.point))
            ratio = (before - self.total) / gain
            self._resize(length, ratio)
            misses, trusted = (0, self.radius) if ratio > 0.1 else (misses + 1, trusted)
        self.radius = trusted

    def _without_blocked(self, slopes: Array) -> Box:
        """The box, closed on each side where a short step downhill has no solution."""
        downhill = -np.sign(slopes.T @ self.value)
        moves = np.diag(downhill * EXACT_STEP * self.box.sizes(self.point))
        values = self.residuals(list(np.clip(self.point + moves, self.box.lower, self.box.upper)))
        blocked = downhill * [each is None for each in values]
        return Box(
            np.where(blocked < 0, self.point, self.box.lower),
            np.where(blocked > 0, self.point, self.box.upper),
        )

    def _corrected(self, move: Array, slopes: Array, box: Box) -> tuple[Array, Array | None]:
        """Try a move and, if it is worse, a second one from its end back to the valley's floor.

        Gives the whole move, and the change in the residuals if it has a solution.
        """
        point, value, reach = self.point, self.value, CORRECTION * self._length(move)
        change = self._try(move)
        if change is None or self.point is not point:
            return move, change
        sizes = self.box.sizes(point)
        end = np.clip(point + move, box.lower, box.upper)
        back = _bounded_step(slopes, value + change, end, box, sizes, reach)
        if np.sum((value + change + slopes @ back) ** 2) >= self.total:
            return move, change
        second = self._try(move + back)
        return (move, change) if second is None else (move + back, second)

    def _try(self, move: Array) -> Array | None:
        """The change in the residuals, if there is a solution. Moves there if that is better."""
        point = np.clip(self.point + move, self.box.lower, self.box.upper)
        (value,) = self.residuals([point])
        if value is None:
            self.refusals += 1
            return None
        change = value - self.value
        if value @ value < self.total:
            self.point, self.value = point, value
        return change

    def _resize(self, length: float, ratio: float) -> None:
        """Adapt the trust region to `ratio`, a step's gain over that which the slopes promised."""
        if ratio < 0.25:
            self.radius = length / 2
        elif ratio > 0.6:
            self.radius = min(max(self.radius, 2 * length), 1.0)

    def _length(self, move: Array) -> float:
        return float(np.linalg.norm(move / self.box.sizes(self.point)))

    def _step(self, slopes: Array, box: Box, radius: float) -> tuple[Array, float]:
        """The best move within the box and the radius, and the gain that the slopes promise."""
        move = _bounded_step(
            slopes, self.value, self.point, box, self.box.sizes(self.point), radius
        )
        return move, self.total - float(np.sum((self.value + slopes @ move) ** 2))


def _broyden(slopes: Array, move: Array, change: Array, sizes: Array) -> Array:
    """The Jacobian nearest to J that maps the move d to the change y in the residuals.

    It is J + (y − Jd) v' / v'd, where v_i = d_i / size_i².
    """
    weighted = move / sizes**2
    return slopes + np.outer(change - slopes @ move, weighted) / (weighted @ move)


def _bounded_step(
    slopes: Array, value: Array, point: Array, box: Box, sizes: Array, radius: float
) -> Array:
    """The move Sd within the box that minimises |r + JSd|² + λ²|d|², with about the least λ for
    which |d| ≤ `radius`. The diagonal matrix S holds the parameters' `sizes`."""
    lower, upper = (box.lower - point) / sizes, (box.upper - point) / sizes
    move, free = np.zeros(len(lower)), (lower < upper) & slopes.any(axis=0)
    if not free.any():
        return move
    slopes, count = (slopes * sizes)[:, free], int(free.sum())
    wanted, bounds = np.append(-value, np.zeros(count)), (lower[free], upper[free])

    def fits(log_damping: float) -> bool:
        system = np.vstack((slopes, np.linalg.norm(slopes) * 10**log_damping * np.eye(count)))
        move[free] = optimize.lsq_linear(system, wanted, bounds, method="bvls", tol=1e-14).x
        return bool(np.linalg.norm(move) <= radius)

    low, high = -7.0, 9.0
    if not fits(low):
        for _ in range(8):
            middle = (low + high) / 2
            low, high = (low, middle) if fits(middle) else (middle, high)
        fits(low)
    return sizes * move * min(1.0, radius / (float(np.linalg.norm(move)) or 1.0))
