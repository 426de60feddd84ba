"""Minimising a loss that is smooth but for a few kinks, and nearly flat in some directions."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from crisislab.core.numerics.arrays import Array

ROUNDS = 3
PROBES = (-1.6, -0.8, -0.4, 0.4, 0.8, 1.6)
"""Steps along each axis from a local minimum, in search of a better one."""
WORTHWHILE = 1e-7
"""A probe must lower the loss by this much to start another round."""
STALLED_GRADIENT = 1e-4
"""A descent that stops on a steeper slope has met a kink, or a point where there is no loss."""
DESCENT = {"gtol": 1e-8, "ftol": 1e-14, "maxiter": 50}
SIMPLEX = {"xatol": 1e-4, "fatol": 1e-9, "maxfev": 1000}


def minimise(loss: Callable[[Array], float], start: Array, bounds: Array) -> Array | None:
    """A local minimum that no probe betters, or None if the search does not settle.

    The loss and the coordinates should be of order one; `bounds` has a row for each coordinate.
    """
    steps = np.vstack([size * np.eye(len(start)) for size in PROBES])
    for _ in range(ROUNDS):
        found = minimize(
            loss, start, method="L-BFGS-B", jac="3-point", bounds=bounds, options=DESCENT
        )
        downhill = np.clip(found.x - found.jac, *bounds.T) - found.x
        settled = np.abs(downhill).max() <= STALLED_GRADIENT
        if not settled:
            found = minimize(loss, found.x, method="Nelder-Mead", bounds=bounds, options=SIMPLEX)
            settled = found.success
        probes = np.clip(found.x + steps, *bounds.T)
        losses = np.array([loss(probe) for probe in probes])
        if losses.min() < found.fun - WORTHWHILE:
            start = probes[losses.argmin()]
        elif settled:
            return found.x
        else:
            start = found.x
    return None
