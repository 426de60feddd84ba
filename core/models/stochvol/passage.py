"""The chance that assets touch the default boundary by each date."""

import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array

from .adi import march
from .dynamics import Dynamics, States
from .grid import STANDARD, Grid, Size, cardinal_splines, extrapolate, generator, grid_for

AGREEMENT = 2e-3
"""A larger gap between the probabilities of two grids sends us to a finer one. What is left
after extrapolation is usually below a twentieth of the gap."""
LEAST_AGREEMENT = 1e-2
"""With a larger gap between the finest two grids, the result is refused."""
MOST_REFINEMENTS = 2
"""Each costs eight times the last."""


def first_passage(
    dynamics: Dynamics, distance: float, variance: float, times: Array, size: Size = STANDARD
) -> Array:
    """The probability of default by each of the rising `times`, from one state."""
    start = States(np.array([distance]), np.array([variance]))
    grid = grid_for(dynamics, start, float(times[-1]), size)
    fine = on_grid(dynamics, grid, start, times)
    for _ in range(MOST_REFINEMENTS + 1):
        grid = grid.doubled()
        coarse, fine = fine, on_grid(dynamics, grid, start, times)
        gap = np.abs(fine - coarse).max()
        if gap <= AGREEMENT:
            break
    if not gap <= LEAST_AGREEMENT:
        raise unresolved("default probability")
    return as_distribution(extrapolate(coarse, fine))[:, 0]


def on_grid(dynamics: Dynamics, grid: Grid, states: States, times: Array) -> Array:
    """One grid's default probabilities, shape (times, states). One solve serves them all."""
    horizon = times[-1]
    # Steps grow linearly: they are short while the solution is still steep at the boundary.
    pieces = march(generator(dynamics, grid), horizon * np.linspace(0, 1, grid.steps + 1) ** 2)
    by_step = np.concatenate([grid.read(piece, states) for piece in pieces])
    return cardinal_splines(grid.steps)(np.sqrt(times / horizon))[:, 1:] @ by_step


def as_distribution(probabilities: Array) -> Array:
    """Without the grid's noise, which can dip below zero or fall with time (the first axis)."""
    return np.maximum.accumulate(np.clip(probabilities, 0.0, 1.0), axis=0)


def unresolved(what: str) -> NoSolutionError:
    """The refusal for a figure on which the finest grids disagree."""
    message = (
        f"The {what} does not settle as the grid is refined. That happens a hair from the "
        "boundary, and when the variance lingers near zero or is tiny beside the drift. Lower the "
        "leverage or the volatility of variance, or raise the volatility or its mean reversion."
    )
    return NoSolutionError("unresolved", message)
