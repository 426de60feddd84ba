"""One scenario's model, step by step: the solution, the panel, and prices on the panel's grid.

Each function here takes a job, and is meant for `job.once`.
"""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.numerics.arrays import Array

from .capital_structure.mesh import Points
from .capital_structure.policies import Solution, solve_policies
from .economy import solve_economy
from .firm import Firm, read_firm
from .pricing.credit import Credit, Measure
from .sample.grid import Grid
from .sample.history import draw_history
from .sample.panel import Design, Panel, simulate
from .sample.variables import Prices


def unlevered(job: Job) -> Firm:
    return read_firm(job.values, solve_economy(job.values))


def solution(job: Job) -> Solution:
    return solve_policies(job.once(unlevered))


def grid(job: Job) -> Grid:
    claims = job.once(solution).claims
    return Grid.between(claims.thresholds, claims.firm.volatility)


def design(job: Job) -> Design:
    claims = job.once(solution).claims
    job.report(0.0, "Simulating")
    firms, seed = job.values.integer("simulation.firms"), job.values.integer("simulation.seed")
    return Design(claims, job.once(grid), draw_history(job.values), firms, seed)


def panel(job: Job) -> Panel:
    return simulate(job.once(design), lambda done: job.report(done, "Simulating"))


def prices(job: Job) -> Prices:
    return reprice(job, job, job.once(unlevered))


def reprice(baseline: Job, world: Job, firm: Firm) -> Prices:
    """Credit in `firm`'s world, on the baseline's policies, assets and face values."""
    credit = Credit(baseline.once(solution).claims, firm)
    if world.values.switch("credit.constant_lgd"):
        loss = boundary_loss(credit, baseline.once(panel).whole.by_issue_and_state, "actual", [1])
        credit = replace(credit, flat_loss=float(loss[0]))
    return Prices(credit, baseline.once(grid))


def boundary_loss(credit: Credit, shares: Array, measure: Measure, months: list[int]) -> Array:
    """The loss given default in each month, for a firm that stands at its default threshold
    today. It is averaged with `shares`, whose last axes are the state of issue and the state."""
    losses = credit.loss_rate(measure, Points.each_state(credit.claims.thresholds.default), months)
    weights = shares[..., None]
    return np.where(weights > 0, weights * losses, 0.0).sum(axis=(-3, -2))
