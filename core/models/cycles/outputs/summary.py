"""The firm at issue in one column: across counterfactual worlds, and beside other models."""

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
    Row("short_rate", "Risk-free rate", PERCENT, "The instantaneous rate."),
    *premium.ROWS,
    Row("gain", "Gain from debt", PERCENT, "Firm value over the unlevered value, less 1."),
    PERPETUAL,
    *(at_maturity(row, years) for row in (SPREAD, *CLAIM_ROWS) for years in TARGET_YEARS),
)
POLICY_KEYS = ("policy.", "targets.")
"""The starts of the keys that act only through the choice of coupons and boundaries."""
OTHER_TABLES_KEYS = ("simulation.", "cohort.", "data.", "view.")
"""The starts of the keys on which the firm at issue never depends."""


def counterfactuals(job: Job) -> Table:
    worlds = across_counterfactuals(job, chosen_firm, _with_baseline_policy)
    values = worlds.values(_figures)
    solved = values[:, [firm is not None for firm in worlds.results]]
    curves = worlds.curves(
        lambda firm: (CHART_YEARS, 1e4 * _mean(firm, spreads_at_issue(firm, CHART_YEARS)))
    )
    equity = len(premium.ROWS) + 1
    return Table(
        "Counterfactuals",
        ROWS,
        worlds.columns,
        values,
        (Chart("Credit spread at issue", "Years", "bp", curves),),
        notes=chosen_notes(job),
        warnings=(
            *worlds.warnings,
            *_idle_overrides(job),
            *if_blank(solved[:equity], NO_EQUITY),
            *if_blank(solved[equity:], UNRESOLVED),
            *firm_warnings({column.key: firm for column, firm in worlds.solved()}),
        ),
    )


def _idle_overrides(job: Job) -> Iterator[str]:
    for world in (each for each in job.scenario.counterfactuals if each.enabled):
        for key in world.set:
            if key.startswith(OTHER_TABLES_KEYS):
                yield f"{world.name}: {key} has no effect on the firm at issue."
    yield from idle_while_fixed(job, POLICY_KEYS)


def _with_baseline_policy(baseline: Job, world: Job) -> Levered:
    firm = Levered(world.once(issuer), chosen_firm(baseline).policy)
    _ = firm.firm_value  # A policy with no finite value is refused here, for its world alone.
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
    add("q_over_p", claims.risk_adjustment[MATURITIES.index(5)], "The risk adjustment.")
    add("leverage", 100 * firm.leverage, "Debt over debt plus equity, at market values.")
    add("equity_premium", 100 * returns_at_issue(firm).premium, "Instantaneous, on levered equity.")
    return comparable_table(figures)
