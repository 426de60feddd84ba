"""Limited liability: whether a filing policy ever asks shareholders to hold negative equity."""

import numpy as np

from crisislab.core.models.twostate.passage import OWN
from crisislab.core.numerics.arrays import Array

from .policy import Policy

TOLERANCE = 1e-8
"""How far below zero `solvency` may lie in a solvent firm: the error of a search along it."""
DISTANCES = np.geomspace(1e-3, 6, 20)
"""Log coverages above the boundary at which to look for negative equity."""
ZOOM = np.linspace(-1, 1, 15) * np.log(DISTANCES[1] / DISTANCES[0])
"""A closer look between the neighbours of the worst of them."""
GLANCE = np.array([[1.01], [1.2]])
"""Coverages over the boundary at which most insolvent policies show, for a fraction of the work."""
PLAINLY_NEGATIVE = -1e-4
"""Equity per unit of coupon that needs no closer look."""


def solvency(policy: Policy) -> Array:
    """In each state, a smooth measure that is negative if equity is anywhere negative.

    It is the least ratio of equity to the assets in excess of the boundary. Where equity starts
    from zero that includes its slope there, so that smooth pasting is a root of this measure.
    """
    boundary, multiple = policy.boundary, policy.firm.multiple

    def ratios(distances: Array) -> Array:
        x = boundary * np.exp(distances)  # (point, state)
        equity = policy.equity(x).value.reshape(-1, 2, 2)[:, *OWN]
        return equity / (multiple * (x - boundary))

    worst = DISTANCES[ratios(DISTANCES[:, None]).argmin(axis=0)]
    least = np.array([_trough(line) for line in ratios(worst * np.exp(ZOOM[:, None])).T.tolist()])
    slope = policy.equity(boundary).slope[OWN] / multiple
    return np.where(policy.at_boundary("depth") > 0, least, np.minimum(least, slope))


def is_solvent(policy: Policy) -> bool:
    if policy.equity(GLANCE * policy.boundary).value.min() < PLAINLY_NEGATIVE:
        return False
    return bool(solvency(policy).min() > -TOLERANCE)


def _trough(samples: list[float]) -> float:
    """The least value of an evenly sampled curve, by a parabola through the lowest samples."""
    lowest = samples.index(min(samples))
    if lowest in (0, len(samples) - 1):
        return samples[lowest]
    left, middle, right = samples[lowest - 1 : lowest + 2]
    return middle - (right - left) ** 2 / (8 * ((left - middle) + (right - middle)))
