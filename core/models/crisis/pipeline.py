"""The crisis model, step by step. Read this page first.

Time is in months, and a Markov state (boom, recession, crisis) drives everything.

1. `unlevered`: price consumption risk, and describe a firm's earnings in each state.
2. `solution`: find when the firm defaults, when it issues debt and how much, with the values of
   its debt and equity.
3. `grid`: a firm is then described by its coverage κ (earnings over coupon), the state, and the
   state of its latest issue. Lay a grid over those.
4. `sample`: find how often firms are at each point of the grid, from their exact `distribution`
   or from a simulated `panel`.
5. `prices`: compute leverage, CDS rates and implied volatilities at each point.

A table in `outputs` is the average of step 5 under the weights of step 4. Each step takes a job;
call it through `job.once`, so that tables share it. Equation numbers in this package are those of
the 2020 working paper of Kuehn, Schreindorfer and Schulz.
"""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from .capital_structure.mesh import Points
from .capital_structure.policies import Solution, solve_policies
from .economy import solve_economy
from .firm import Firm, read_firm
from .pricing.credit import Credit, Measure
from .pricing.paper_grid import PaperGridCredit
from .sample.accuracy import obstacle
from .sample.densities import Densities
from .sample.distribution import Distribution, stationary_firms
from .sample.grid import Grid
from .sample.history import draw_history
from .sample.market import return_moments
from .sample.panel import Design, Panel, simulate
from .sample.postwar import sample_chain
from .sample.sample import Sample
from .sample.variables import Prices

RECURSIONS = {"exact": Credit, "paper-grid": PaperGridCredit}


def unlevered(job: Job) -> Firm:
    """The pricing kernel, and the earnings, taxes and bankruptcy costs of a firm with no debt."""
    return read_firm(job.values, solve_economy(job.values))


def solution(job: Job) -> Solution:
    """The optimal default, target and issuance thresholds, with the values of debt and equity."""
    # Another path to the same thresholds ends a millionth away, which would move some simulated
    # firm's issue by a month. So the panel keeps to one path, and a stored seed to its numbers.
    return solve_policies(
        job.once(unlevered), coarse_first=job.values["simulation.method"] != "panel"
    )


def grid(job: Job) -> Grid:
    """Points of log coverage between the default and issuance thresholds of each state."""
    claims = job.once(solution).claims
    return Grid.between(claims.thresholds, claims.firm.volatility)


def why_simulated(job: Job) -> str | None:
    """None if the sample comes from the distribution; otherwise any reason that a reader needs."""
    if job.values["simulation.method"] == "panel":
        return ""
    return obstacle(job.values, job.once(unlevered))


def distribution(job: Job) -> Distribution:
    """The density of the sample's firm-months, from the forward equation."""
    firm = job.once(unlevered)
    return stationary_firms(
        firm, sample_chain(job.values), Densities(job.once(grid), firm.volatility)
    )


def design(job: Job) -> Design:
    """What the simulation needs: the policy, a history of the economy, and the number of firms."""
    claims = job.once(solution).claims
    job.report(0.0, "Simulating")
    firms, seed = job.values.integer("simulation.firms"), job.values.integer("simulation.seed")
    return Design(claims, job.once(grid), draw_history(job.values), firms, seed)


def panel(job: Job) -> Panel:
    """The share of simulated firm-months at each point of the grid, in batches."""
    return simulate(job.once(design), lambda done: job.report(done, "Simulating"))


def sample(job: Job) -> Sample:
    """The share of the sample's firm-months at each point of the grid."""
    if job.once(why_simulated) is not None:
        return job.once(panel)
    found = job.once(distribution)
    return Sample.exact(found.space.cross_section(found.firms))


def returns(job: Job) -> Array:
    """The mean and mean square of firms' excess returns, and the market's mean square, by batch."""
    if job.once(why_simulated) is not None:
        return job.once(panel).returns
    claims, firms = job.once(solution).claims, job.values.integer("simulation.firms")
    return return_moments(claims, sample_chain(job.values), job.once(distribution), firms)[None]


def prices(job: Job) -> Prices:
    """Leverage, CDS rates, default probabilities and implied volatilities on the grid."""
    return _reprice(job, job, job.once(unlevered))


def with_policies_fixed(baseline: Job, changed: Job) -> Prices:
    """Prices in the economy `changed`, for the baseline's firms and long-run means."""
    chain, economy = baseline.once(unlevered).economy.chain, solve_economy(changed.values)
    if economy.chain.states != chain.states:
        message = 'The baseline\'s policies need its states, in its order: use "optimal".'
        raise NoSolutionError("other-states", message)
    return _reprice(baseline, changed, read_firm(changed.values, economy, centre=chain))


def _reprice(baseline: Job, changed: Job, firm: Firm) -> Prices:
    """Prices for firms that keep the baseline's policy, asset values and face values, while their
    earnings, discounting and bankruptcy costs are those of `firm` in the scenario `changed`."""
    recursion = RECURSIONS[changed.values.text("credit.recursion")]
    credit = recursion(baseline.once(solution).claims, firm)
    if changed.values.switch("credit.constant_lgd"):
        loss = boundary_loss(credit, baseline.once(sample).whole.by_issue_and_state, "actual", [1])
        credit = replace(credit, flat_loss=float(loss[0]))
    return Prices(
        credit, baseline.once(grid), sparse=baseline.values["simulation.method"] != "panel"
    )


def boundary_loss(credit: Credit, shares: Array, measure: Measure, months: list[int]) -> Array:
    """The loss given default in each month, for a firm that stands at its default threshold
    today. It is averaged with `shares`, whose last axes are the state of issue and the state."""
    losses = credit.loss_rate(measure, Points.each_state(credit.claims.thresholds.default), months)
    weights = shares[..., None]
    return np.where(weights > 0, weights * losses, 0.0).sum(axis=(-3, -2))
