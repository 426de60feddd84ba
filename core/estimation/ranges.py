"""The fits of an estimation that are nearly as good as its best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.near_best import Centre, extrapolate, walk

from .curve_targets import quote_counts
from .trials import Best, Trials

ASSUMED_ERROR = 0.01
"""Targets with no covariance are given this relative error where one is needed."""
QUOTE_ERROR = 0.01
"""One basis point, in percent: less than the bid-ask spread of any single-name CDS."""


@dataclass(frozen=True, eq=False)
class NearBest:
    """A set of fits. The range of any figure over them is that of its values at `points`."""

    points: Array
    """Shape (fits, parameters). The first is the estimate."""
    limit: float
    """The largest objective that counts as nearly as good."""
    checked: bool
    """Whether the model was run at each point. If not, they are extrapolated from slopes."""
    lowest: float
    """The lowest objective among them."""

    @property
    def low(self) -> Array:
        return self.points.min(axis=0)

    @property
    def high(self) -> Array:
        return self.points.max(axis=0)


def near_best(
    trials: Trials, best: Best, slopes: Array, *, simulated: bool, gradients: Array | None = None
) -> NearBest:
    """The fits that take each parameter furthest, and each figure whose gradient is given.

    `slopes` is the cells' Jacobian. Simulated cells are too rough to walk on, since noise alone can
    take the objective over the limit, so their fits are extrapolated.
    """
    plan, limit = trials.plan, _limit(trials, best)
    centre = Centre(best.point, trials.errors(best.cells), trials.root @ slopes)
    directions = np.eye(len(best.point))
    directions = directions if gradients is None else np.vstack((directions, gradients))
    if simulated or not plan.section.range_runs:
        points = extrapolate(centre, plan.box, limit, directions)
        return NearBest(points, limit, checked=False, lowest=best.objective)

    def residuals(points: Sequence[Array]) -> list[Array | None]:
        return [None if c is None else trials.errors(c) for c in trials.exact_cells(points)]

    trials.begin("Ranges", 2 * len(directions) * plan.section.range_runs)
    walk(residuals, centre, plan.box, limit, plan.section.range_runs, directions)
    near = [each for each in trials.exact_fits() if each.objective <= limit]
    points = np.array([best.point, *(each.point for each in near)])
    lowest = min((each.objective for each in near), default=best.objective)
    return NearBest(points, limit, checked=True, lowest=lowest)


def _limit(trials: Trials, best: Best) -> float:
    """Q + max([(1 + nearly)² − 1] Q, q), where Q is the best objective.

    The first term lets the weighted root-mean-square error grow by the share `nearly`. The second
    gives a perfect fit some room: q is 1 where the weights come from standard errors, and otherwise
    the mean cost of missing one target by `ASSUMED_ERROR`. For curves, the error may
    instead grow by `QUOTE_ERROR`.
    """
    plan, floor = trials.plan, 1.0
    if plan.section.curves and plan.weights == "equal":
        quotes = quote_counts(plan.targets).sum()
        error = np.sqrt(best.objective / quotes)
        return float(quotes * max((1 + plan.section.nearly) * error, error + QUOTE_ERROR) ** 2)
    if plan.weights in ("relative", "equal"):
        floor = float(np.sum((trials.root * ASSUMED_ERROR * plan.sizes) ** 2)) / len(plan.sizes)
    return best.objective + max(((1 + plan.section.nearly) ** 2 - 1) * best.objective, floor)
