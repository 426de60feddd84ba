"""Exact population moments, and the distribution behind them."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import MODEL, PAPER, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..capital_structure.mesh import Step
from ..economy import MONTHS
from ..pricing.credit import MEASURES
from ..sample.densities import Densities
from ..sample.distribution import stationary_firms
from ..sample.grid import CrossSection
from ..sample.postwar import population_chain
from . import moments
from .common import policy_warnings, state_columns

ROWS = (
    *moments.MOMENT_ROWS[:-1],
    *moments.MARKET_LEVERAGE,
    *moments.DEFAULT,
    *moments.DEFAULT_SD,
    Row("default_rate", "Annual default rate", PERCENT_AS_BP, "Defaults per year, per firm."),
    Row("issuance_rate", "Annual issuance rate", PERCENT, "Issues of debt per year, per firm."),
)
NOTE = (
    "These have no sampling error, and hold crises as often as the chain has them, whatever "
    "simulation.sample says. For the market's volatility, see the moments."
)
FLAT_LOSS = "The CDS rates are an exception here: their constant loss rate comes from the sample."
COVERAGE_BINS = 80


def population(job: Job) -> Table:
    prices, firm = job.once(pipeline.prices), job.once(pipeline.unlevered)
    space = Densities(prices.grid, firm.volatility, fineness=1)
    firms = space.cross_section(
        stationary_firms(firm, population_chain(firm.economy.chain), space).firms
    )
    mean_return, mean_square = firms.means(prices.return_moments)
    defaults = [prices.default_probability(measure) for measure in MEASURES]
    step, thresholds = Step(firm.actual, prices.grid.points), prices.grid.thresholds
    values = [
        *(firms.mean(prices.leverage), firms.sd(prices.leverage)),
        *(mean_return, np.sqrt(mean_square - mean_return**2)),
        *(
            moment(variable)
            for variable in (prices.cds, prices.iv, prices.skew, prices.market_leverage)
            for moment in (firms.mean, firms.sd)
        ),
        *map(firms.mean, defaults),
        *map(firms.sd, defaults),
        MONTHS * firms.mean(step.below(thresholds.default).sum(axis=1)),
        MONTHS * firms.mean(step.above(thresholds.issuance).sum(axis=1)),
    ]
    visited = zip(state_columns(job), firms.state_shares, strict=True)
    groups = {column.label: firms.given(i) for i, (column, share) in enumerate(visited) if share}
    return Table(
        "Exact population moments",
        ROWS,
        (MODEL, PAPER),
        100 * np.array(values),
        (moments.leverage_chart(groups, prices.leverage), _coverage_chart(groups)),
        notes=(NOTE, moments.PERIODS, *[FLAT_LOSS] * job.values.switch("credit.constant_lgd")),
        warnings=policy_warnings(job),
    )


def _coverage_chart(groups: dict[str, CrossSection]) -> Chart:
    lines = []
    for label, firms in groups.items():
        x = firms.grid.points.x
        edges = np.linspace(x.min(), x.max(), COVERAGE_BINS + 1)
        density = firms.shares_between(x, edges) / np.diff(edges)
        lines.append(series(label, (edges[1:] + edges[:-1]) / 2, density))
    return Chart("Distribution of coverage", "Log of earnings over coupon", "Density", tuple(lines))
