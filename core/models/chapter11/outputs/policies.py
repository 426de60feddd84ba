"""Each firm's boundaries and its own optimal debt, with Figure 1.5."""

from functools import partial

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.twostate.outputs import BY_STATE
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, Series, series
from crisislab.core.results.tables import Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, Unit

from ..firms import Firms
from .common import FIRMS_NOTE, firms_of, negative_equity
from .measures import BEST, PLAIN, SWAP, VOLUNTARY, ComparedFirm

COMPARED_FIRMS = {"Plain": PLAIN, "Ch. 11": VOLUNTARY, "First best": BEST, "Swap": SWAP}
ROWS = (
    Row("boundary", "boundary", Unit("", 4), "Ratio of earnings to coupon at default or filing"),
    Row(
        "coupon",
        "coupon",
        Unit("", 4),
        "The coupon that maximises firm value, per unit of earnings",
    ),
    Row("leverage", "leverage", PERCENT, "Debt as a share of firm value at the optimal coupon"),
    Row(
        "value",
        "firm value",
        NUMBER,
        "Equity plus debt at the optimal coupon, per unit of earnings",
    ),
)
CURVE_POINTS = 60
CURVE_REACH = 1.8
"""The charts extend to this multiple of the plain firm's optimal coupon."""


def policies(job: Job) -> Table:
    firms, attempts = firms_of(job), Attempts()
    rows: list[Row] = []
    numbers: list[Array] = []
    curves: list[list[Series]] = []
    for done, (name, side) in enumerate(COMPARED_FIRMS.items()):
        job.report(done / len(COMPARED_FIRMS), f"Solving {side.description}")
        rows += [
            Row(
                f"{side.key}_{r.key}",
                f"{name}: {r.label}",
                r.unit,
                f"{r.help}, for {side.description}.",
            )
            for r in ROWS
        ]
        blank = np.full((len(ROWS), 2), np.nan)
        numbers.append(attempts.attempt(partial(_figures, firms, side), blank, name))
        curves.append(attempts.attempt(partial(_curves, firms, side, name), [], name))
    charts = tuple(
        Chart(
            f"Firm value against debt, {state}",
            "Debt / earnings",
            "Firm value / earnings",
            tuple(c[i] for c in curves if c),
        )
        for i, state in enumerate(STATES)
    )
    return Table(
        "Boundaries and optimal debt",
        tuple(rows),
        BY_STATE,
        np.concatenate(numbers),
        charts,
        notes=(FIRMS_NOTE,),
        warnings=(*attempts.warnings, *negative_equity(firms)),
    )


def _figures(firms: Firms, side: ComparedFirm) -> Array:
    policy = side.policy(firms)
    issue = policy.optimum
    return np.array([policy.boundary, issue.coupon, 100 * issue.leverage, issue.value])


def _curves(firms: Firms, side: ComparedFirm, name: str) -> list[Series]:
    """Firm value against the value of debt in each state, up to the firm's debt capacity."""
    policy, curves = side.policy(firms), []
    for state in range(2):
        most = min(CURVE_REACH * firms.plain.optimum.coupon[state], 1 / policy.boundary[state])
        coupons = np.linspace(0, most, CURVE_POINTS + 1)[1:]
        debt, value = (
            coupons * c(1 / coupons).value[:, state] for c in (policy.debt, policy.value)
        )
        end = debt.argmax() + 1
        curves.append(series(name, debt[:end], value[:end]))
    return curves
