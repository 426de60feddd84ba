"""The voluntary firm while it is in Chapter 11, by the level of its assets."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT

from ..distress import distressed_claims, emergence_probability
from ..firms import Firms
from .common import by_state, firms_of

PERCENTS = np.arange(100, 25, -5)
"""The tables show these levels of V/V_B, in percent."""
CURVE = np.linspace(0.3, 1, 71)
ROWS = tuple(
    Row(
        f"assets_{p}",
        f"Assets at {p}% of V_B",
        help=f"The firm's assets are {p}% of their value at filing.",
    )
    for p in PERCENTS
)
PROBABILITIES = by_state(
    Column("p", "Actual", PERCENT, "Actual probability of regaining V_B before liquidation."),
    Column("q", "Neutral", PERCENT, "Risk-neutral probability of the same event."),
)
CLAIMS = by_state(
    Column("equity", "Equity", PERCENT, "Equity as a share of assets at filing."),
    Column("debt", "Debt", PERCENT, "Debt as a share of assets at filing."),
)


def emergence(job: Job) -> Table:
    firms = firms_of(job)
    return Table(
        "Probability of emerging from Chapter 11",
        ROWS,
        PROBABILITIES,
        _probabilities(firms, PERCENTS / 100).T,
        (_chart("Probability of emerging", "%", PROBABILITIES, _probabilities(firms, CURVE)),),
        notes=(_liquidation_note(firms),),
    )


def distressed(job: Job) -> Table:
    firms = firms_of(job)
    curves, unit = _claims(firms, CURVE), "% of assets at filing"
    charts = (
        _chart("Equity", unit, CLAIMS[:2], curves[:2]),
        _chart("Debt", unit, CLAIMS[2:], curves[2:]),
    )
    note = (
        "The liquidation boundary V_L is fixed at filing and does not depend on the time left, so "
        "equity can be slightly negative near the end of the grace period."
    )
    values, notes = _claims(firms, PERCENTS / 100).T, (_liquidation_note(firms), note)
    return Table("Equity and debt in Chapter 11", ROWS, CLAIMS, values, charts, notes=notes)


def _years_left(firms: Firms) -> float:
    return firms.values.number("chapter11.time_left") * firms.proceedings()[0].grace_period


def _probabilities(firms: Firms, levels: Array) -> Array:
    """Actual and risk-neutral probabilities of emerging, in percent; shape (columns, levels).

    The state never changes after a filing, so only diffusive risk earns a premium.
    """
    economy, years = firms.economy, _years_left(firms)
    states = list(zip(firms.proceedings(), firms.voluntary.filings, strict=True))
    probabilities = [
        emergence_probability(case, filed.depth, levels, years, premium)
        for premia in (economy.actual.drift - economy.pricing.drift, np.zeros(2))
        for (case, filed), premium in zip(states, premia, strict=True)
    ]
    return 100 * np.array(probabilities)


def _claims(firms: Firms, levels: Array) -> Array:
    """Equity and debt in percent of assets at filing; shape (columns, levels)."""
    claims = [
        np.array(distressed_claims(case, filed, levels, _years_left(firms))) / filed.assets
        for case, filed in zip(firms.proceedings(), firms.voluntary.filings, strict=True)
    ]
    return 100 * np.stack(claims, axis=1).reshape(-1, len(levels))


def _liquidation_note(firms: Firms) -> str:
    """A note on the time left and on the level of assets at which the firm is liquidated."""
    text = f"Years of the grace period left: {_years_left(firms):g}."
    filings = firms.voluntary.filings
    for state, case, filed in zip(STATES, firms.proceedings(), filings, strict=True):
        lowest = np.exp(-case.volatility * filed.depth)
        when = f"at {lowest:.1%} of V_B" if filed.depth > 0 else "immediately"
        text += f" After filing in a {state} the firm is liquidated {when}."
    return text


def _chart(title: str, unit: str, columns: tuple[Column, ...], curves: Array) -> Chart:
    axis = "Assets, % of their value at filing"
    return column_chart(title, axis, unit, 100 * CURVE, columns, curves.T)
