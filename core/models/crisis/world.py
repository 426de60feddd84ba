"""One scenario's model, step by step: the solution, the panel, and prices on the panel's grid.

Each function here takes a job, and is meant for `job.once`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...job import Job
from ...numerics.arrays import Array
from .claims import Claims
from .credit import BENCHMARK_MATURITY, Credit, Measure
from .economy import solve_economy
from .firm import Firm, read_firm
from .grid import Grid
from .mesh import Points
from .options import AT_THE_MONEY, SKEW_STRIKE, equity_smile
from .panel import Design, Panel, simulate
from .paths import draw_history
from .policies import Solution, solve_policies
from .returns import excess_return_moments


@dataclass(frozen=True)
class Prices:
    """Variables on the grid, as fractions, for a `CrossSection` to average."""

    credit: Credit
    grid: Grid

    @property
    def claims(self) -> Claims:
        return self.credit.claims

    @cached_property
    def share(self) -> Array:
        """Ex-dividend equity, per unit of coupon."""
        return self.claims.per_coupon(self.claims.equity, self.grid.points)

    @cached_property
    def leverage(self) -> Array:
        """Quasi-market: debt at its value when last issued."""
        book = self.claims.book_debt[:, None]
        return book / (book + self.share)

    @cached_property
    def market_leverage(self) -> Array:
        debt = self.claims.per_coupon(self.claims.debt, self.grid.points)
        return debt / (debt + self.share)

    @cached_property
    def cds(self) -> Array:
        """At five years."""
        return self.credit.cds(self.grid.points, [BENCHMARK_MATURITY])[..., 0]

    def default_probability(self, measure: Measure, months: int = BENCHMARK_MATURITY) -> Array:
        return self.credit.default_probability(measure, self.grid.points, [months])[:, 0]

    @cached_property
    def smile(self) -> Array:
        """Shape (points, moneyness)."""
        return self.grid.tabulate(lambda points: equity_smile(self.claims, points))

    @property
    def iv(self) -> Array:
        return self.smile[:, AT_THE_MONEY]

    @property
    def skew(self) -> Array:
        return self.smile[:, SKEW_STRIKE] - self.iv

    @cached_property
    def return_moments(self) -> Array:
        """Next month's E[R] and E[R²]; shape (points, 2)."""
        return self.grid.tabulate(lambda points: excess_return_moments(self.claims, points))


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
