"""Default probabilities and spreads at issue. A filing for Chapter 11 counts as a default."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.models.twostate.horizons import RESOLUTION, Horizons
from crisislab.core.models.twostate.passage import OWN, Process
from crisislab.core.numerics.arrays import Array

from .policy import Issue, Policy

HORIZONS = (5, 10)
"""These are the horizons, in years, of Tables 1.4 and 1.5 of the paper."""
MIN_PROBABILITY = 100 * RESOLUTION
"""Dividing by a smaller probability would give a ratio that is wrong in its second digit."""


class Credit(NamedTuple):
    """A firm's credit risk. The last axis is the state at issue, until `averaged` removes it."""

    actual: Array
    """The actual probability of default within each horizon."""
    neutral: Array
    """The risk-neutral probability of default within each horizon."""
    spread: Array
    """The consol's yield less that of a risk-free perpetuity."""
    leverage: Array

    @property
    def risk_adjustment(self) -> Array:
        """The risk-neutral default probability ÷ the actual one; NaN if default is too rare."""
        return self.neutral / np.where(self.actual > MIN_PROBABILITY, self.actual, np.nan)

    def averaged(self, weights: Array) -> Credit:
        return Credit(*(each @ weights for each in self))


def credit_at(policy: Policy, issue: Issue, years: ArrayLike = HORIZONS) -> Credit:
    """Credit risk at issue, where default is the first passage of X/c to the state's boundary."""
    economy = policy.firm.economy

    def probability(process: Process) -> Array:
        default = Horizons(process, years).within(1 / issue.coupon, policy.boundary).default
        return np.minimum(default.sum(axis=-1)[:, *OWN], 1.0)

    probabilities = probability(economy.actual), probability(economy.neutral)
    return Credit(*probabilities, spread(policy, issue), issue.leverage)


def average_credit(policy: Policy, issue: Issue, years: ArrayLike = HORIZONS) -> Credit:
    """`credit_at`, with the states weighted by their long-run shares of time."""
    return credit_at(policy, issue, years).averaged(policy.firm.economy.weights)


def spread(policy: Policy, issue: Issue) -> Array:
    """The credit spread c/D − r_C, where r_C is the yield of a risk-free perpetuity."""
    return issue.bond_yield - policy.firm.economy.perpetuity_yield
