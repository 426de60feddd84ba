"""One-month implied volatility by strike: by state, and for equity beside assets (Figure 7)."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.models.common.tables import column_chart
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT

from .. import pipeline
from ..firm import Firm, asset_multiples
from ..pricing.options import AT_THE_MONEY, MONEYNESS, SKEW_STRIKE, asset_smile
from .common import (
    MONEYNESS_AXIS,
    STRIKES_HELP,
    by_state_and_average,
    moneyness_rows,
    over_sample,
    rare_state_notes,
    state_and_average_columns,
)

SKEW = Row("skew", "Skew", PERCENT, "Implied volatility at −1 s.d. less that at the money.")
CLAIMS = (
    Column("equity", "Equity", help="The firm's shares."),
    Column("assets", "Assets", help="Its unlevered after-tax assets."),
    Column("aggregate", "Aggregate", help="Unlevered assets with no idiosyncratic risk."),
)


def with_skew(smiles: Array) -> Array:
    """Smiles along the last axis, with the skew added to it."""
    return np.concatenate((smiles, smiles[..., [SKEW_STRIKE]] - smiles[..., [AT_THE_MONEY]]), -1)


def smile_table(title: str, columns: tuple[Column, ...], smiles: Array) -> Table:
    """A table for a stack in percent, of shape (layers, moneyness and then the skew, columns)."""
    chart = column_chart(
        "Implied volatility", MONEYNESS_AXIS, "Annual %", MONEYNESS, columns, smiles[0, :-1]
    )
    return Table(
        title,
        (*moneyness_rows(PERCENT), SKEW),
        columns,
        charts=(chart,),
        help=f"Mean annual implied volatility of one-month options. {STRIKES_HELP}",
        row_title="Strike",
    )


def skews(job: Job) -> Table:
    smiles = with_skew(job.once(pipeline.prices).smile)
    stack = by_state_and_average(job.once(pipeline.sample), smiles)
    table = smile_table("Implied volatility", state_and_average_columns(job), stack)
    return over_sample(job, replace(table, notes=rare_state_notes(job)), stack)


def asset_skews(job: Job) -> Table:
    sample, firm = job.once(pipeline.sample), job.once(pipeline.unlevered)
    states, equity = sample.grid.points.state, job.once(pipeline.prices).smile
    warnings: tuple[str, ...] = ()
    try:
        aggregate = _unlevered(_without_own_risk(firm))[states]
    except NoSolutionError as error:
        aggregate = np.full_like(equity, np.nan)
        warnings = (f"The aggregate claim has no options. {error}",)
    smiles = 100 * with_skew(np.array([equity, _unlevered(firm)[states], aggregate]))
    stack = np.stack([sample.means(smile) for smile in smiles], axis=-1)
    table = smile_table("Implied volatility of equity and of assets", CLAIMS, stack)
    return over_sample(job, replace(table, warnings=warnings), stack)


def _unlevered(firm: Firm) -> Array:
    return asset_smile(firm.priced, asset_multiples(firm) - firm.terms.payout)


def _without_own_risk(firm: Firm) -> Firm:
    if not firm.systematic_vol.all():
        raise NoSolutionError(
            "too-little-volatility", "Systematic volatility is zero in some state."
        )
    return replace(firm, idiosyncratic_vol=np.zeros_like(firm.idiosyncratic_vol))
