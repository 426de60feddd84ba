"""The firm's policies, and its claims as earnings move."""

from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.twostate.outputs import BY_STATE
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP, Unit

from ..claims import Levered
from ..credit import perpetual_spread
from ..steps import DYNAMIC, Structure
from .common import BY_STRUCTURE, both_firms, by_structure, policy_notes

COVERAGE, VALUE = Unit("", 4), Unit("", 2)
QUANTITIES = (
    Row(
        "coupon",
        "coupon",
        NUMBER,
        "The annual coupon chosen at an issue in the state, with earnings of 1.",
    ),
    Row("default", "default X/c", COVERAGE, "Earnings over coupon at which the firm defaults."),
    Row(
        "refinance",
        "refinance X/c",
        COVERAGE,
        "Earnings over coupon at which the firm issues more debt.",
    ),
    Row("debt", "debt", VALUE, "Market value of debt at issue, B."),
    Row("equity", "equity", VALUE, "Market value of equity just after the issue, S."),
    Row("value", "firm value", VALUE, "Equity plus debt net of the issuance cost, F."),
    Row("leverage", "leverage", PERCENT, "Debt over debt plus equity at issue, B/(B + S)."),
    Row(
        "spread",
        "perpetual spread",
        PERCENT_AS_BP,
        "The consol's yield at issue less that of a risk-free consol, r_P.",
    ),
)
AT_DEFAULT = (
    Row(
        "assets",
        "Assets over coupon",
        VALUE,
        "The unlevered firm's value at the default boundary over the coupon, A/c.",
    ),
    Row(
        "rate",
        "Recovery",
        PERCENT,
        "What creditors receive on default in the state, over the value of debt issued in it.",
    ),
    Row(
        "loss",
        "Loss ratio",
        PERCENT,
        "The share of a risk-free consol's value that creditors lose on default.",
    ),
)
CHART_LIMIT = 3.0
"""Charts go no further than this multiple of earnings at issue."""


def policies(job: Job) -> Table:
    firms, warnings = both_firms(job)
    rows, values = [], []
    for structure, firm in firms.items():
        for row, figures in zip(QUANTITIES, _figures(firm), strict=True):
            if np.isfinite(figures).all():
                label = f"{structure.name.capitalize()} {row.label}"
                rows.append(Row(f"{structure.name}_{row.key}", label, row.unit, row.help))
                values.append(figures)
    order = sorted(firms, key=lambda structure: structure is not DYNAMIC)
    return Table(
        "Policies and values at issue",
        tuple(rows),
        BY_STATE,
        np.array(values),
        tuple(chart for structure in order for chart in _charts(structure, firms[structure])),
        notes=policy_notes(job),
        warnings=warnings,
    )


def _figures(firm: Levered) -> tuple[Array, ...]:
    issue, default, refinance = firm.policy
    return (
        1 / issue,
        default,
        refinance,
        firm.par / issue,
        firm.equity(issue).value[OWN] / issue,
        firm.firm_value,
        100 * firm.leverage,
        100 * perpetual_spread(firm, issue)[OWN],
    )


def recovery(job: Job) -> Table:
    firms, warnings = both_firms(job)
    rows = tuple(
        Row(f"{row.key}_{state}", f"{row.label}, {state}", row.unit, row.help)
        for row in AT_DEFAULT
        for state in STATES
    )
    values = by_structure({each: _at_default(firm) for each, firm in firms.items()})
    notes = policy_notes(job)
    return Table("Values at default", rows, BY_STRUCTURE, values, notes=notes, warnings=warnings)


def _at_default(firm: Levered) -> Array:
    assets = firm.issuer.multiple * firm.policy.default
    loss = 1 - firm.recovered * firm.economy.perpetuity_yield
    return np.concatenate([assets, 100 * firm.recovered / firm.par, 100 * loss])


def _charts(structure: Structure, firm: Levered) -> Iterator[Chart]:
    issue, default, refinance = firm.policy
    claims, spreads = [], []
    for state, name in enumerate(STATES):
        x = np.geomspace(default[state], min(refinance[state], CHART_LIMIT * issue.max()), 80)
        claims.append(series(f"Debt, {name}", x, firm.debt(x).value[:, state]))
        claims.append(series(f"Equity, {name}", x, firm.equity(x).value[:, state]))
        # Spreads at the boundary would dwarf the rest, and have no bound if nothing is recovered.
        x = x[len(x) // 8 :]
        spreads.append(series(name.capitalize(), x, 1e4 * perpetual_spread(firm, x)[:, state]))
    axis, kind = "Earnings over coupon", structure.name.capitalize()
    yield Chart(f"{kind} firm: debt and equity", axis, "Value over coupon", tuple(claims))
    yield Chart(f"{kind} firm: perpetual spread", axis, "bp", tuple(spreads))
