"""Minimising a loss that is smooth but for a few kinks, and nearly flat in some directions."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from crisislab.core.numerics.arrays import Array

ROUNDS = 3
PROBES = (-1.6, -0.8, -0.4, 0.4, 0.8, 1.6)
"""These steps are taken along each axis from a local minimum, in search of a better one."""
LEAST_IMPROVEMENT = 1e-7
"""A probe must lower the loss by this much to start another round."""
STALLED_GRADIENT = 1e-4
"""A descent that stops on a steeper slope than this has met a kink or an infeasible point."""
LBFGS_OPTIONS = {"gtol": 1e-8, "ftol": 1e-14, "maxiter": 50}
SIMPLEX_OPTIONS = {"xatol": 1e-4, "fatol": 1e-9, "maxfev": 1000}


def minimise(loss: Callable[[Array], float], start: Array, bounds: Array) -> Array | None:
    """A local minimum that no probe improves on, or None if the search does not converge.

    Each round runs L-BFGS-B, then Nelder-Mead if that stalls, and then probes along each axis. The
    loss and the coordinates should be of order one; `bounds` has a row for each coordinate.
    """
    steps = np.vstack([size * np.eye(len(start)) for size in PROBES])
    for _ in range(ROUNDS):
        found = minimize(
            loss, start, method="L-BFGS-B", jac="3-point", bounds=bounds, options=LBFGS_OPTIONS
        )
        downhill = np.clip(found.x - found.jac, *bounds.T) - found.x
        converged = np.abs(downhill).max() <= STALLED_GRADIENT
        if not converged:
            found = minimize(
                loss, found.x, method="Nelder-Mead", bounds=bounds, options=SIMPLEX_OPTIONS
            )
            converged = found.success
        probes = np.clip(found.x + steps, *bounds.T)
        losses = np.array([loss(probe) for probe in probes])
        if losses.min() < found.fun - LEAST_IMPROVEMENT:
            start = probes[losses.argmin()]
        elif converged:
            return found.x
        else:
            start = found.x
    return None
