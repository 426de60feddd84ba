"""Policies set to meet a leverage or a default probability, as in Table III, panels A and B."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import brentq, root

from crisislab.core.errors import NoSolutionError
from crisislab.core.models.twostate.horizons import Horizons
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.numerics.arrays import Array

from .claims import Levered, Policy
from .optimum import with_optimal_default

TOLERANCE = 1e-8
"""A leverage target is met if the relative error in equity over debt is about this small."""
LARGEST_STEP = 6.0
"""This cap on a step in log(log distance to default) keeps the root finder from overflowing."""
LOG_DISTANCES = (1e-4, 40.0)
"""Default boundaries are sought between these log distances below their highest feasible level."""
ROOT_OPTIONS = {"factor": 1, "eps": 1e-12, "maxfev": 80}


def at_leverage(optimal: Levered, leverage: float, *, same_growth: bool = False) -> Levered:
    """The firm whose B/(B + S) at issue is `leverage` in both states; default stays optimal.

    It refinances at the optimal coverage or after the optimal growth of earnings, whichever is
    later; with `same_growth`, always after that growth.
    """
    with_default = partial(with_optimal_default, optimal.issuer)
    return _meet_leverage(optimal, leverage, with_default, same_growth=same_growth)


def at_default_probability(firm: Levered, years: float, probability: float) -> Levered:
    """The firm with both default boundaries scaled by one factor to meet `probability`.

    The target is the actual probability of default within `years` of an issue, averaged over the
    state at issue with the long-run shares. Coupons and refinancing boundaries do not change.
    """
    return _meet_probability(firm, Horizons(firm.economy.actual, years), probability)


def at_leverage_and_probability(
    optimal: Levered, leverage: float, years: float, probability: float
) -> Levered:
    """The firm that meets both targets, with default boundaries in their optimal ratio."""
    horizon = Horizons(optimal.economy.actual, years)
    return _meet_leverage(
        optimal,
        leverage,
        lambda policy: _meet_probability(Levered(optimal.issuer, policy), horizon, probability),
    )


def _meet_leverage(
    optimal: Levered,
    leverage: float,
    with_default: Callable[[Policy], Levered],
    *,
    same_growth: bool = False,
) -> Levered:
    """Solve B/(B + S) = `leverage` in both states for the two coverages at issue.

    `with_default` sets the default boundaries of each trial policy. The unknowns are the logs of
    the factors that stretch each state's log distance to default, plus 1.
    """
    best = optimal.policy
    distance = np.log(best.issue / best.default)

    def trial(step: Array) -> Levered:
        stretch = np.exp(np.clip(step - 1, -LARGEST_STEP, LARGEST_STEP))
        issue = best.default * np.exp(np.minimum(distance * stretch, LOG_DISTANCES[1]))
        refinance = best.refinance * np.maximum(issue / best.issue, 0 if same_growth else 1)
        return with_default(Policy(issue, best.default, refinance))

    def residual(step: Array) -> Array:
        return np.arcsinh((1 / trial(step).leverage - 1) / odds) - np.arcsinh(1)

    odds = 1 / leverage - 1
    shifted = np.maximum(distance + np.log(optimal.leverage / leverage), distance / 4)
    for start in (1 + np.log(shifted / distance), np.ones(2)):
        try:
            found = root(residual, start, tol=1e-11, options=ROOT_OPTIONS)
        except NoSolutionError:
            continue
        if np.abs(found.fun).max() < TOLERANCE:
            return trial(found.x)
    message = f"No coupons were found that give a leverage of {leverage:.1%} in both states."
    raise NoSolutionError("target-out-of-reach", message)


def _meet_probability(firm: Levered, horizon: Horizons, probability: float) -> Levered:
    issue, default, refinance = firm.policy
    highest = default * min((issue / default).min(), refinance.min() / default.max())

    def residual(distance: float) -> float:
        within = horizon.within(issue, highest * np.exp(-distance), refinance, issue)
        return float(firm.economy.weights @ within.default[0].sum(axis=-1)[OWN]) - probability

    if residual(LOG_DISTANCES[0]) < 0 or residual(LOG_DISTANCES[1]) > 0:
        message = f"No default boundaries give a default probability of {probability:.2%}."
        raise NoSolutionError("target-out-of-reach", message)
    distance = brentq(residual, *LOG_DISTANCES, xtol=1e-12)
    return Levered(firm.issuer, firm.policy._replace(default=highest * np.exp(-distance)))
