"""Finding the root of an increasing function that is costly to evaluate."""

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
    """The root nearest to `guess`, or the bound that was reached without a change of sign.

    Steps from the guess double until they bracket the root, which Brent's method then finds. No
    point far from the root is therefore evaluated.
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
