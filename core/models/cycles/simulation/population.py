"""All the firms of an economy, stepped as in Appendix C.

A firm checks its boundaries only at the end of a step. One that defaults is replaced by a new
firm with the earnings of date 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crisislab.core.models.twostate.economy import Economy
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel

from .design import Path, Run
from .grid import CELLS, Grid

PER_COUPON = 4
"""The first four quantities of a table are per unit of coupon, and are weighted by coupons."""
QUANTITIES = 11
"""A table has this many quantities; a constant lets the compiler keep the sums in registers."""
SMALLEST_ENTRANT = 1e-150
"""This floor on a new firm's earnings, relative to the largest coupon, prevents underflow."""
NO_TABLE = np.zeros((0, 2, CELLS, QUANTITIES))
"""This empty table is for a run that measures nothing, such as the burn-in."""


class Firms(NamedTuple):
    y: Array
    """Log coverage."""
    issued: IntArray
    """The state at the last issue."""
    coupon: Array


@kernel
def _advance(
    firms: Firms,
    grid: Grid,
    states: IntArray,
    growth: Array,
    idiosyncratic_vol: float,
    entrant: float,
    draws: np.random.Generator,
    table: Array,
    totals: Array,
) -> None:
    """Step the firms forward in place.

    Log coverage moves by the aggregate growth plus an idiosyncratic shock. A firm at or below the
    default boundary is replaced by an entrant; one at or above the refinancing boundary raises its
    coupon to restore the coverage at issue. Each step's row of `totals` receives the sums of
    `table` over firms, and then the number of defaults.
    """
    y, issued, coupon = firms
    for step in range(len(states)):
        state, shift = states[step], growth[step]
        issue, default, refinance = grid.issue[state], grid.default[state], grid.refinance[state]
        for n in range(len(y)):
            moved = y[n] + shift + idiosyncratic_vol * draws.standard_normal()
            if moved <= default:
                totals[step, QUANTITIES] += 1
                coupon[n], moved, issued[n] = entrant * np.exp(-issue), issue, state
            elif moved >= refinance:
                coupon[n], moved, issued[n] = coupon[n] * np.exp(moved - issue), issue, state
            y[n] = moved
        if len(table):
            density = grid.density[state]
            for n in range(len(y)):
                cell = max(0, min(int((y[n] - default) * density), CELLS - 1))
                origin, size = issued[n], coupon[n]
                for k in range(QUANTITIES):
                    totals[step, k] += table[origin, state, cell, k] * (
                        size if k < PER_COUPON else 1.0
                    )


@dataclass
class Population:
    """The current firms of one economy."""

    economy: Economy
    grid: Grid
    run: Run
    firms: Firms
    state: int
    entrant: float = 1.0
    """A new firm's earnings, in the unit of the coupons."""

    @classmethod
    def after_burn_in(cls, economy: Economy, grid: Grid, run: Run) -> Population:
        """The firms after the burn-in. All issue at date 0, in a state drawn from the long run."""
        state, count = int(run.shared.random() < economy.weights[1]), run.design.firms
        y = np.full(count, grid.issue[state])
        population = cls(economy, grid, run, Firms(y, np.full(count, state), np.exp(-y)), state)
        population.advance(run.design.burn_in)
        return population

    def advance(self, years: int, table: Array = NO_TABLE) -> tuple[Path, Array]:
        """The path taken, and for each step the totals of `table` and the number of defaults.

        `table` is by (state at issue, state, cell, quantity). The unit of the coupon-weighted
        totals may change from one step to the next, so use only their ratios.
        """
        path = self.run.path(self.economy, self.state, years)
        totals = np.zeros((len(path.observed), QUANTITIES + 1))
        idiosyncratic_vol = self.economy.idiosyncratic_vol / np.sqrt(self.run.design.steps_per_year)
        for steps, piece in self.run.pieces(path, len(self.firms.y)):
            growth = np.add.reduceat(piece.growth, piece.dates[:-1])
            shocks = piece.observed, growth, idiosyncratic_vol
            _advance(
                self.firms, self.grid, *shocks, self.entrant, self.run.own, table, totals[steps]
            )
            largest = self.firms.coupon.max()
            self.firms.coupon[:] /= largest
            self.entrant = float(
                np.clip(self.entrant / largest, SMALLEST_ENTRANT, 1 / SMALLEST_ENTRANT)
            )
        self.state = int(path.state[-1])
        return path, totals
