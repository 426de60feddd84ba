"""Local least squares within bounds, for functions that have no solution at some points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import optimize

from crisislab.core.errors import NoSolutionError

from .arrays import Array

Batch: TypeAlias = Callable[[Sequence[Array]], Sequence[Array | None]]
"""A function that returns a vector for each of several points, or `None` where there is no
solution. Taking points in batches lets the caller spread them over processes.
"""

SMOOTH_STEP = 1e-5
"""This relative step suits finite differences of a function accurate to about ten digits."""
BOUND_MARGIN = 1e-3
"""An estimate is at a bound if it is within this share of its scale (`Box.sizes`) from it."""
START_MARGIN = 1e-4
"""The trust region shrinks with the distance to a bound, so a search starts this far inside."""


@dataclass(frozen=True, eq=False)
class Box:
    """Finite bounds on each parameter."""

    lower: Array
    upper: Array

    @property
    def width(self) -> Array:
        return self.upper - self.lower

    def sizes(self, point: Array) -> Array:
        """Each parameter's scale: |value|, clipped to between 10% and 100% of the box's width."""
        return np.clip(np.abs(point), self.width / 10, self.width)

    def sides(self, point: Array) -> Array:
        """−1 for a parameter at its lower bound, 1 at its upper bound, else 0."""
        margin = BOUND_MARGIN * self.sizes(point)
        return 1.0 * (point >= self.upper - margin) - (point <= self.lower + margin)


@dataclass(frozen=True, eq=False)
class LocalFit:
    """The best point that a local search reached."""

    point: Array
    residuals: Array
    converged: bool
    """False if the search reached its limit on the number of steps, or its steps were refused."""


def one_by_one(function: Callable[[Array], Array]) -> Batch:
    """The `Batch` of a function of one point that raises `NoSolutionError` where it has none."""

    def attempt(point: Array) -> Array | None:
        try:
            value = function(point)
        except NoSolutionError:
            return None
        return value if np.isfinite(value).all() else None

    return lambda points: [attempt(point) for point in points]


def value_at_start(function: Batch, start: Array) -> Array:
    (value,) = function([start])
    if value is None:
        raise NoSolutionError("no-solution-at-start", "There is no solution at the starting point.")
    return value


def jacobian(
    function: Batch,
    point: Array,
    value: Array,
    box: Box,
    step: float = SMOOTH_STEP,
    *,
    central: bool = False,
) -> Array:
    """The Jacobian of f at x = `point`, where f(x) = `value`; shape (values, parameters).

    Column i is [f(x + h e_i) − f(x)] / h or, if `central`, [f(x + h e_i) − f(x − h e_i)] / 2h,
    where h is `step` times the parameter's scale. Next to a bound or a point with no solution, the
    difference is one-sided, on the other side. A parameter that can move neither way gets zeros.
    """
    moves = np.diag(step * box.sizes(point))

    def probe(indices: Sequence[int], sign: int) -> dict[int, Array]:
        moved = {i: point + sign * moves[i] for i in indices}
        inside = {i: p for i, p in moved.items() if box.lower[i] <= p[i] <= box.upper[i]}
        values = zip(inside, function(list(inside.values())), strict=True)
        return {i: each for i, each in values if each is not None}

    every = range(len(point))
    above = probe(every, 1)
    below = probe([i for i in every if central or i not in above], -1)
    spans = [max((i in above) + (i in below), 1) * moves[i, i] for i in every]
    return np.column_stack([(above.get(i, value) - below.get(i, value)) / spans[i] for i in every])


def least_squares(
    residuals: Batch,
    start: Array,
    box: Box,
    *,
    step: float = SMOOTH_STEP,
    tolerance: float = 1e-10,
    most_steps: int = 100,
) -> LocalFit:
    """Minimise Σ r_i(x)² over lower ≤ x ≤ upper by scipy's trust-region reflective method.

    A trial point with no solution shrinks the trust region. The search ends once a step changes the
    sum or the point by a relative amount below `tolerance`. For simulated residuals, use
    `noisy_least_squares`. Raises `NoSolutionError` if there is no solution at `start`.
    """
    margin = START_MARGIN * box.sizes(start)
    start = np.clip(start, box.lower + margin, box.upper - margin)
    first = value_at_start(residuals, start)
    known = {start.tobytes(): first}
    # scipy searches over z = origin + (x − start) / sizes. Its first trust region has the radius
    # |origin|, which is set to 1 so that the first step can be as long as the parameters' scale.
    sizes, origin = box.sizes(start), np.full(len(start), len(start) ** -0.5)

    def point_at(scaled: Array) -> Array:
        return np.clip(start + (scaled - origin) * sizes, box.lower, box.upper)

    def value_at(scaled: Array) -> Array:
        point = point_at(scaled)
        if point.tobytes() not in known:
            (value,) = residuals([point])
            known[point.tobytes()] = np.full(len(first), np.inf) if value is None else value
        return known[point.tobytes()]

    def slopes_at(scaled: Array) -> Array:
        return jacobian(residuals, point_at(scaled), value_at(scaled), box, step) * sizes

    bounds = tuple(origin + (end - start) / sizes for end in (box.lower, box.upper))
    with np.errstate(divide="ignore", invalid="ignore"):  # scipy warns if all slopes are zero.
        found = optimize.least_squares(
            value_at,
            origin,
            slopes_at,
            bounds,
            ftol=tolerance,
            xtol=tolerance,
            gtol=1e-14,
            max_nfev=most_steps,
        )
    # scipy also reports success once refusals have shrunk its trust region to nothing.
    stuck = len(known) > 1 and all(np.isinf(each).all() for each in list(known.values())[1:])
    return LocalFit(point_at(found.x), found.fun, converged=found.status > 0 and not stuck)
