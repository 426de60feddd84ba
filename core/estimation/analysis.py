"""What can be said of an estimate once the search has ended."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array
from .inference import Identification, JTest, identify, j_test, j_test_any_weights, standard_errors
from .least_squares import jacobian
from .search import SIMULATED, Found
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
    j: JTest | None


def analyse(trials: Trials, best: Best, found: Found) -> Analysis:
    """Differentiate the cells at the best point, and measure the noise of their simulation.

    A simulation S times the size of the data has 1/S of its variance, which gives the textbook
    factor 1 + 1/S. Measuring the variance needs no S, and so serves any cell of any model.
    """
    plan, root = trials.plan, trials.plan.root()
    draws = DRAWS if found.texture is SIMULATED else ()
    trials.begin("Standard errors", 2 * len(best.point) + len(draws))
    probes: list[Array | None] = []

    def cells(points: Sequence[Array]) -> list[Array | None]:
        values = trials.cells(points)
        probes.extend(values)
        return values

    slopes = jacobian(cells, best.point, best.cells, plan.box, found.texture.step, central=True)
    solved = [each for each in trials.cells([best.point], draws) if each is not None]
    others = np.array(solved).reshape(len(solved), len(best.cells))
    covariance, errors, j = plan.targets.covariance, None, None
    if covariance is not None:
        if len(others) > 1:
            covariance = covariance + np.cov(others, rowvar=False)
        errors, gaps = standard_errors(slopes, root, covariance), best.cells - plan.targets.values
        if plan.weights == "optimal":
            j = j_test(gaps, covariance, len(best.point))
        else:
            j = j_test_any_weights(gaps, covariance, slopes)
    at_edge = any(each is None for each in probes)
    identification = identify(slopes, root)
    return Analysis(found.converged, slopes, at_edge, identification, others, covariance, errors, j)
