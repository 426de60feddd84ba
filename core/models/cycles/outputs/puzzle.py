"""Credit risk at the target leverage: Table III, panels A and B, and Table V."""

from functools import partial

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.common.tables import column_chart
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import Unit

from ..claims import Levered
from ..credit import (
    bond_spreads,
    claims_at_issue,
    default_claims,
    perpetual_spread,
    ratio,
    spreads_at_issue,
)
from ..parameters import TARGET_YEARS
from ..steps import DYNAMIC, Structure
from .common import (
    BY_STRUCTURE,
    CLAIM_ROWS,
    PERPETUAL,
    SPREAD,
    STRUCTURES,
    UNRESOLVED,
    at_maturity,
    claim_figures,
    if_blank,
)

MEASURES = (SPREAD, *CLAIM_ROWS)
PANELS = {
    "calibrated": ("A", "Default boundaries meet the target probability at this maturity."),
    "optimal": ("B", "Shareholders choose when to default."),
}
CASES = tuple((panel, years) for panel in PANELS for years in TARGET_YEARS)

PATH_YEARS = (5, 10, 15)
PATHS = tuple(
    Column(
        f"{then}_{now}",
        f"{then[0]}/{now[0]}".upper(),
        help=f"Debt was issued in a {then}, and the current state is a {now}.",
    )
    for then in STATES
    for now in STATES
)
PATH_ROWS = tuple(
    Row(row.key, row.label, Unit("% of R/R", 1, in_title=True), row.help)
    for row in (
        PERPETUAL,
        *(at_maturity(row, years) for row in MEASURES for years in PATH_YEARS),
        Row("leverage", "Leverage", help="Debt over debt plus equity, at market values."),
    )
)


def credit(job: Job) -> Table:
    attempts = Attempts()
    warnings: tuple[str, ...] = ()
    values = np.full((len(CASES), len(MEASURES), len(STRUCTURES)), np.nan)
    for case, (panel, years) in enumerate(CASES):
        for column, structure in enumerate(STRUCTURES):
            job.report(case / len(CASES), "Meeting the targets")
            name = f"the {structure.name} firm of panel {PANELS[panel][0]} at {years} years"
            found = attempts.attempt(partial(_case, job, structure, panel, years), None, name)
            if found is not None:
                values[case, :, column] = found
                warnings = warnings or if_blank(found, UNRESOLVED)
    attempts.require_any()
    heights = tuple(bars(c.label, 100 * values[:, 0, i]) for i, c in enumerate(BY_STRUCTURE))
    names = tuple(f"{PANELS[panel][0]}, {years}y" for panel, years in CASES)
    return Table(
        "Credit risk at issue",
        tuple(_case_row(row, *case) for case in CASES for row in MEASURES),
        BY_STRUCTURE,
        values,
        (Chart("Credit spread", "", "bp", heights, kind="bar", categories=names),),
        notes=(_leverage_note(job), *(f"{letter}: {words}" for letter, words in PANELS.values())),
        warnings=(*attempts.warnings, *warnings),
    )


def _case(job: Job, structure: Structure, panel: str, years: int) -> Array:
    optimal = panel == "optimal"
    firm = job.once(structure.at_target) if optimal else structure.calibrated(job, years)
    claims = claim_figures(claims_at_issue(firm, years).in_any_state())
    return np.vstack([100 * spreads_at_issue(firm, years), *claims]) @ firm.economy.weights


def _case_row(row: Row, panel: str, years: int) -> Row:
    letter, words = PANELS[panel]
    label = f"{letter} {years}y: {row.label[0].lower()}{row.label[1:]}"
    return Row(f"{panel}_{row.key}_{years}y", label, row.unit, f"{row.help} {words}")


def _leverage_note(job: Job) -> str:
    return f"Leverage at issue is {job.values.number('targets.leverage'):.1%} in both states."


def path_dependence(job: Job) -> Table:
    firm = job.once(DYNAMIC.at_target)
    levels = _path_levels(firm)
    values = 100 * ratio(levels, levels[:, :1])
    years = np.arange(1.0, 21.0)
    curves = 1e4 * _path_spreads(firm, years).reshape(-1, len(PATHS))
    return Table(
        "Path dependence, % of the R/R column",
        PATH_ROWS,
        PATHS,
        values,
        (
            column_chart(
                "Spread by state at issue / current state",
                "Maturity, years",
                "bp",
                years,
                PATHS,
                curves,
            ),
        ),
        notes=(
            "Columns give the state at issue / the current state; R is a recession and B a boom.",
            f"{_leverage_note(job)} Earnings are at their level at issue.",
        ),
        warnings=if_blank(values, UNRESOLVED),
    )


def _path_spreads(firm: Levered, years: Array) -> Array:
    """Bond spreads by (maturity, state at issue, current state)."""
    return np.einsum("itij->tij", bond_spreads(firm, years, firm.policy.issue))


def _path_levels(firm: Levered) -> Array:
    issue, years = firm.policy.issue, np.array(PATH_YEARS, dtype=float)
    debt, equity = firm.debt(issue).value, firm.equity(issue).value
    claims = default_claims(firm, years, issue).in_any_state()
    parts = (
        perpetual_spread(firm, issue),
        _path_spreads(firm, years),
        claims.actual,
        claims.price,
        claims.risk_adjustment,
        claims.time_adjustment,
        np.divide(debt, debt + equity, out=np.ones_like(debt), where=equity > 0),
    )
    return np.vstack([part.reshape(-1, len(PATHS)) for part in parts])
