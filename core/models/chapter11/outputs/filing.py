"""The voluntary firm at the moment of filing, and the moments of Table B.1 A."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.twostate.outputs import BY_STATE
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import DATA, MODEL, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT

from .common import firms_of
from .measures import APR_VIOLATION, priority_violation

ROWS = (
    Row("assets", "Assets / coupon", NUMBER, "Unlevered value at filing, V_B, per unit of coupon."),
    Row(
        "liquidation",
        "Liquidation boundary",
        PERCENT,
        "V_L as a share of V_B. At 100%, the firm is liquidated as soon as it files.",
    ),
    Row("equity", "Equity", PERCENT, "Equity at filing, as a share of V_B."),
    Row("debt", "Debt", PERCENT, "Debt at filing, as a share of V_B."),
    Row(
        "floor",
        "Debt if liquidated",
        PERCENT,
        "Creditors' proceeds from liquidation, as a share of V_B.",
    ),
    Row(
        "default_loss",
        "Default loss",
        PERCENT,
        "Present value at filing of distress and liquidation costs, as a share of V_B (B.6.3).",
    ),
    APR_VIOLATION.row,
    Row(
        "bond_recovery",
        "Bond recovery",
        PERCENT,
        "Debt at filing as a share of debt at issue, weighting states by their prices (B.6.1).",
    ),
    Row(
        "expected_loss",
        "Expected default loss (Q)",
        PERCENT,
        "Present value at issue of distress and liquidation costs, as a share of firm value.",
    ),
)
BY_KEY = {row.key: row for row in ROWS}


def filing(job: Job) -> Table:
    found = job.once(_figures)
    parts = ("equity", "debt", "default_loss")
    drawn = tuple(
        bars(column.label, (found[key][i] for key in parts)) for i, column in enumerate(BY_STATE)
    )
    names = tuple(BY_KEY[key].label for key in parts)
    return Table(
        "Claims at a voluntary filing",
        ROWS,
        BY_STATE,
        np.array([found[row.key] for row in ROWS]),
        (Chart("Claims at filing", "", "% of assets", drawn, kind="bar", categories=names),),
        notes=("Columns give the state at filing, or in the last two rows the state at issue.",),
    )


def moments(job: Job) -> Table:
    found, weights = job.once(_figures), firms_of(job).economy.weights
    lines = [
        (
            replace(BY_KEY[key], help=f"Averaged over the business cycle. {BY_KEY[key].help}"),
            found[key] @ weights,
        )
        for key in ("bond_recovery", "expected_loss")
    ]
    for key in ("apr_violation", "default_loss"):
        row = BY_KEY[key]
        for state, number in zip(STATES, found[key], strict=True):
            lines.append(
                (replace(row, key=f"{key}_{state}", label=f"{row.label}, {state}"), number)
            )
    rows, numbers = zip(*lines, strict=True)
    note = (
        "The violation of the absolute priority rule (APR) jumps to zero where shareholders prefer "
        "immediate liquidation, so there may be no parameters that match all of the data."
    )
    return Table("Moments of bankruptcy", rows, (MODEL, DATA), np.array(numbers), notes=(note,))


def _figures(job: Job) -> dict[str, Array]:
    """The values of `ROWS` in each state, for the voluntary firm at its optimal coupon c.

    With q_ij the price at issue in state i of 1 paid on filing in state j, bond recovery is c Σ_j
    q_ij D_B,j ÷ (D_i Σ_j q_ij), equation (B.6.1) of the paper. The expected loss, for which the
    paper gives no formula, is c Σ_j q_ij costs_j ÷ v_i.
    """
    firms = firms_of(job)
    policy, issue = firms.voluntary, firms.voluntary.optimum
    assets, depth, equity, debt, costs = np.array(policy.filings).T
    volatility = np.array([case.volatility for case in firms.proceedings()])
    prices = policy.default_prices(issue)
    return {
        "assets": assets,
        "liquidation": 100 * np.exp(-volatility * depth),
        "equity": 100 * equity / assets,
        "debt": 100 * debt / assets,
        "floor": 100 * policy.firm.recovery,
        "default_loss": 100 * costs / assets,
        "apr_violation": priority_violation(policy),
        "bond_recovery": 100 * issue.coupon * (prices @ debt) / (issue.debt * prices.sum(axis=1)),
        "expected_loss": 100 * issue.coupon * (prices @ costs) / issue.value,
    }
