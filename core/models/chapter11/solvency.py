"""Limited liability: whether a filing policy ever asks shareholders to hold negative equity."""

import numpy as np

from crisislab.core.models.twostate.passage import OWN
from crisislab.core.numerics.arrays import Array

from .policy import Policy

TOLERANCE = 1e-8
"""A policy is solvent if `solvency` is above minus this, the error of a constrained search."""
DISTANCES = np.geomspace(1e-3, 6, 20)
"""Negative equity is looked for at these log coverages above the boundary."""
ZOOM = np.linspace(-1, 1, 15) * np.log(DISTANCES[1] / DISTANCES[0])
"""A finer grid then covers the interval between the neighbours of the worst of those points."""
QUICK_TEST_POINTS = np.array([[1.01], [1.2]])
"""A quick test at these multiples of the boundary rejects most insolvent policies."""
QUICK_TEST_FLOOR = -1e-4
"""Equity per unit of coupon below this fails the quick test."""


def solvency(policy: Policy) -> Array:
    """A smooth measure, for each state, that is negative if equity is negative anywhere.

    It is the minimum of S/(V − V_B) above the boundary. If equity is zero at the boundary, the
    minimum includes the slope ∂S/∂V there, so that smooth pasting is a root of this measure.
    """
    boundary, multiple = policy.boundary, policy.firm.multiple

    def ratios(distances: Array) -> Array:
        x = boundary * np.exp(distances)  # (point, state)
        equity = policy.equity(x).value.reshape(-1, 2, 2)[:, *OWN]
        return equity / (multiple * (x - boundary))

    worst = DISTANCES[ratios(DISTANCES[:, None]).argmin(axis=0)]
    least = np.array(
        [_interpolated_minimum(line) for line in ratios(worst * np.exp(ZOOM[:, None])).T.tolist()]
    )
    slope = policy.equity(boundary).slope[OWN] / multiple
    return np.where(policy.at_boundary("depth") > 0, least, np.minimum(least, slope))


def is_solvent(policy: Policy) -> bool:
    if policy.equity(QUICK_TEST_POINTS * policy.boundary).value.min() < QUICK_TEST_FLOOR:
        return False
    return bool(solvency(policy).min() > -TOLERANCE)


def _interpolated_minimum(samples: list[float]) -> float:
    """The least value of an evenly sampled curve, by a parabola through the lowest samples."""
    lowest = samples.index(min(samples))
    if lowest in (0, len(samples) - 1):
        return samples[lowest]
    left, middle, right = samples[lowest - 1 : lowest + 2]
    return middle - (right - left) ** 2 / (8 * ((left - middle) + (right - middle)))
