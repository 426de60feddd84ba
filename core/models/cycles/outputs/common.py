"""What several tables share: columns, units, and the wording of their caveats."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.engine.job import Job
from crisislab.core.models.common.attempts import Attempts
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.models.twostate.static import PASTING_TOLERANCE
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.tables import Column, Row
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from ..claims import Levered
from ..credit import DefaultClaims
from ..simulation.design import Design
from ..steps import DYNAMIC, STATIC, Structure

STRUCTURES = (STATIC, DYNAMIC)
BY_STRUCTURE = (
    Column(STATIC.name, "Static", help="The firm issues debt once."),
    Column(
        DYNAMIC.name,
        "Dynamic",
        help="The firm issues more debt whenever earnings reach an upper boundary.",
    ),
)
MEAN = Column("mean", "Mean", help="Weighted by the long-run share of each state.")

SPREAD = Row(
    "spread",
    "Spread",
    PERCENT_AS_BP,
    "Yield of a bond with coupon c and principal c/r_P, less the yield of the same promised "
    "payments without default risk.",
)
PERPETUAL = Row(
    "spread_perpetual",
    "Spread, perpetual",
    PERCENT_AS_BP,
    "The consol's yield less that of a risk-free consol, r_P.",
)
CLAIM_ROWS = (
    Row("pd", "Default prob. (P)", PERCENT, "Actual probability of default by the horizon, p_D."),
    Row("claim", "Default claim", PERCENT, "Price of 1 paid at default by the horizon, q_D."),
    Row("q_over_p", "Risk adj. (Q/P)", NUMBER, "Risk-neutral over actual probability of default."),
    Row("time", "Time adjustment", NUMBER, "The default claim over its risk-neutral probability."),
)
UNRESOLVED = "A ratio is blank where its denominator is below 1e-7, too small to be accurate."
NO_EQUITY = "Returns are blank where equity has no positive value under the imposed policy."
NEGATIVE_EQUITY = (
    "Equity is negative near an imposed default boundary: shareholders would default sooner."
)
SUBSIDISED = (
    "The firm is worth more than its earnings before tax: tax refunds, which the model pays in "
    "full whenever the coupon exceeds earnings, outweigh the tax."
)


def claim_figures(claims: DefaultClaims) -> Array:
    """The figures of `CLAIM_ROWS`, along a new first axis."""
    adjustments = claims.risk_adjustment, claims.time_adjustment
    return np.array([100 * claims.actual, 100 * claims.price, *adjustments])


def at_maturity(row: Row, years: int) -> Row:
    return Row(f"{row.key}_{years}y", f"{row.label}, {years}-year", row.unit, row.help)


def if_blank(values: ArrayLike, warning: str) -> tuple[str, ...]:
    return (warning,) if np.isnan(values).any() else ()


def both_firms(job: Job) -> tuple[dict[Structure, Levered], tuple[str, ...]]:
    """The static and the dynamic firm, or the one that has a solution and a warning."""
    attempts, firms = Attempts(), {}
    for structure in STRUCTURES:
        solve = partial(job.once, structure.firm)
        firm = attempts.attempt(solve, None, f"the {structure.name} firm")
        if firm is not None:
            firms[structure] = firm
    attempts.require_any()
    named = {structure.name.capitalize(): firm for structure, firm in firms.items()}
    return firms, (*attempts.warnings, *firm_warnings(named))


def by_structure(found: dict[Structure, Array]) -> Array:
    """The values of the columns `BY_STRUCTURE`, blank for a firm that has no solution."""
    blank = np.full_like(next(iter(found.values())), np.nan)
    return np.column_stack([found.get(structure, blank) for structure in STRUCTURES])


def firm_warnings(firms: Mapping[str, Levered]) -> Iterator[str]:
    """Warnings for firms whose solution is numerically correct but economically doubtful."""
    for name, firm in firms.items():
        slopes = firm.equity(firm.policy.default).slope[OWN] / firm.issuer.multiple
        if slopes.min() < -100 * PASTING_TOLERANCE:
            yield f"{name}: {NEGATIVE_EQUITY}"
        if (firm.firm_value * firm.economy.earnings_yield > 1).any():
            yield f"{name}: {SUBSIDISED}"


def policy_notes(job: Job) -> tuple[str, ...]:
    """Notes on any leverage or default target that the scenario imposes."""
    notes = []
    if job.values.text("policy.leverage") != "optimal":
        notes.append(f"Leverage at issue is fixed at {job.values.number('targets.leverage'):.1%}.")
    if (rule := job.values.text("policy.default")) != "optimal":
        horizon = rule.removeprefix("target-").removesuffix("y")
        notes.append(f"Default boundaries meet the target {horizon}-year default probability.")
    return tuple(notes)


def chosen_notes(job: Job) -> tuple[str, ...]:
    return (f"Capital structure is {job.values.text('policy.structure')}.", *policy_notes(job))


def design_note(design: Design) -> str:
    return (
        f"Simulated: {design.economies:,} economies of {design.firms:,} firms that refinance, "
        f"after {design.burn_in} years of burn-in, with {design.steps_per_year} steps per year; "
        f"seed {design.seed}."
    )
