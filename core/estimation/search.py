"""The search: differential evolution over the whole box, then least squares from its best point."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ..errors import NoSolutionError
from ..numerics.arrays import Array
from .least_squares import least_squares
from .trials import Trials, seed_keys

POPULATION = 5
"""Members for each parameter: few, as the global stage need only find the right valley."""
FEWEST_MEMBERS = 16
GENERATIONS = 10
LOCAL_STEPS = 40
EXPECTED_STEPS = 10
"""For the progress bar."""
PILOT_DRAWS = (1, 2, 3)
"""Other seeds, which show whether the cells are simulated and how noisy they are."""
REACHED = 1e-6
"""The relative error at which a target that is not simulated counts as met."""


@dataclass(frozen=True)
class Texture:
    """How smooth the cells are in the parameters."""

    step: float
    """Of finite differences, relative to the parameter."""
    tolerance: float


SMOOTH = Texture(step=1e-4, tolerance=1e-9)
SIMULATED = Texture(step=0.02, tolerance=1e-3)
"""Even with common random numbers a small change makes some simulated paths part ways, as when a
firm defaults on one and not on the other. Steps must be long enough to see past that."""


@dataclass(frozen=True, eq=False)
class Found:
    """How a search ended. Its point is the best of the trials."""

    texture: Texture
    converged: bool


def search(trials: Trials) -> Found:
    """Minimise the objective. Raises `NoSolutionError` if no point that was tried has a solution.

    The scenario's own values are improved on first: that gives a good fit early, and settles most
    problems with as many targets as parameters.
    """
    plan, found = trials.plan, None
    trials.begin("Starting", 1 + len(PILOT_DRAWS))
    if trials.residuals([plan.start])[0] is not None:
        noise = _noise(trials, plan.start)
        found = _local(trials, plan.start, SIMULATED if noise.any() else SMOOTH, "Local search")
        if plan.section.search == "local" or _is_met(trials, noise):
            return found
    before = trials.best
    if plan.section.search == "global" and (champion := _global(trials)) is not None:
        texture = SIMULATED if _noise(trials, champion).any() else SMOOTH
        second = _local(trials, champion, texture, "Refining")
        found = second if trials.best is not before else found
    if found is None:
        tried = f"any of {trials.count} points" if trials.count > 1 else "the starting point"
        fix = "Change the bounds" if trials.count > 1 else 'Use search = "global"'
        message = f"The model has no solution at {tried}. {trials.first_refusal} {fix}, or start"
        raise NoSolutionError("no-solution-found", f"{message} from values that have one.")
    return found


def _noise(trials: Trials, point: Array) -> Array:
    """A rough standard deviation of each cell across seeds; exactly zero if it is not simulated."""
    draws = (0, *PILOT_DRAWS) if seed_keys(trials.plan.scenario) else (0,)
    runs = np.array([cells for cells in trials.cells([point], draws) if cells is not None])
    return (runs - runs[0]).std(axis=0)


def _is_met(trials: Trials, noise: Array) -> bool:
    plan, best = trials.plan, trials.best
    close = np.maximum(REACHED * plan.sizes, noise)
    return (
        plan.is_exact and best is not None and all(abs(best.cells - plan.targets.values) <= close)
    )


def _local(trials: Trials, start: Array, texture: Texture, stage: str) -> Found:
    trials.begin(stage, EXPECTED_STEPS * (len(start) + 1))
    try:
        fit = least_squares(
            trials.residuals,
            start,
            trials.plan.box,
            step=texture.step,
            tolerance=texture.tolerance,
            most_steps=LOCAL_STEPS,
        )
    except NoSolutionError:  # A start on a bound has a solution, and no point beside it has.
        return Found(texture, converged=False)
    return Found(texture, fit.converged)


def _global(trials: Trials) -> Array | None:
    """The best member of the last generation, if any has a solution."""
    box, section = trials.plan.box, trials.plan.section
    popsize = max(POPULATION, -(-FEWEST_MEMBERS // len(box.lower)))
    members = popsize * len(box.lower)
    generations = max(section.evaluations // members, 1) if section.evaluations else GENERATIONS
    trials.begin("Global search", members * generations)

    def objectives(_function: Callable[[Array], float], points: Iterable[Array]) -> list[float]:
        inside = [np.clip(point, box.lower, box.upper) for point in points]
        return [np.inf if r is None else float(r @ r) for r in trials.residuals(inside)]

    with np.errstate(invalid="ignore", over="ignore"):  # The spread of infinite objectives.
        result = optimize.differential_evolution(
            np.sum,  # Never called: `workers` is given each generation whole.
            optimize.Bounds(box.lower, box.upper),
            maxiter=generations - 1,
            popsize=popsize,
            tol=0,
            polish=False,
            updating="deferred",
            workers=objectives,
            rng=np.random.default_rng(section.seed),
        )
    return np.clip(result.x, box.lower, box.upper) if np.isfinite(result.fun) else None
