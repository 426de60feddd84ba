"""Local least squares for simulated residuals, which are not smooth in the parameters.

Even with common random numbers, any change in a parameter makes some simulated paths diverge, as
when a firm defaults on one and not on the other. A trust region would shrink around the first point
that this noise happens to favour. This search therefore takes finite differences over long steps,
and moves to a new point in every round even if that point is worse.
"""

import numpy as np
from scipy import optimize

from .arrays import Array
from .least_squares import Batch, Box, LocalFit, jacobian, value_at_start

NOISY_STEP = 0.12
"""Over a smaller relative step, noise in the crisis model's panel outweighs the weaker slopes."""
SHORTER = (0.5, 0.2, 0.05)
"""Steps of these fractions of the full Gauss-Newton step's length are tried as well."""
PATIENCE = 3
"""The search ends after this many rounds in a row without an improvement."""
LEAST_GAIN = 0.005
"""A round is an improvement if it lowers the best sum of squares by more than this share."""
MOST_ROUNDS = 30


def noisy_least_squares(residuals: Batch, start: Array, box: Box, enough: float = 0) -> LocalFit:
    """Minimise Σ r_i(x)² within the box by damped Gauss-Newton steps.

    Each round tries steps of several lengths in one batch, and moves to the best of them. The
    search also ends once the sum of squares is at most `enough`. Raises `NoSolutionError` if there
    is no solution at `start`.
    """
    best = point, value = start, value_at_start(residuals, start)
    idle = 0
    for _ in range(MOST_ROUNDS):
        slopes = jacobian(residuals, point, value, box, NOISY_STEP, central=True)
        full = _damped_step(slopes, value, point, box, 1.0)
        length = float(np.linalg.norm((full - point) / box.sizes(point)))
        tried = [
            full,
            *(_damped_step(slopes, value, point, box, share * length) for share in SHORTER),
        ]
        solved = [(p, r) for p, r in zip(tried, residuals(tried), strict=True) if r is not None]
        if not solved:
            return LocalFit(*best, converged=False)
        point, value = min(solved, key=_sum_of_squares)
        idle = 0 if value @ value < (1 - LEAST_GAIN) * _sum_of_squares(best) else idle + 1
        best = min(best, (point, value), key=_sum_of_squares)
        if idle == PATIENCE or _sum_of_squares(best) <= enough:
            return LocalFit(*best, converged=True)
    return LocalFit(*best, converged=False)


def _sum_of_squares(pair: tuple[Array, Array]) -> float:
    return float(pair[1] @ pair[1])


def _damped_step(slopes: Array, value: Array, point: Array, box: Box, reach: float) -> Array:
    """The point x + Sd in the box that minimises |r + JSd|² + λ²|d|² (Levenberg-Marquardt).

    r is `value`, J is `slopes`, and the diagonal matrix S holds the parameters' scales. The damping
    λ is raised along a geometric grid until |d| ≤ `reach`.
    """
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
