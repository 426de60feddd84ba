"""The probability that assets touch the default boundary by each date.

It solves the backward equation u_t = F(u), with u = 1 on the boundary and u = 0 elsewhere at t = 0,
where F is the generator in `grid.Generator`.
"""

from collections.abc import Callable

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from .adi import march
from .dynamics import Dynamics, States
from .grid import STANDARD, Grid, GridSize, cardinal_splines, extrapolate, generator, grid_for

GRID_TOLERANCE = 2e-3
"""The grid is refined while two successive grids' probabilities differ by more than this. The error
left after extrapolation is usually below a twentieth of the difference.
"""
LARGEST_GRID_GAP = 1e-2
"""The result is refused if the two finest grids differ by more than this."""
MOST_REFINEMENTS = 2
"""Refinements are few because each costs eight times as much as the last."""


def first_passage(
    dynamics: Dynamics, distance: float, variance: float, times: Array, size: GridSize = STANDARD
) -> Array:
    """The probability of default by each of the rising `times`, from one state."""
    start = States(np.array([distance]), np.array([variance]))
    grid = grid_for(dynamics, start, float(times[-1]), size)
    curve = refine(lambda each: on_grid(dynamics, each, start, times), grid, "default probability")
    return as_distribution(curve)[:, 0]


def refine(
    solve: Callable[[Grid], Array],
    grid: Grid,
    what: str,
    refinements: int = MOST_REFINEMENTS,
    compared: slice = slice(None),
) -> Array:
    """The solution extrapolated from a grid and its double, refined until the two agree.

    Only the `compared` rows need agree. `what` names the quantity in a refusal.
    """
    fine = solve(grid)
    for _ in range(refinements + 1):
        grid = grid.doubled()
        coarse, fine = fine, solve(grid)
        gap = np.abs(fine - coarse)[compared].max()
        if gap <= GRID_TOLERANCE:
            break
    if not gap <= LARGEST_GRID_GAP:
        raise unresolved(what)
    return extrapolate(coarse, fine)


def on_grid(dynamics: Dynamics, grid: Grid, states: States, times: Array) -> Array:
    """One grid's default probabilities, shape (times, states). One solve serves them all."""
    horizon = times[-1]
    # Steps grow linearly: they are short while the solution is still steep at the boundary.
    pieces = march(generator(dynamics, grid), horizon * np.linspace(0, 1, grid.steps + 1) ** 2)
    by_step = np.concatenate([grid.read(piece, states) for piece in pieces])
    return cardinal_splines(grid.steps)(np.sqrt(times / horizon))[:, 1:] @ by_step


def as_distribution(probabilities: Array) -> Array:
    """The probabilities clipped to [0, 1] and made non-decreasing in time (the first axis)."""
    return np.maximum.accumulate(np.clip(probabilities, 0.0, 1.0), axis=0)


def unresolved(what: str) -> NoSolutionError:
    """The refusal for a figure on which the finest grids disagree."""
    message = (
        f"The {what} does not converge as the grid is refined. That happens very near the "
        "boundary, and when the variance stays near zero or is tiny relative to the drift. Lower "
        "the leverage or the volatility of variance, or raise the volatility or its mean reversion."
    )
    return NoSolutionError("unresolved", message)
