"""The warnings that go with an estimate."""

from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.inference import Z_95
from crisislab.core.scenario import Scenario

from .analysis import Analysis
from .plan import Plan
from .ranges import ASSUMED_ERROR
from .trials import Best

LEAST_INDEPENDENCE = 0.01
"""A parameter is weakly identified if the others can mimic all but this share of its effect."""
BETTER = 0.01
"""A near-best fit is reported if it beats the estimate's objective by this share of its room."""
SIGNIFICANCE = 0.05
LARGEST_ERROR_RATIO = 1.5
"""A larger ratio of simulated to usual standard errors is too large to be sampling noise."""


def diagnose(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    """What a user should know before relying on the estimate."""
    if not analysis.converged:
        yield "The local search did not converge. Estimate again from the fitted scenario."
    near = analysis.near
    if best.objective - near.lowest > BETTER * (near.limit - best.objective):
        yield (
            f"A point tried for the ranges fits better, with an objective of {near.lowest:.4g}. "
            "Try the global search, or another start."
        )
    yield from _missed(plan, best, analysis)
    for key, side in zip(plan.keys, plan.box.sides(best.point), strict=True):
        if side:
            unsound = ", and the usual standard errors do not hold" if analysis.j else ""
            end = "upper" if side > 0 else "lower"
            yield f"{key} is at its {end} bound: the best fit may lie beyond it{unsound}."
    if analysis.at_edge:
        yield "The estimate is next to values for which the model has no solution" + (
            ", or none that is exact." if analysis.near.checked else "."
        )
    yield from _understated_errors(analysis, plan.weights)
    if plan.section.curves:
        yield "A day's curves identify the parameters only weakly: read their near-best ranges."
    else:
        yield from _weak_identification(plan, best, analysis)
    if (j := analysis.calibrated or analysis.model_j or analysis.j) and j.p_value < SIGNIFICANCE:
        yield f"The J test rejects the model at the {SIGNIFICANCE:.0%} level."


def unsolved(fitted: Scenario, monitor: Monitor) -> Iterator[str]:
    """Warn if a headline table has no solution: the search solved only the targets' tables."""
    job = Job(fitted, monitor.without_partials())
    try:
        for name in fitted.declaration.headlines:
            job.table(name)
    except NoSolutionError as error:
        yield f"The rest of the fitted scenario has no solution. {error}"


def _missed(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    noise = analysis.other_seeds.std(axis=0) if len(analysis.other_seeds) else 0.0
    missed = plan.missed(best.cells, noise)
    if plan.is_exact and missed.any():
        cells = ", ".join(np.array(plan.targets.cells)[missed])
        yield (
            f"No values within the bounds were found to match {cells}. The estimates come closest."
        )


def _understated_errors(analysis: Analysis, weights: str) -> Iterator[str]:
    """Warn if the median over parameters of se_model / se exceeds `LARGEST_ERROR_RATIO`."""
    usual, simulated = analysis.standard_errors, analysis.model_errors
    if usual is None or simulated is None or not (known := usual > 0).any():
        return
    if (ratio := float(np.median(simulated[known] / usual[known]))) > LARGEST_ERROR_RATIO:
        yield (
            f"Samples of this size, simulated from the fitted model, give standard errors about "
            f"{ratio:.1f} times the usual ones: the panel is too short to show how long its shocks "
            "last. Rely on the 95% interval, ± model (se_model) and the first p-value"
            + ("." if weights == "model" else ', and try weights = "model".')
        )


def _weak_identification(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    """Warn of each parameter that is not identified, or only weakly.

    A parameter is not identified if its column of the Jacobian is zero or a combination of the
    other columns. It is weakly identified if 1.96 standard errors exceed its scale, or if its
    independence is below `LEAST_INDEPENDENCE`. With no covariance, the standard error of parameter
    i is replaced by √Σ_j (Λ_ij × `ASSUMED_ERROR` × |target_j|)², where Λ is the sensitivity matrix.
    """
    sensitivity = analysis.identification.sensitivity
    spread, cause = analysis.standard_errors, "its 95% confidence interval extends"
    if analysis.calibrated:
        spread = analysis.calibrated.margins / Z_95
    if spread is None:
        spread = np.linalg.norm(sensitivity * ASSUMED_ERROR * plan.sizes, axis=1)
        cause = f"errors of {ASSUMED_ERROR:.0%} in the targets could move it"
    sizes = plan.box.sizes(best.point)
    for index, key in enumerate(plan.keys):
        if not analysis.slopes[:, index].any():
            yield f"{key} is not identified: it affects no target."
        elif np.isnan(spread[index]):
            yield f"{key} is not identified: other parameters can fully offset its effect."
        elif Z_95 * spread[index] > sizes[index]:
            yield f"{key} is weakly identified: {cause} {Z_95 * spread[index]:.2g} either way."
        elif analysis.identification.independence[index] < LEAST_INDEPENDENCE:
            yield (
                f"{key} is weakly identified: other parameters can almost fully offset its effect."
            )
