"""The panel firm by firm, for what needs each firm's own history."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array, IntArray

from ..capital_structure.mesh import Points
from ..economy import MONTHS
from .firm_motion import COVERAGE, DEFAULTS, EVENT, ISSUE_STATE, RETURN, SHARE
from .panel import Design, Simulation

DISTANCE_HORIZON = 5
"""The horizon of the distance to default, in years, as in section 4.4."""
DEBT_VOL_FLOOR, DEBT_VOL_SHARE = 0.05, 0.25
"""The naive volatility of debt is the first plus the second times that of equity."""


@dataclass(frozen=True)
class Records:
    """Consecutive months of every firm; arrays have shape (months, firms).

    In the month of a default the return is the old firm's, and all else its replacement's.
    """

    design: Design
    months: slice
    """Of the history's shocks."""
    trace: Array
    past_year: Array
    """Gross returns, from eleven months before the first; NaN in default."""

    @property
    def states(self) -> NDArray[np.int8]:
        return self.design.history.states[self.months.start + 1 : self.months.stop + 1]

    @cached_property
    def issue_states(self) -> IntArray:
        return self.trace[..., ISSUE_STATE].astype(np.int64)

    @cached_property
    def _cells(self) -> tuple[IntArray, Array]:
        return self.design.grid.locate(
            Points(self.trace[..., COVERAGE], self.states[:, None].astype(np.int64))
        )

    def look_up(self, variable: Array) -> Array:
        """A variable on the grid, at each firm-month."""
        cells, right_share = self._cells
        if variable.ndim == 2:
            cells = cells + self.issue_states * variable.shape[1]
        left = variable.take(cells)
        return left + right_share * (variable.take(cells + 1) - left)

    def distance_to_default(self) -> Array:
        """(−ln L + (r − v²/2)T) / (v√T): the naive measure of Bharath and Shumway (2008).

        L is leverage, r the past year's equity return, and v the mean of equity's and debt's
        volatilities, weighted by L. NaN for a firm under a year old.
        """
        returns = np.nan_to_num(self.past_year, nan=1.0) - 1
        log_return, total, squares, defaults = (
            _yearly_sums(each)
            for each in (np.log1p(returns), returns, returns**2, np.isnan(self.past_year))
        )
        equity_vol = np.sqrt(MONTHS * (squares - total**2 / MONTHS).clip(0) / (MONTHS - 1))
        debt = self.design.claims.book_debt[self.issue_states]
        leverage = debt / (debt + self.trace[..., SHARE])
        vol = (1 - leverage) * equity_vol + leverage * (
            DEBT_VOL_FLOOR + DEBT_VOL_SHARE * equity_vol
        )
        drift = (np.expm1(log_return) - vol**2 / 2) * DISTANCE_HORIZON
        return np.where(
            defaults, np.nan, (drift - np.log(leverage)) / (vol * np.sqrt(DISTANCE_HORIZON))
        )


def _yearly_sums(monthly: NDArray[np.generic]) -> Array:
    running = np.zeros((len(monthly) + 1, monthly.shape[1]))
    np.cumsum(monthly, axis=0, out=running[1:])
    return running[MONTHS:] - running[:-MONTHS]


def records(design: Design, report: Callable[[float], None]) -> Iterator[Records]:
    """The same firm-months as the panel's moments are taken over, in order."""
    riskless = 1 / design.claims.firm.economy.discount
    gross = np.full((MONTHS - 1, design.firms), np.nan)
    for months, _, trace in Simulation(design).stretches(report, traced=True):
        latest = trace[..., RETURN] + riskless[design.history.states[months], None]
        latest[(trace[..., EVENT] == DEFAULTS) | (latest <= 0)] = np.nan
        gross = np.vstack((gross[1 - MONTHS :], latest))
        if months.stop > design.history.burn_in:
            skip = max(0, design.history.burn_in - months.start)
            yield Records(
                design, slice(months.start + skip, months.stop), trace[skip:], gross[skip:]
            )
