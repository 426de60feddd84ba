"""The search: differential evolution over the whole box, then least squares from its best point."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.inference import optimal_root
from crisislab.core.numerics.least_squares import LocalFit, least_squares
from crisislab.core.numerics.noisy_least_squares import noisy_least_squares
from crisislab.core.numerics.secant_least_squares import secant_least_squares

from .moments import sample_covariance
from .trials import Trials

POPULATION = 5
"""The population has this many members per parameter. A few are enough, since the global search
only has to find the right region.
"""
FEWEST_MEMBERS = 16
GENERATIONS = 10
EXPECTED_ROUNDS = 7
"""The progress bar assumes that a local search takes this many rounds."""
PILOT_DRAWS = (1, 2, 3)
"""Runs on these other seeds show how noisy the cells are, unless their tables call them exact."""
CLOSE_ENOUGH = 0.05
"""A search on simulated cells stops once its errors are this small a share of their noise."""
FIRST_EDITION_STEP = 1e-4
"""The relative step of the differences that a checkpoint of the first edition holds."""


@dataclass(frozen=True, eq=False)
class Found:
    """How a search ended. Its point is the best of the trials."""

    simulated: bool
    converged: bool


def search(trials: Trials) -> Found:
    """Minimise the objective. Raises `NoSolutionError` if no point that was tried has a solution.

    A local search from the scenario's own values comes first. It gives a good fit early, and solves
    most problems with as many targets as parameters.
    """
    plan, found = trials.plan, None
    if plan.weights == "model":
        trials.root = _model_root(trials)
    trials.begin("Starting", 1 + len(PILOT_DRAWS))
    if trials.residuals([plan.start])[0] is not None:
        noise = _noise(trials, plan.start)
        found = _local(trials, plan.start, noise, "Local search")
        if plan.section.search == "local" or _targets_matched(trials, noise):
            return found
    before = trials.best
    if plan.section.search == "global" and (champion := _global(trials)) is not None:
        second = _local(trials, champion, _noise(trials, champion), "Refining")
        found = second if trials.best is not before else found
    if found is None:
        tried = f"any of {trials.count} points" if trials.count > 1 else "the starting point"
        fix = "Change the bounds" if trials.count > 1 else 'Use search = "global"'
        message = f"The model has no solution at {tried}. {trials.first_refusal} {fix}, or start"
        raise NoSolutionError("no-solution-found", f"{message} from values that have a solution.")
    return found


def _model_root(trials: Trials) -> Array:
    """R with R'R = Ω⁻¹, where Ω is the covariance across samples simulated at the start.

    These are the optimal weights if the scenario's own values are the true ones.
    """
    trials.begin("Weights", trials.plan.section.samples)
    samples = trials.like_data(trials.plan.start)
    if len(samples) <= samples.shape[1]:
        message = f"Model weights need starting values that have a solution. {trials.first_refusal}"
        raise NoSolutionError("no-solution-at-start", message)
    return optimal_root(sample_covariance(samples))


def _noise(trials: Trials, point: Array) -> Array:
    """A rough standard deviation of each cell across seeds; exactly zero if it is not simulated."""
    draws = (0, *PILOT_DRAWS) if trials.plan.scenario.seeds and not trials.is_exact(point) else (0,)
    runs = trials.repeats(point, draws)
    return (runs - runs[0]).std(axis=0)


def _targets_matched(trials: Trials, noise: Array) -> bool:
    plan, best = trials.plan, trials.best
    return plan.is_exact and best is not None and not plan.missed(best.cells, noise).any()


def _local(trials: Trials, start: Array, noise: Array, stage: str) -> Found:
    """Search by the method that suits the cells at `start`.

    A model may be exact at some points and simulated at others. A search that is held up by points
    of the other kind, or ends on one, hands over to the other method.
    """
    trials.begin(stage, EXPECTED_ROUNDS * (2 * len(start) + 4))
    if not noise.any():
        before = trials.passed_over
        fit = _smooth(trials, start)
        if fit.converged or trials.passed_over == before:
            return Found(simulated=False, converged=fit.converged)
        start = fit.point
    enough = float(np.sum((trials.root * CLOSE_ENOUGH * noise) ** 2))
    fit = noisy_least_squares(trials.residuals, start, trials.plan.box, enough)
    if trials.is_exact(fit.point):
        return Found(simulated=False, converged=_smooth(trials, fit.point).converged)
    return Found(simulated=True, converged=fit.converged)


def _smooth(trials: Trials, start: Array) -> LocalFit:
    box = trials.plan.box
    if not trials.first_edition:
        return secant_least_squares(partial(trials.residuals, exact=True), start, box)
    try:
        return least_squares(trials.residuals, start, box, step=FIRST_EDITION_STEP, tolerance=1e-9)
    except NoSolutionError:  # The start is on a bound, and the point just inside has no solution.
        return LocalFit(start, np.empty(0), converged=False)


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
