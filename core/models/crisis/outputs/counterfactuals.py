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
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Table
from crisislab.core.spec.model import Policies
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..pricing.credit import MEASURES
from ..pricing.options import MONEYNESS
from ..sample.variables import Prices
from . import moments
from .common import YEARS, over_sample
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
    "Policies are fixed unless a heading says that firms adapt. Firms then keep the baseline's "
    "thresholds, firm-months, asset values, face values and long-run means, and only credit is "
    "priced again. Where firms adapt, the whole model is solved again."
)


class Outcome(NamedTuple):
    """One counterfactual's figures in percent, as stacks."""

    credit: Array
    spreads: Array
    resolved: Array
    smile: Array
    fallback: str = ""
    """Why it was simulated, if the scenario did not ask for that."""


def _credit(baseline: Job, prices: Prices) -> tuple[Array, Array]:
    sample, firm = baseline.once(pipeline.sample), prices.credit.firm
    shares = baseline.once(pipeline.unlevered).economy.chain.shares
    stacks = (
        sample.moments(prices.cds),
        sample.means(np.column_stack([prices.default_probability(m) for m in MEASURES])),
        moments.loss_rates(sample, prices),
        sample.known(moments.long_run_moments(shares, firm.bankruptcy_cost)),
        sample.known(moments.long_run_moments(shares, firm.volatility)),
    )
    return 100 * np.hstack(stacks), 100 * sample.means(prices.cds_curve)


def _optimal(job: Job) -> Outcome:
    prices = job.once(pipeline.prices)
    smile = 100 * job.once(pipeline.sample).means(with_skew(prices.smile))
    resolved = job.once(moments.sample_moments)[:, RESOLVED]
    return Outcome(*_credit(job, prices), resolved, smile, job.once(pipeline.why_simulated) or "")


def _fixed(baseline: Job, changed: Job) -> Outcome:
    credit, spreads = _credit(baseline, pipeline.with_policies_fixed(baseline, changed))
    resolved, smile = (
        np.full((len(credit), n), np.nan) for n in (len(RESOLVED_ROWS), len(MONEYNESS) + 1)
    )
    return Outcome(credit, spreads, resolved, smile)


def _outcomes(job: Job) -> ByCounterfactual[Outcome]:
    outcomes = across_counterfactuals(job, _optimal, _fixed)
    idle = idle_while_fixed(job, BEYOND_CREDIT)
    negative = tuple(
        f"{column.key}: some CDS rates are negative, as recoveries exceed face value."
        for column, outcome in outcomes.solved()
        if outcome.spreads[0].min() < 0
    )
    others = list(outcomes.solved())[1:]
    simulated = (f"{column.key}: {each.fallback}" for column, each in others if each.fallback)
    return replace(outcomes, warnings=(*outcomes.warnings, *idle, *negative, *simulated))


def mean_rate(baseline: Job, changed: Job, mode: Policies) -> Simulated:
    """The mean five-year CDS rate in a counterfactual, in percent."""
    if mode == "fixed":
        sample, prices = baseline, pipeline.with_policies_fixed(baseline, changed)
    else:
        sample, prices = changed, changed.once(pipeline.prices)
    stack = 100 * sample.once(pipeline.sample).moments(prices.cds)[:, 0]
    return Simulated.of(stack[0], stack[1:])


def counterfactuals(job: Job) -> Table:
    outcomes = job.once(_outcomes)
    rows, charts = CREDIT_ROWS, counterfactual_spreads(job).charts
    if any(each.enabled and each.policies == "optimal" for each in job.scenario.counterfactuals):
        rows, charts = (*rows, *RESOLVED_ROWS), (*charts, *counterfactual_skews(job).charts)
    stack = outcomes.stack(lambda each: np.hstack((each.credit, each.resolved)))[:, : len(rows)]
    names = tuple(column.label for column in outcomes.columns)
    heights = (bars("5-year CDS", 100 * stack[0, 0]),)
    table = Table(
        "Counterfactuals",
        rows,
        outcomes.columns,
        charts=(Chart("Mean 5-year CDS", "", "bp", heights, kind="bar", categories=names), *charts),
        notes=(FIXED_NOTE, "Earnings risk and any returns are monthly."),
        warnings=outcomes.warnings,
    )
    return over_sample(job, table, stack)


def counterfactual_spreads(job: Job) -> Table:
    outcomes = job.once(_outcomes)
    stack, columns = outcomes.stack(lambda outcome: outcome.spreads), outcomes.columns
    table = Table(
        "CDS rates in each counterfactual",
        maturity_rows(YEARS, PERCENT_AS_BP),
        columns,
        charts=(
            column_chart("Mean CDS by maturity", "Years", "bp", YEARS, columns, 100 * stack[0]),
        ),
        row_title="Maturity",
        notes=(FIXED_NOTE,),
        warnings=outcomes.warnings,
    )
    return over_sample(job, table, stack)


def counterfactual_skews(job: Job) -> Table:
    outcomes = job.once(_outcomes)
    note = "With policies fixed only credit is priced again, so such a column is blank."
    stack = outcomes.stack(lambda outcome: outcome.smile)
    table = smile_table("Implied volatility in each counterfactual", outcomes.columns, stack)
    return over_sample(job, replace(table, notes=(note,), warnings=outcomes.warnings), stack)
