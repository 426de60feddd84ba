"""Default and spreads at the leverage of each credit rating: a stand-in for Table 1.5."""

from dataclasses import replace
from functools import partial

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import DATA, Row, Table
from crisislab.core.spec.units import PERCENT_AS_BP, Unit

from ..credit import HORIZONS, average_credit
from ..parameters import RATINGS
from ..policy import Policy
from .common import WITH, WITHOUT, firms_of

QUANTITIES = (
    Row(
        "spread",
        "spread, perpetual",
        PERCENT_AS_BP,
        "Yield of the consol less that of a risk-free perpetuity",
    ),
    *(
        Row(
            f"{key}_{t}y",
            f"{label}, {t}-year",
            Unit("%", 3),
            f"{kind} probability of defaulting or filing within {t} years",
        )
        for key, label, kind in (
            ("pd", "default (P)", "Actual"),
            ("pd_q", "default (Q)", "Risk-neutral"),
        )
        for t in HORIZONS
    ),
)
CHARTS = {"spread": "Spread", "pd_10y": "Actual 10-year default probability"}
NOTE = (
    "This is a stand-in for the paper's calibration. In each state the coupon is set to give the "
    "rating's leverage, and the states are averaged. The paper also changes the drift and "
    "volatility of earnings, by amounts that it does not state."
)


def ratings(job: Job) -> Table:
    firms, attempts = firms_of(job), Attempts()
    targets = dict(zip(RATINGS, job.values.numbers("ratings.leverage"), strict=True))
    found = np.empty((len(QUANTITIES), len(RATINGS), 2))
    for j, (column, policy) in enumerate(((WITH, firms.voluntary), (WITHOUT, firms.plain))):
        for i, (rating, leverage) in enumerate(targets.items()):
            place = f"{column.label}, {rating}"
            blank = np.full(len(QUANTITIES), np.nan)
            found[:, i, j] = attempts.attempt(partial(_figures, policy, leverage), blank, place)
    rows = tuple(
        Row(
            f"{q.key}_{rating}",
            f"{rating} {q.label}",
            q.unit,
            f"{q.help}, at a leverage of {100 * leverage:g}%.",
        )
        for q in QUANTITIES
        for rating, leverage in targets.items()
    )
    return Table(
        "Credit by rating",
        rows,
        (WITH, WITHOUT, replace(DATA, of=WITH.key)),
        found.reshape(-1, 2),
        tuple(
            _chart(q, numbers)
            for q, numbers in zip(QUANTITIES, found, strict=True)
            if q.key in CHARTS
        ),
        notes=(NOTE,),
        warnings=attempts.warnings,
    )


def _figures(policy: Policy, leverage: float) -> Array:
    found = average_credit(policy, policy.with_leverage(leverage))
    return 100 * np.array([found.spread, *found.actual, *found.neutral])


def _chart(quantity: Row, numbers: Array) -> Chart:
    unit = quantity.unit or Unit()
    drawn = tuple(
        bars(c.label, unit.scale * y) for c, y in zip((WITH, WITHOUT), numbers.T, strict=True)
    )
    return Chart(CHARTS[quantity.key], "Rating", unit.shown, drawn, kind="bar", categories=RATINGS)
