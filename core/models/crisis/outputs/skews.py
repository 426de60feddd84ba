"""One-month implied volatility by strike: by state, and for equity beside assets (Figure 7)."""

from dataclasses import replace

import numpy as np

from ....errors import NoSolutionError
from ....job import Job
from ....numerics.arrays import Array
from ....tables import Column, Row, Table
from ....units import PERCENT
from ...common.tables import column_chart
from .. import world
from ..firm import Firm, asset_multiples
from ..options import AT_THE_MONEY, MONEYNESS, SKEW_STRIKE, asset_smile
from .common import (
    MONEYNESS_AXIS,
    STRIKES_HELP,
    by_state_and_average,
    moneyness_rows,
    policy_warnings,
    state_and_average_columns,
    unvisited_notes,
)

SKEW = Row("skew", "Skew", PERCENT, "Implied volatility at −1 s.d. less that at the money.")
CLAIMS = (
    Column("equity", "Equity", help="The firm's shares."),
    Column("assets", "Assets", help="Its unlevered after-tax assets."),
    Column("aggregate", "Aggregate", help="Unlevered assets with no idiosyncratic risk."),
)


def smile_table(
    title: str,
    columns: tuple[Column, ...],
    smiles: Array,
    notes: tuple[str, ...] = (),
    warnings: tuple[str, ...] = (),
) -> Table:
    """`smiles` is in percent; shape (moneyness, columns)."""
    return Table(
        title,
        (*moneyness_rows(PERCENT), SKEW),
        columns,
        np.vstack((smiles, smiles[SKEW_STRIKE] - smiles[AT_THE_MONEY])),
        (
            column_chart(
                "Implied volatility", MONEYNESS_AXIS, "% a year", MONEYNESS, columns, smiles
            ),
        ),
        help=f"Mean one-month implied volatility, a year. {STRIKES_HELP}",
        row_title="Strike",
        notes=notes,
        warnings=warnings,
    )


def skews(job: Job) -> Table:
    smiles = by_state_and_average(job.once(world.panel).whole, job.once(world.prices).smile)
    columns = state_and_average_columns(job)
    return smile_table(
        "Implied volatility", columns, smiles, unvisited_notes(job), policy_warnings(job)
    )


def asset_skews(job: Job) -> Table:
    firms, firm = job.once(world.panel).whole, job.once(world.unlevered)
    smiles = [firms.means(job.once(world.prices).smile), firms.state_shares @ _unlevered(firm)]
    warnings: tuple[str, ...] = ()
    try:
        smiles.append(firms.state_shares @ _unlevered(_without_own_risk(firm)))
    except NoSolutionError as error:
        smiles.append(np.full(len(MONEYNESS), np.nan))
        warnings = (f"The aggregate claim has no options. {error}",)
    title = "Implied volatility of equity and of assets"
    return smile_table(title, CLAIMS, 100 * np.column_stack(smiles), warnings=warnings)


def _unlevered(firm: Firm) -> Array:
    return asset_smile(firm.priced, asset_multiples(firm) - firm.terms.payout)


def _without_own_risk(firm: Firm) -> Firm:
    if not firm.systematic_vol.all():
        raise NoSolutionError(
            "too-little-volatility", "Systematic volatility is zero in some state."
        )
    return replace(firm, idiosyncratic_vol=np.zeros_like(firm.idiosyncratic_vol))
