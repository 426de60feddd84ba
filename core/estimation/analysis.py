"""Standard errors, J tests and identification at the estimate, once the search has ended."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.inference import (
    Calibrated,
    Identification,
    JTest,
    calibrate,
    identify,
    j_test,
    j_test_any_weights,
    standard_errors,
)
from crisislab.core.numerics.least_squares import jacobian
from crisislab.core.numerics.noisy_least_squares import NOISY_STEP
from crisislab.core.numerics.secant_least_squares import EXACT_STEP

from .implied import gradients
from .moments import sample_covariance
from .plan import Plan
from .ranges import NearBest, near_best
from .search import FIRST_EDITION_STEP, PILOT_DRAWS, Found
from .trials import Best, Trials

DRAWS = range(1, 21)
"""Twenty other seeds measure the simulation's standard deviation to within about a sixth."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """The model's behaviour around the estimate."""

    converged: bool
    slopes: Array
    """The Jacobian G of the targeted cells, shape (cells, parameters)."""
    at_edge: bool
    """Whether a point beside the estimate has no solution, or is simulated where it is exact."""
    identification: Identification
    other_seeds: Array
    """The cells at the estimate under other seeds, shape (seeds, cells); none if not simulated."""
    covariance: Array | None
    """Ω, the covariance of the cells less the targets: the data's plus the simulation's."""
    standard_errors: Array | None
    model_errors: Array | None
    """Standard errors with the data's covariance taken from simulated samples of the same size."""
    j: JTest | None
    model_j: JTest | None
    calibrated: Calibrated | None
    """Intervals and a test that take their critical values from those samples too."""
    near: NearBest


def analyse(trials: Trials, best: Best, found: Found) -> Analysis:
    """Differentiate the cells at the best point, and compute standard errors and J tests.

    Both use Ω = Ω_data + Ω_simulation, where Ω_simulation is the sample covariance of the cells
    across other seeds. A simulation S times the size of the data has Ω_simulation = Ω_data / S,
    which gives the textbook factor 1 + 1/S. Measuring it directly needs no S, so it works for any
    cell of any model. `model_errors` and `model_j` replace Ω_data by the covariance across samples
    of the data's size, simulated at the estimate.
    """
    plan, root = trials.plan, trials.root
    draws: Sequence[int] = PILOT_DRAWS if plan.targets.covariance is None else DRAWS
    exact = trials.is_exact(best.point)
    noisy = found.simulated if exact is None else not exact
    small = FIRST_EDITION_STEP if trials.first_edition else EXACT_STEP
    draws, step = (draws, NOISY_STEP) if noisy else ((), small)
    samples = plan.section.samples if plan.data_size else 0
    trials.begin("Standard errors", 2 * len(best.point) + len(draws) + samples)
    slopes, at_edge = _jacobian(trials, best, step, exact=not noisy)
    others, like_data = trials.repeats(best.point, draws), trials.like_data(best.point)
    covariance = errors = model_errors = j = model_j = calibrated = None
    if plan.targets.covariance is not None:
        covariance = plan.targets.covariance + sample_covariance(others)
        errors = standard_errors(slopes, root, covariance)
        j = _j_test(plan, best, covariance, slopes)
    if len(like_data) > len(best.cells):
        simulated = sample_covariance(like_data) + sample_covariance(others)
        model_errors = standard_errors(slopes, root, simulated)
        with suppress(NoSolutionError):  # A cell that is not simulated makes it singular.
            model_j = j_test_any_weights(best.cells - plan.targets.values, simulated, slopes)
            calibrated = calibrate(
                best.cells - plan.targets.values,
                best.cells - like_data,
                sample_covariance(others),
                slopes,
                root,
            )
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
        calibrated,
        near_best(trials, best, slopes, simulated=noisy, gradients=gradients(plan, best.point)),
    )


def _jacobian(trials: Trials, best: Best, step: float, *, exact: bool) -> tuple[Array, bool]:
    """The cells' Jacobian, and whether any point in its finite differences had no solution."""
    probes: list[Array | None] = []

    def cells(points: Sequence[Array]) -> list[Array | None]:
        values = trials.exact_cells(points) if exact else trials.cells(points)
        probes.extend(values)
        return values

    slopes = jacobian(cells, best.point, best.cells, trials.plan.box, step, central=True)
    return slopes, any(each is None for each in probes)


def _j_test(plan: Plan, best: Best, covariance: Array, slopes: Array) -> JTest:
    errors = best.cells - plan.targets.values
    if plan.weights == "optimal":
        return j_test(errors, covariance, len(best.point))
    return j_test_any_weights(errors, covariance, slopes)
