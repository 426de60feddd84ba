"""The scenario's counterfactuals side by side (Table 6), with policies fixed or optimal."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.counterfactuals import (
    ByCounterfactual,
    across_counterfactuals,
    idle_while_fixed,
)
from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..economy import solve_economy
from ..firm import read_firm
from ..pricing.credit import MEASURES
from ..pricing.options import MONEYNESS
from ..sample.variables import Prices
from . import moments
from .common import MATURITIES, YEARS, short_sample_warnings
from .skews import smile_table, with_skew

RISK = moments.mean_and_sd_rows(
    "risk", "Earnings risk", PERCENT, "total monthly volatility of earnings, over the long run."
)
CREDIT_ROWS = (*moments.CDS, *moments.DEFAULT, *moments.LOSS, *moments.COST, *RISK)
RESOLVED = [row not in moments.CDS for row in moments.MOMENT_ROWS]
RESOLVED_ROWS = tuple(row for row in moments.MOMENT_ROWS if row not in moments.CDS)
"""The rows that only a counterfactual with optimal policies has."""

BEYOND_CREDIT = (
    "deciles.",
    "simulation.",
    "firm.corporate_tax",
    "firm.equity_",
    "firm.interest_tax",
    "firm.debt_",
)
"""The starts of the keys that move nothing while policies, assets and face values are held."""
FIXED_NOTE = (
    "Fixed policies keep the baseline's thresholds, firm-months, asset values, face values and "
    "long-run means, and price only credit again. Optimal policies solve and simulate again."
)


class Outcome(NamedTuple):
    """One counterfactual's figures, in percent. Those of shape (rows, 2) have standard errors."""

    credit: Array
    spreads: Array
    resolved: Array
    smile: Array


def _credit(baseline: Job, prices: Prices) -> tuple[Array, Array]:
    panel, firm = baseline.once(pipeline.panel), prices.credit.firm
    shares = baseline.once(pipeline.unlevered).economy.chain.shares
    estimates = [
        *panel.moments(prices.cds),
        *(panel.moments(prices.default_probability(measure))[0] for measure in MEASURES),
        *moments.loss_estimates(panel, prices),
        *moments.long_run_moments(shares, firm.bankruptcy_cost),
        *moments.long_run_moments(shares, firm.volatility),
    ]
    rates = panel.whole.means(prices.credit.cds(prices.grid.points, MATURITIES))
    return 100 * np.array(estimates), 100 * rates


def _optimal(job: Job) -> Outcome:
    prices = job.once(pipeline.prices)
    smile = 100 * job.once(pipeline.panel).whole.means(prices.smile)
    return Outcome(*_credit(job, prices), job.once(moments.panel_moments)[RESOLVED], smile)


def _fixed(baseline: Job, changed: Job) -> Outcome:
    chain, economy = baseline.once(pipeline.unlevered).economy.chain, solve_economy(changed.values)
    if economy.chain.states != chain.states:
        message = 'The baseline\'s policies need its states, in its order: use "optimal".'
        raise NoSolutionError("other-states", message)
    prices = pipeline.reprice(baseline, changed, read_firm(changed.values, economy, centre=chain))
    blanks = np.full((len(RESOLVED_ROWS), 2), np.nan), np.full(len(MONEYNESS), np.nan)
    return Outcome(*_credit(baseline, prices), *blanks)


def _outcomes(job: Job) -> ByCounterfactual[Outcome]:
    outcomes = across_counterfactuals(job, _optimal, _fixed)
    idle = idle_while_fixed(job, BEYOND_CREDIT)
    negative = tuple(
        f"{column.key}: some CDS rates are negative, as recoveries exceed face value."
        for column, outcome in outcomes.solved()
        if outcome.spreads.min() < 0
    )
    return replace(outcomes, warnings=(*outcomes.warnings, *idle, *negative))


def counterfactuals(job: Job) -> Table:
    outcomes = job.once(_outcomes)
    rows, charts = CREDIT_ROWS, counterfactual_spreads(job).charts
    if any(each.enabled and each.policies == "optimal" for each in job.scenario.counterfactuals):
        rows, charts = (*rows, *RESOLVED_ROWS), (*charts, *counterfactual_skews(job).charts)
    figures = outcomes.values(lambda each: np.vstack((each.credit, each.resolved)).ravel())
    values, errors = figures[0::2][: len(rows)], figures[1::2][: len(rows)]
    names = tuple(column.key for column in outcomes.columns)
    heights = (bars("5-year CDS", 100 * values[0]),)
    return Table(
        "Counterfactuals",
        rows,
        outcomes.columns,
        values,
        (Chart("Mean 5-year CDS", "", "bp", heights, kind="bar", categories=names), *charts),
        notes=(FIXED_NOTE, "Earnings risk and any returns are monthly."),
        warnings=(*outcomes.warnings, *short_sample_warnings(job)),
        errors=errors,
    )


def counterfactual_spreads(job: Job) -> Table:
    outcomes = job.once(_outcomes)
    values = outcomes.values(lambda outcome: outcome.spreads)
    return Table(
        "CDS rates in each counterfactual",
        maturity_rows(YEARS, PERCENT_AS_BP),
        outcomes.columns,
        values,
        (
            column_chart(
                "Mean CDS by maturity", "Years", "bp", YEARS, outcomes.columns, 100 * values
            ),
        ),
        row_title="Maturity",
        notes=(FIXED_NOTE,),
        warnings=outcomes.warnings,
    )


def counterfactual_skews(job: Job) -> Table:
    outcomes = job.once(_outcomes)
    note = "With policies fixed only credit is priced again, so such a column is blank."
    smiles = outcomes.values(lambda outcome: with_skew(outcome.smile))
    title = "Implied volatility in each counterfactual"
    return replace(
        smile_table(title, outcomes.columns, smiles), notes=(note,), warnings=outcomes.warnings
    )
