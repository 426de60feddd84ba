"""The warnings that go with an estimate."""

from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import NoSolutionError
from crisislab.core.scenario import Scenario

from .analysis import Analysis
from .plan import Plan
from .search import REACHED
from .trials import Best

Z_95 = 1.96
LEAST_INDEPENDENCE = 0.01
"""Below it, the other parameters can mimic all but a hundredth of a parameter's effect."""
YARDSTICK = 0.01
"""With no covariance, identification is judged against errors of this share of each target."""
REJECTION = 0.05
UNDERSTATEMENT = 1.5
"""The ratio of the two kinds of standard error beyond which chance does not explain their gap."""


def diagnose(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    """What a user should know before relying on the estimate."""
    if not analysis.converged:
        yield "The local search had not settled. Estimate again from the fitted scenario."
    yield from _missed(plan, best, analysis)
    for key, side in zip(plan.keys, plan.box.sides(best.point), strict=True):
        if side:
            unsound = ", and the usual standard errors do not hold" if analysis.j else ""
            end = "upper" if side > 0 else "lower"
            yield f"{key} is at its {end} bound: the best fit may lie beyond{unsound}."
    if analysis.at_edge:
        yield "The estimate is next to values for which the model has no solution."
    yield from _understated(analysis, plan.weights)
    yield from _weak(plan, best, analysis)
    if (j := analysis.model_j or analysis.j) and j.p_value < REJECTION:
        yield f"The J test rejects the model at the {REJECTION:.0%} level."


def unsolved(fitted: Scenario, monitor: Monitor) -> Iterator[str]:
    """The search has solved only for the targets' tables, which may need less of the model."""
    job = Job(fitted, monitor.without_partials())
    try:
        for name in fitted.declaration.headlines:
            job.table(name)
    except NoSolutionError as error:
        yield f"The rest of the fitted scenario has no solution yet. {error}"


def _missed(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    noise = analysis.other_seeds.std(axis=0) if len(analysis.other_seeds) else 0.0
    missed = abs(best.cells - plan.targets.values) > np.maximum(REACHED * plan.sizes, noise)
    if plan.is_exact and missed.any():
        cells = ", ".join(np.array(plan.targets.cells)[missed])
        yield f"No values were found within the bounds that meet {cells}. These come closest."


def _understated(analysis: Analysis, weights: str) -> Iterator[str]:
    usual, simulated = analysis.standard_errors, analysis.model_errors
    if usual is None or simulated is None or not (known := usual > 0).any():
        return
    if (ratio := float(np.median(simulated[known] / usual[known]))) > UNDERSTATEMENT:
        yield (
            f"Samples like this one, simulated from the fitted model, give standard errors about "
            f"{ratio:.1f} times the usual ones: the panel is too short to show how long its shocks "
            "last. Prefer ± model (se_model) and its p-value of J"
            + ("." if weights == "model" else ', and try weights = "model".')
        )


def _weak(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    sensitivity = analysis.identification.sensitivity
    spread, cause = analysis.standard_errors, "its 95% interval reaches"
    if spread is None:
        spread = np.linalg.norm(sensitivity * YARDSTICK * plan.sizes, axis=1)
        cause = f"errors of {YARDSTICK:.0%} in the targets could move it"
    sizes = plan.box.sizes(best.point)
    for index, key in enumerate(plan.keys):
        if not analysis.slopes[:, index].any():
            yield f"{key} is not identified: it moves no target."
        elif np.isnan(spread[index]):
            yield f"{key} is not identified: other parameters can undo all that it does."
        elif Z_95 * spread[index] > sizes[index]:
            yield f"{key} is weakly identified: {cause} {Z_95 * spread[index]:.2g} either way."
        elif analysis.identification.independence[index] < LEAST_INDEPENDENCE:
            yield f"{key} is weakly identified: other parameters can undo nearly all that it does."
