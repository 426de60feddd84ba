"""The term structure of spreads, and the default claims behind it."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart, maturity_rows
from crisislab.core.models.twostate.outputs import BY_STATE
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Row, Table

from ..claims import Levered
from ..credit import DefaultClaims, claims_at_issue, perpetual_spread, spreads_at_issue
from ..steps import chosen_firm
from .common import (
    CLAIM_ROWS,
    MEAN,
    PERPETUAL,
    SPREAD,
    UNRESOLVED,
    chosen_notes,
    claim_figures,
    if_blank,
)

MATURITIES = (1, 2, 3, 5, 7, 10, 15, 20, 30)
CHART_YEARS = np.arange(1.0, 31.0)
DEFAULT_STATES = (
    ("", "", ""),
    *((f"_{name}", f" in {name}", f" Only default in a {name} counts.") for name in STATES),
)
"""Each part of a default claim adds these suffixes to its row's key, label and help."""


def spreads(job: Job) -> Table:
    firm = chosen_firm(job)
    curve = 100 * spreads_at_issue(firm, CHART_YEARS)
    perpetual = 100 * perpetual_spread(firm, firm.policy.issue)[OWN]
    values = np.vstack([curve[np.isin(CHART_YEARS, MATURITIES)], perpetual])
    rows = maturity_rows(MATURITIES, SPREAD.unit, SPREAD.help)
    return Table(
        "Credit spreads at issue",
        (*rows, Row("perpetual", "Perpetual", PERPETUAL.unit, PERPETUAL.help)),
        (*BY_STATE, MEAN),
        _with_mean(firm, values),
        (_term_structure("Credit spread", "bp", 100 * curve),),
        row_title="Maturity",
        notes=chosen_notes(job),
    )


def default_claims(job: Job) -> Table:
    firm, years = chosen_firm(job), job.values.number("view.maturity")
    claims = DefaultClaims(*(each[0] for each in claims_at_issue(firm, years)))
    parts = claim_figures(claims.in_any_state())[..., None], claim_figures(claims)
    values = np.concatenate(parts, axis=-1).transpose(0, 2, 1).reshape(-1, 2)
    rows = tuple(
        Row(row.key + key, row.label + words, row.unit, row.help + only)
        for row in CLAIM_ROWS
        for key, words, only in DEFAULT_STATES
    )
    actual, _, risk, time = claim_figures(claims_at_issue(firm, CHART_YEARS).in_any_state())
    charts = (
        _term_structure("Actual default probability", "%", actual),
        _term_structure("Risk adjustment", "Ratio", risk),
        _term_structure("Time adjustment", "Ratio", time),
    )
    return Table(
        f"Default within {years:g} years of an issue",
        rows,
        (*BY_STATE, MEAN),
        _with_mean(firm, values),
        charts,
        notes=("Columns are the state at issue.", *chosen_notes(job)),
        warnings=if_blank(values, UNRESOLVED),
    )


def _with_mean(firm: Levered, by_state: Array) -> Array:
    return np.column_stack([by_state, by_state @ firm.economy.weights])


def _term_structure(title: str, unit: str, by_state: Array) -> Chart:
    return column_chart(title, "Maturity, years", unit, CHART_YEARS, BY_STATE, by_state)
