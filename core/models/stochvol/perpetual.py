"""p_D = E[exp(−rτ)], the present value of 1 paid at the time of default τ.

Equation (2.12) of the paper. It solves F(p) = r p with p = 1 on the boundary, where F is the
risk-neutral generator.
"""

from itertools import product

import numpy as np
from scipy.linalg import solve_banded

from crisislab.core.numerics.arrays import Array

from .closed_forms import black_cox_exponent
from .dynamics import Dynamics, States
from .grid import STANDARD, Grid, GridSize, generator, grid_for
from .passage import refine

ORDERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
"""`default_claim` returns the derivatives of these orders in (z, V)."""
DISCOUNT_LIVES = 3.0
"""The grid is laid out for a horizon of this many times 1/r."""


def default_claim(
    dynamics: Dynamics, rate: float, states: States, size: GridSize = STANDARD
) -> Array:
    """p_D and its derivatives in the order of `ORDERS`: shape (6, states)."""
    if all(dynamics.stays_at(variance) for variance in states.variance):
        exponent = black_cox_exponent(dynamics.drift, dynamics.long_run_variance, rate)
        # The variance cannot move, so derivatives in it count for nothing.
        factors = [(-exponent) ** in_z * (in_v == 0) for in_z, in_v in ORDERS]
        return np.outer(factors, np.exp(-exponent * states.distance))
    grid = grid_for(dynamics, states, DISCOUNT_LIVES / rate, size)
    claim = refine(
        lambda each: _with_derivatives(dynamics, rate, each, states),
        grid,
        "value of a claim on default",
        refinements=1,
        compared=slice(1),
    )
    claim[0] = np.clip(claim[0], 0.0, 1.0)
    return claim


def _with_derivatives(dynamics: Dynamics, rate: float, grid: Grid, states: States) -> Array:
    values = claim_on_grid(dynamics, rate, grid)
    return np.array([grid.read(values, states, order) for order in ORDERS])


def claim_on_grid(dynamics: Dynamics, rate: float, grid: Grid) -> Array:
    """p_D at every node, shape (distance, variance), by one banded solve."""
    parts = generator(dynamics, grid)
    rows, columns = parts.along_distance.shape[1:]
    # stencil[a, b] weighs the node that lies a − 1 further in distance and b − 1 in variance.
    stencil = np.einsum("ai,bj->abij", parts.distance_slope, parts.cross)
    stencil[:, 1] += parts.along_distance
    stencil[1, :, 1:] += parts.along_variance[:, None]
    stencil[1, 1] -= rate
    width = columns + 1
    bands = np.zeros((2 * width + 1, rows * columns))
    for a, b in product(range(3), repeat=2):
        offset = (a - 1) * columns + b - 1
        bands[width - offset] = np.roll(stencil[a, b].ravel(), offset)
    bands[width - 2, columns + 2 :: columns] = parts.reach
    known = np.zeros(rows * columns)
    known[:columns] = -rate
    values = solve_banded((width, width), bands, known, overwrite_ab=True, check_finite=False)
    return values.reshape(rows, columns)
