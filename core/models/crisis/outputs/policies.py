"""The solution by state: firms' thresholds, and the economy that they face."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, Unit

from .. import pipeline
from ..capital_structure.mesh import Points
from ..economy import MONTHS
from ..firm import asset_multiples
from ..parameters import AVERAGE
from .common import policy_warnings, state_columns

MULTIPLE = Unit("", 2)
POLICY_ROWS = (
    Row(
        "default", "Default coverage", Unit("", 4), "κD: earnings over coupon at which it defaults."
    ),
    Row("target", "Target coverage", NUMBER, "κ̄: earnings over coupon just after an issue."),
    Row(
        "issuance", "Issuance coverage", NUMBER, "κI: earnings over coupon at which it issues more."
    ),
    Row("target_leverage", "Target leverage", PERCENT, "Debt over firm value just after an issue."),
    Row(
        "debt_gain",
        "Value added by debt",
        PERCENT,
        "At the target, as a share of unlevered assets.",
    ),
)
ECONOMY_ROWS = (
    Row("share", "Share of months, P", PERCENT, "The chain's long-run distribution."),
    Row("stay_p", "Persistence, P", PERCENT, "The probability of staying one more month."),
    Row("stay_q", "Persistence, Q", PERCENT, "The same under the risk-neutral measure."),
    Row("short_rate", "One-month rate", PERCENT, "Annual riskless rate, continuously compounded."),
    Row("rate_1y", "One-year rate", PERCENT, "Annual riskless rate, continuously compounded."),
    Row("wealth", "Wealth / consumption", MULTIPLE, "λc: wealth over monthly consumption."),
    Row(
        "assets", "Assets / earnings", MULTIPLE, "λa: unlevered, after tax, over monthly earnings."
    ),
    Row("earnings_drift", "Earnings drift", PERCENT, "μ: mean monthly growth of log earnings."),
    Row("systematic_vol", "Systematic vol", PERCENT, "σ: monthly volatility of the shared shock."),
    Row(
        "idiosyncratic_vol",
        "Idiosyncratic vol",
        PERCENT,
        "ζ: monthly volatility of a firm's own shock.",
    ),
    Row("bankruptcy_cost", "Bankruptcy cost", PERCENT, "ω: the share of assets lost in default."),
)


def policies(job: Job) -> Table:
    solution = job.once(pipeline.solution)
    claims, states = solution.claims, solution.claims.firm.states
    default, target, issuance = np.exp(claims.thresholds)
    equity = claims.per_coupon(claims.equity, Points.each_state(claims.thresholds.target))
    unlevered = claims.assets - claims.firm.terms.payout
    values = [
        default,
        np.where(solution.issues, target, np.nan),
        np.where(solution.refinances, issuance, np.nan),
        np.where(solution.issues, 100 * claims.book_debt / (claims.book_debt + equity), 0.0),
        100 * (claims.recapitalised / unlevered - 1),
    ]
    notes = tuple(
        f"In the {state} state firms {'never add to their debt' if issues else 'issue no debt'}: "
        "they do better to wait for another state."
        for state, issues, more in zip(states, solution.issues, solution.refinances, strict=True)
        if not more
    )
    return Table(
        "Optimal policies",
        POLICY_ROWS,
        state_columns(job),
        np.array(values),
        (_value_chart(job),),
        notes=notes,
        warnings=policy_warnings(job),
    )


def _value_chart(job: Job) -> Chart:
    """What the target maximises, from where it first turns positive."""
    claims = job.once(pipeline.solution).claims
    points = claims.mesh.refined(2)
    unlevered = (claims.assets - claims.firm.terms.payout)[points.state]
    added = 100 * claims.mesh.evaluate(claims.issue_gain, points) / unlevered
    lines = []
    for state, column in enumerate(state_columns(job)):
        shown = (points.state == state) & (added > -added.max())
        if shown.any():
            lines.append(series(column.label, points.x[shown], added[shown]))
    return Chart("Value added by an issue", "Log coverage after it", "% of assets", tuple(lines))


def economy(job: Job) -> Table:
    firm = job.once(pipeline.unlevered)
    prices, chain = firm.economy, firm.economy.chain
    yields = np.array([-100 * MONTHS * np.log(prices.bond(m)) / m for m in range(1, 121)])
    values = [
        *(
            100
            * np.array([chain.shares, chain.transition.diagonal(), prices.risk_neutral.diagonal()])
        ),
        yields[0],
        yields[MONTHS - 1],
        prices.wealth,
        asset_multiples(firm),
        *(100 * np.array([firm.drift, firm.systematic_vol, firm.idiosyncratic_vol])),
        100 * firm.bankruptcy_cost,
    ]
    years = np.arange(1, len(yields) + 1) / MONTHS
    chart = column_chart("Riskless yields", "Years", "Annual %", years, state_columns(job), yields)
    with_mean = np.column_stack((values, np.array(values) @ chain.shares))
    with_mean[0, -1] = np.nan
    mean = Column(AVERAGE, "Average", help="Under the chain's long-run distribution.")
    columns = (*state_columns(job), mean)
    note = "Interest rates are annual. Consumption, earnings, drift and volatilities are monthly."
    return Table("The economy", ECONOMY_ROWS, columns, with_mean, (chart,), notes=(note,))
