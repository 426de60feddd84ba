"""The warnings that go with an estimate."""

from collections.abc import Iterator

import numpy as np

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


def cautions(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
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
    yield from _weak(plan, best, analysis)
    if analysis.j and analysis.j.p_value < REJECTION:
        yield f"The J test rejects the model at the {REJECTION:.0%} level."


def _missed(plan: Plan, best: Best, analysis: Analysis) -> Iterator[str]:
    noise = analysis.other_seeds.std(axis=0) if len(analysis.other_seeds) else 0.0
    missed = abs(best.cells - plan.targets.values) > np.maximum(REACHED * plan.sizes, Z_95 * noise)
    if plan.is_exact and missed.any():
        cells = ", ".join(np.array(plan.targets.cells)[missed])
        yield f"No values were found within the bounds that meet {cells}. These come closest."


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
