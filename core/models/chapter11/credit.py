"""Default probabilities and spreads at issue. To default is to reach the boundary: to file."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.models.twostate.horizons import RESOLUTION, Horizons
from crisislab.core.models.twostate.passage import OWN, Process
from crisislab.core.numerics.arrays import Array

from .policy import Issue, Policy

HORIZONS = (5, 10)
"""Years, as in Tables 1.4 and 1.5."""
LEAST_PROBABILITY = 100 * RESOLUTION
"""A ratio to a smaller probability would be wrong in its second digit."""


class Credit(NamedTuple):
    """The last axis of each array is the state at issue, until `averaged` removes it."""

    actual: Array
    """The probability of default within each horizon."""
    neutral: Array
    """The same under the pricing measure."""
    spread: Array
    """The consol's yield over that of a safe perpetuity."""
    leverage: Array

    @property
    def risk_adjustment(self) -> Array:
        """Risk-neutral over actual default; NaN where default is too rare to measure."""
        return self.neutral / np.where(self.actual > LEAST_PROBABILITY, self.actual, np.nan)

    def averaged(self, weights: Array) -> Credit:
        return Credit(*(each @ weights for each in self))


def credit_at(policy: Policy, issue: Issue, years: ArrayLike = HORIZONS) -> Credit:
    economy = policy.firm.economy

    def probability(process: Process) -> Array:
        default = Horizons(process, years).within(1 / issue.coupon, policy.boundary).default
        return np.minimum(default.sum(axis=-1)[:, *OWN], 1.0)

    chances = probability(economy.actual), probability(economy.neutral)
    return Credit(*chances, spread(policy, issue), issue.leverage)


def average_credit(policy: Policy, issue: Issue, years: ArrayLike = HORIZONS) -> Credit:
    """`credit_at`, with the states weighted by their long-run shares of time."""
    return credit_at(policy, issue, years).averaged(policy.firm.economy.weights)


def spread(policy: Policy, issue: Issue) -> Array:
    return issue.bond_yield - policy.firm.economy.perpetuity_yield
