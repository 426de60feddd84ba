"""The firm at issue, averaged over states: in each counterfactual, and beside other models."""

from collections.abc import Iterator

import numpy as np

from crisislab.core.engine.counterfactuals import across_counterfactuals, idle_while_fixed
from crisislab.core.engine.job import Job
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart
from crisislab.core.results.comparable import MATURITIES, Defined, comparable_table
from crisislab.core.results.tables import Row, Table
from crisislab.core.spec.units import PERCENT

from ..claims import Levered
from ..credit import claims_at_issue, perpetual_spread, spreads_at_issue
from ..parameters import TARGET_YEARS
from ..returns import returns_at_issue
from ..steps import chosen_firm, issuer
from . import premium
from .common import (
    CLAIM_ROWS,
    NO_EQUITY,
    PERPETUAL,
    SPREAD,
    UNRESOLVED,
    at_maturity,
    chosen_notes,
    claim_figures,
    firm_warnings,
    if_blank,
)
from .spreads import CHART_YEARS

ROWS = (
    Row("short_rate", "Risk-free rate", PERCENT, "The instantaneous risk-free rate, annualised."),
    *premium.ROWS,
    Row("gain", "Gain from debt", PERCENT, "Firm value over the unlevered value, less 1."),
    PERPETUAL,
    *(at_maturity(row, years) for row in (SPREAD, *CLAIM_ROWS) for years in TARGET_YEARS),
)
POLICY_KEYS = ("policy.", "targets.")
"""Keys with these prefixes act only through the choice of coupons and boundaries."""
OTHER_TABLES_KEYS = ("simulation.", "cohort.", "data.", "view.")
"""Keys with these prefixes never affect the firm at issue."""


def counterfactuals(job: Job) -> Table:
    firms = across_counterfactuals(job, chosen_firm, _with_baseline_policy)
    values = firms.values(_figures)
    solved = values[:, [firm is not None for firm in firms.results]]
    curves = firms.curves(
        lambda firm: (CHART_YEARS, 1e4 * _mean(firm, spreads_at_issue(firm, CHART_YEARS)))
    )
    equity = len(premium.ROWS) + 1
    return Table(
        "Counterfactuals",
        ROWS,
        firms.columns,
        values,
        (Chart("Credit spread at issue", "Maturity, years", "bp", curves),),
        notes=chosen_notes(job),
        warnings=(
            *firms.warnings,
            *_idle_overrides(job),
            *if_blank(solved[:equity], NO_EQUITY),
            *if_blank(solved[equity:], UNRESOLVED),
            *firm_warnings({column.key: firm for column, firm in firms.solved()}),
        ),
    )


def _idle_overrides(job: Job) -> Iterator[str]:
    for counterfactual in (each for each in job.scenario.counterfactuals if each.enabled):
        for key in counterfactual.set:
            if key.startswith(OTHER_TABLES_KEYS):
                yield f"{counterfactual.name}: {key} has no effect on the firm at issue."
    yield from idle_while_fixed(job, POLICY_KEYS)


def _with_baseline_policy(baseline: Job, counterfactual: Job) -> Levered:
    firm = Levered(counterfactual.once(issuer), chosen_firm(baseline).policy)
    _ = firm.firm_value  # Refuses a policy with no finite value, for this column alone.
    return firm


def _mean(firm: Levered, by_state: Array) -> Array:
    return by_state @ firm.economy.weights


def _figures(firm: Levered) -> Array:
    claims = claim_figures(claims_at_issue(firm, TARGET_YEARS).in_any_state())
    parts = (
        100 * _mean(firm, firm.economy.kernel.rate),
        premium.premium_figures(firm),
        100 * _mean(firm, firm.firm_value / firm.issuer.multiple - 1),
        100 * _mean(firm, perpetual_spread(firm, firm.policy.issue)[OWN]),
        100 * _mean(firm, spreads_at_issue(firm, TARGET_YEARS)),
        _mean(firm, claims),
    )
    return np.concatenate([np.ravel(part) for part in parts])


def comparable(job: Job) -> Table:
    firm = chosen_firm(job)
    whose = f"A {job.values.text('policy.structure')} firm at issue, averaged over states."
    figures: dict[str, Defined] = {}

    def add(key: str, by_state: Array, definition: str) -> None:
        if not np.isnan(by_state).any():
            figures[key] = Defined(float(_mean(firm, by_state)), f"{definition} {whose}")

    claims = claims_at_issue(firm, MATURITIES).in_any_state()
    spreads = spreads_at_issue(firm, MATURITIES)
    for years, spread, actual in zip(MATURITIES, spreads, claims.actual, strict=True):
        add(f"spread_{years}y", 100 * spread, SPREAD.help)
        add(f"pd_{years}y", 100 * actual, "Actual probability of default.")
    add(PERPETUAL.key, 100 * perpetual_spread(firm, firm.policy.issue)[OWN], PERPETUAL.help)
    add(
        "q_over_p",
        claims.risk_adjustment[MATURITIES.index(5)],
        "Risk-neutral over actual probability of default within 5 years.",
    )
    add("leverage", 100 * firm.leverage, "Debt over debt plus equity, at market values.")
    add(
        "equity_premium",
        100 * returns_at_issue(firm).premium,
        "The instantaneous premium on levered equity, annualised.",
    )
    return comparable_table(figures)
