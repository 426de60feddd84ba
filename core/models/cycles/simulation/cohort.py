"""A cohort: simulated firms matched to a leverage distribution, then followed (section IV.B.3).

Firms leave the cohort only by default. Boundaries are monitored continuously, using the Brownian
bridge of each span, so that realised defaults average to the model's default probability.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel

from ..claims import Levered
from ..credit import bond_spreads
from .design import Path, Run
from .grid import CELLS, Grid, own_state
from .population import Population

MATURITIES = (5, 10, 15)
NEGLIGIBLE_EXPONENT = 25.0
"""No random number is drawn for a crossing whose probability is below exp(−25)."""


@kernel
def _bridge_crosses(start: float, end: float, variance: float, draws: np.random.Generator) -> bool:
    """Draw whether a Brownian bridge reaches a boundary, given its distances at both ends.

    If both distances are positive, the probability is exp(−2·start·end/variance).
    """
    exponent = 2 * start * end / variance
    return end <= 0 or (exponent < NEGLIGIBLE_EXPONENT and draws.random() < np.exp(-exponent))


@kernel
def _follow(
    y: Array,
    issued: IntArray,
    grid: Grid,
    path: Path,
    vol: Array,
    idiosyncratic_vol: float,
    draws: np.random.Generator,
    spreads: Array,
    totals: Array,
) -> None:
    """Move the firms' log coverage `y` along `path`, in place; a defaulted firm's becomes NaN.

    Each step's row of `totals` receives the sum of the survivors' spreads at each maturity, and
    then the number of survivors.
    """
    for step in range(len(totals)):
        for span in range(path.dates[step], path.dates[step + 1]):
            state, next_state = path.state[span], path.state[span + 1]
            default, refinance = grid.default[state], grid.refinance[state]
            variance = vol[state] ** 2 * path.length[span]
            scale = idiosyncratic_vol * np.sqrt(path.length[span])
            for n in range(len(y)):
                if np.isnan(y[n]):
                    continue
                moved = y[n] + path.growth[span] + scale * draws.standard_normal()
                if _bridge_crosses(y[n] - default, moved - default, variance, draws):
                    moved = -np.inf
                elif _bridge_crosses(refinance - y[n], refinance - moved, variance, draws):
                    moved, issued[n] = moved + grid.issue[state] - refinance, state
                if moved >= grid.refinance[next_state]:
                    moved, issued[n] = grid.issue[next_state], next_state
                y[n] = moved if moved > grid.default[next_state] else np.nan
        state = path.state[path.dates[step + 1]]
        for n in range(len(y)):
            if not np.isnan(y[n]):
                cell = min(int((y[n] - grid.default[state]) * grid.density[state]), CELLS - 1)
                for k in range(spreads.shape[1]):
                    totals[step, k] += spreads[issued[n], k, state, cell]
                totals[step, spreads.shape[1]] += 1


class Cohort(NamedTuple):
    """Firms on one date."""

    state: int
    y: Array
    """Log coverage; NaN after default."""
    issued: IntArray
    """The state at the last issue."""


class Followed(NamedTuple):
    """A cohort at the end of each step, and as it stands after the last."""

    state: IntArray
    spreads: Array
    """The survivors' mean spread, by (step, maturity in `MATURITIES`); NaN once none is left."""
    survivors: Array
    last: Cohort


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Forms and follows cohorts of firms that all have one policy."""

    firm: Levered
    grid: Grid
    spreads: Array
    """Bond spreads by (state at issue, maturity, state, cell)."""

    @classmethod
    def of(cls, firm: Levered) -> Cohorts:
        grid = Grid.of(firm)
        spreads = own_state(bond_spreads(firm, MATURITIES, grid.centres))
        return cls(firm, grid, np.ascontiguousarray(spreads))

    def match(self, run: Run, targets: Array) -> Cohort:
        """For each target leverage, pick the nearest firm of an economy after its burn-in."""
        population = Population.after_burn_in(self.firm.economy, self.grid, run)
        everyone = Cohort(population.state, population.firms.y, population.firms.issued)
        leverage = self.leverage(everyone)
        order = np.argsort(leverage, kind="stable")
        ranked = leverage[order]
        chosen = order[np.searchsorted((ranked[1:] + ranked[:-1]) / 2, targets)]
        return Cohort(everyone.state, everyone.y[chosen], everyone.issued[chosen])

    def leverage(self, cohort: Cohort) -> Array:
        """Quasi-market leverage, b/(b + S), with debt b at its issue value and equity at market.

        Equation (C40) of the paper.
        """
        book = self.firm.par[cohort.issued]
        equity = self.firm.equity(np.exp(cohort.y)).value[:, cohort.state]
        return book / (book + np.maximum(equity, 0))

    def earnings(self, cohort: Cohort) -> Array:
        """The survivors' earnings over those at their last issue."""
        return np.exp(cohort.y - self.grid.issue[cohort.issued])[~np.isnan(cohort.y)]

    def follow(self, run: Run, cohort: Cohort, years: int) -> Followed:
        """Simulate the cohort along one new path of `years` years."""
        economy, y, issued = self.firm.economy, cohort.y.copy(), cohort.issued.copy()
        path = run.path(economy, cohort.state, years)
        totals = np.zeros((len(path.observed), len(MATURITIES) + 1))
        shocks = economy.actual.vol, economy.idiosyncratic_vol, run.own
        for steps, piece in run.pieces(path, len(y)):
            _follow(y, issued, self.grid, piece, *shocks, self.spreads, totals[steps])
        survivors = totals[:, -1]
        spreads = totals[:, :-1] / np.where(survivors > 0, survivors, np.nan)[:, None]
        return Followed(path.observed, spreads, survivors, Cohort(int(path.state[-1]), y, issued))
