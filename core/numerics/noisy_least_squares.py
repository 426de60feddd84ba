"""Local least squares for simulated residuals, which are rough.

Even with common random numbers, any change of a parameter makes some simulated paths part ways, as
when a firm defaults on one and not on the other. A trust region closes in on the first point that
this happens to favour. So here slopes are taken over long steps, and the search always moves on.
"""

import numpy as np
from scipy import optimize

from .arrays import Array
from .least_squares import Batch, Box, LocalFit, jacobian, value_at_start

NOISY_STEP = 0.12
"""Relative. Over less, the roughness of the paper's panel outweighs the weaker slopes."""
SHORTER = (0.5, 0.2, 0.05)
"""The steps tried beside the full one, as shares of its length."""
PATIENCE = 3
"""Rounds without a gain, after which the search ends."""
LEAST_GAIN = 0.005
"""Of the sum of squares."""
MOST_ROUNDS = 30


def noisy_least_squares(residuals: Batch, start: Array, box: Box, enough: float = 0) -> LocalFit:
    """Gauss-Newton steps of several lengths, side by side; the best becomes the next point.

    A sum of squares of `enough` ends it. Raises `NoSolutionError` if `start` has no solution.
    """
    best = point, value = start, value_at_start(residuals, start)
    idle = 0
    for _ in range(MOST_ROUNDS):
        slopes = jacobian(residuals, point, value, box, NOISY_STEP, central=True)
        full = _step(slopes, value, point, box, 1.0)
        length = float(np.linalg.norm((full - point) / box.sizes(point)))
        tried = [full, *(_step(slopes, value, point, box, share * length) for share in SHORTER)]
        solved = [(p, r) for p, r in zip(tried, residuals(tried), strict=True) if r is not None]
        if not solved:
            return LocalFit(*best, converged=True)
        point, value = min(solved, key=_squares)
        idle = 0 if value @ value < (1 - LEAST_GAIN) * _squares(best) else idle + 1
        best = min(best, (point, value), key=_squares)
        if idle == PATIENCE or _squares(best) <= enough:
            return LocalFit(*best, converged=True)
    return LocalFit(*best, converged=False)


def _squares(pair: tuple[Array, Array]) -> float:
    return float(pair[1] @ pair[1])


def _step(slopes: Array, value: Array, point: Array, box: Box, reach: float) -> Array:
    """The best point of the linear model in the box, damped to `reach` times the sizes."""
    sizes = box.sizes(point)
    scaled, count = slopes * sizes, len(point)
    bounds = (box.lower - point) / sizes, (box.upper - point) / sizes
    wanted = np.append(-value, np.zeros(count))
    for damping in (np.linalg.norm(scaled) or 1.0) * np.geomspace(1e-6, 1e3, 55):
        system = np.vstack((scaled, damping * np.eye(count)))
        move = optimize.lsq_linear(system, wanted, bounds, method="bvls").x
        if np.linalg.norm(move) <= reach:
            break
    return np.clip(point + move * sizes, box.lower, box.upper)
