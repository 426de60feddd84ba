"""What can be said of an estimate once the search has ended."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.inference import (
    Identification,
    JTest,
    identify,
    j_test,
    j_test_any_weights,
    standard_errors,
)
from crisislab.core.numerics.least_squares import jacobian
from crisislab.core.numerics.noisy_least_squares import NOISY_STEP

from .plan import Plan
from .search import EXACT_STEP, PILOT_DRAWS, Found
from .trials import Best, Trials

DRAWS = range(1, 21)
"""Other seeds. Twenty give the simulation's standard deviation to about a sixth of itself."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """The model's behaviour around the estimate."""

    converged: bool
    slopes: Array
    """Of the cells, shape (cells, parameters)."""
    at_edge: bool
    """Whether a point beside the estimate has no solution."""
    identification: Identification
    other_seeds: Array
    """The cells at the estimate under other seeds, shape (seeds, cells); none if not simulated."""
    covariance: Array | None
    """Of the model's cells less the targets: that of the data plus that of the simulation."""
    standard_errors: Array | None
    model_errors: Array | None
    """Standard errors from the cells' spread over simulated samples the size of the data."""
    j: JTest | None
    model_j: JTest | None


def analyse(trials: Trials, best: Best, found: Found) -> Analysis:
    """Differentiate the cells at the best point, and measure the noise of their simulation.

    A simulation S times the size of the data has 1/S of its variance, which gives the textbook
    factor 1 + 1/S. Measuring the variance needs no S, and so serves any cell of any model.
    """
    plan, root = trials.plan, trials.root
    draws: Sequence[int] = PILOT_DRAWS if plan.targets.covariance is None else DRAWS
    draws, step = (draws, NOISY_STEP) if found.simulated else ((), EXACT_STEP)
    samples = plan.section.samples if plan.data_size else 0
    trials.begin("Standard errors", 2 * len(best.point) + len(draws) + samples)
    slopes, at_edge = _slopes(trials, best, step)
    others, like_data = trials.repeats(best.point, draws), trials.like_data(best.point)
    covariance = errors = model_errors = j = model_j = None
    if plan.targets.covariance is not None:
        covariance = plan.targets.covariance + _covariance(others)
        errors, j = standard_errors(slopes, root, covariance), _j(plan, best, covariance, slopes)
    if len(like_data) > len(best.cells):
        simulated = _covariance(like_data) + _covariance(others)
        model_errors = standard_errors(slopes, root, simulated)
        with suppress(NoSolutionError):  # A cell that is not simulated makes it singular.
            model_j = j_test_any_weights(best.cells - plan.targets.values, simulated, slopes)
    return Analysis(
        found.converged,
        slopes,
        at_edge,
        identify(slopes, root),
        others,
        covariance,
        errors,
        model_errors,
        j,
        model_j,
    )


def _slopes(trials: Trials, best: Best, step: float) -> tuple[Array, bool]:
    """The cells' Jacobian, and whether any of its probes had no solution."""
    probes: list[Array | None] = []

    def cells(points: Sequence[Array]) -> list[Array | None]:
        values = trials.cells(points)
        probes.extend(values)
        return values

    slopes = jacobian(cells, best.point, best.cells, trials.plan.box, step, central=True)
    return slopes, any(each is None for each in probes)


def _covariance(runs: Array) -> Array:
    count = runs.shape[1]
    return np.atleast_2d(np.cov(runs.T)) if len(runs) > 1 else np.zeros((count, count))


def _j(plan: Plan, best: Best, covariance: Array, slopes: Array) -> JTest:
    errors = best.cells - plan.targets.values
    if plan.weights == "optimal":
        return j_test(errors, covariance, len(best.point))
    return j_test_any_weights(errors, covariance, slopes)
