"""The firms that a scenario describes, each solved once for all outputs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.twostate.static import solve_firm

from .claims import Issuer, Levered, Policy
from .optimum import optimal_dynamic, optimal_static
from .parameters import TARGET_NAMES, TARGET_YEARS
from .targets import at_default_probability, at_leverage, at_leverage_and_probability

TYPICAL_TRIALS = 200
"""The search for the dynamic optimum tries about this many policies; the progress bar uses it."""
STARTING_COVERAGE = 5.0
"""The search for a static target starts with coverage at this multiple of the default boundary."""


def issuer(job: Job) -> Issuer:
    firm = solve_firm(job.values)
    costs = np.array(job.values.numbers("firm.debt_issuance_cost"), dtype=float)
    return Issuer(firm.economy, firm.tax, firm.recovery, costs)


def static_optimum(job: Job) -> Levered:
    return optimal_static(job.once(issuer))


def dynamic_optimum(job: Job) -> Levered:
    trials = 0

    def checkpoint() -> None:
        nonlocal trials
        trials += 1
        job.report(1 - np.exp(-trials / TYPICAL_TRIALS), "Optimal refinancing")

    return optimal_dynamic(job.once(static_optimum), checkpoint)


def _static_starting_firm(job: Job) -> Levered:
    """A static firm with optimal default. It exists even where no coupon is optimal."""
    boundary = job.once(issuer).default_boundary()
    return Levered(job.once(issuer), Policy(STARTING_COVERAGE * boundary, boundary))


class Structure(NamedTuple):
    """A capital structure, static or dynamic, and the firms that it gives."""

    name: str
    optimum: Callable[[Job], Levered]
    starting_firm: Callable[[Job], Levered]
    """The firm from which the search for a target starts."""

    def at_target(self, job: Job) -> Levered:
        """The firm at the target leverage, with optimal default."""
        return at_leverage(job.once(self.starting_firm), job.values.number("targets.leverage"))

    def calibrated(self, job: Job, years: int) -> Levered:
        """The firm at the target leverage and the target default probability within `years`."""
        leverage = job.values.number("targets.leverage")
        return at_leverage_and_probability(
            job.once(self.starting_firm), leverage, years, _target_probability(job, years)
        )

    def firm(self, job: Job) -> Levered:
        """The firm under the scenario's rules for leverage and default."""
        rule = job.values.text("policy.default").removeprefix("target-")
        on_target = job.values.text("policy.leverage") == "target"
        if rule == "optimal":
            return job.once(self.at_target if on_target else self.optimum)
        years = TARGET_YEARS[TARGET_NAMES.index(rule)]
        if on_target:
            return self.calibrated(job, years)
        optimum = job.once(self.optimum)
        return at_default_probability(optimum, years, _target_probability(job, years))


STATIC = Structure("static", static_optimum, _static_starting_firm)
DYNAMIC = Structure("dynamic", dynamic_optimum, dynamic_optimum)


def chosen_firm(job: Job) -> Levered:
    """The firm of the tables that show only one structure."""
    structure = STATIC if job.values.text("policy.structure") == STATIC.name else DYNAMIC
    return job.once(structure.firm)


def _target_probability(job: Job, years: int) -> float:
    return job.values.numbers("targets.default_probability")[TARGET_YEARS.index(years)]
