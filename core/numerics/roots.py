"""Finding the root of a costly function that is known to rise."""

import math
from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq


def rising_root(
    function: Callable[[float], float],
    guess: float,
    step: float,
    bounds: tuple[float, float],
    tolerance: float,
) -> float:
    """The root nearest to `guess`, or the bound at which the function had not yet changed sign.

    It walks from the guess in steps that double, so it never tries a point far from the root.
    """
    known = cache(function)
    low, high = bounds
    here = min(max(guess, low), high)
    step = math.copysign(step, -known(here))
    while known(here) != 0:
        there = min(max(here + step, low), high)
        if there == here:
            break
        if known(there) * known(here) < 0:
            return float(brentq(known, here, there, xtol=tolerance))
        here, step = there, 2 * step
    return here
