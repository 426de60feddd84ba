"""A dated series of levels: annual, quarterly or monthly, evenly spaced and with no gaps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crisislab.core.numerics.arrays import Array, IntArray

from .headers import DATE
from .sheet import Sheet

FREQUENCIES = {1: "monthly", 3: "quarterly", 12: "annual"}
"""The keys are the number of months in a period."""
LARGEST_STEP = 2.0
"""No country's consumption has doubled or halved in one period, so such a step is a data error."""


class Levels(NamedTuple):
    months: IntArray
    """The first month of each period, counted from 1970."""
    values: Array
    step: int
    """The months in a period."""

    def at(self, other: "Levels") -> Array | None:
        """These levels in the periods of another series; None if they do not cover them.

        Finer ones are averaged within each period. Coarser ones are taken to hold at the middles of
        their periods, and to grow at a constant rate between those.
        """
        end = self.months[-1] + self.step
        if other.months[0] < self.months[0] or other.months[-1] + other.step > end:
            return None
        if self.step <= other.step:
            first = (other.months[0] - self.months[0]) // self.step
            size = other.step // self.step
            return (
                self.values[first : first + size * len(other.months)].reshape(-1, size).mean(axis=1)
            )
        middles, logs = self.months + self.step / 2, np.log(self.values)
        middles = np.r_[middles[0] - self.step, middles, middles[-1] + self.step]
        logs = np.r_[2 * logs[0] - logs[1], logs, 2 * logs[-1] - logs[-2]]
        return np.exp(np.interp(other.months + other.step / 2, middles, logs))


def read_levels(sheet: Sheet, name: str) -> Levels:
    months = sheet.dates().astype("datetime64[M]").astype(np.int64)
    levels = sheet.numbers(name)
    sheet.require(name, ~(levels <= 0), "is not a level.", "Give levels, not growth rates.")
    rows = np.flatnonzero(~np.isnan(levels))
    rows = rows[np.argsort(months[rows], kind="stable")]
    if len(rows) < 3:
        raise sheet.fault(f"There are only {len(rows)} figures of {name}.", "Give at least three.")
    fix = "Keep one row for each period."
    sheet.require_distinct(months[rows], rows, "repeats an earlier month.", fix)
    if period := _repeated_period(months[rows], levels[rows]):
        sheet.notes.append(f"{sheet.header(name)} is {FREQUENCIES[period]}, repeated on each row.")
        months = months // period * period
        rows = rows[np.unique(months[rows], return_index=True)[1]]

    def require(column: str, good: NDArray[np.bool_], message: str, fix: str) -> None:
        sheet.require(column, ~np.isin(np.arange(len(sheet)), rows[1:][~good]), message, fix)

    steps = np.diff(months[rows])
    step = int(steps.min())
    if step not in FREQUENCIES:
        fix = "Give annual, quarterly or monthly figures."
        raise sheet.fault(f"The dates are {step} months apart.", fix)
    message = f"follows a gap in the {FREQUENCIES[step]} series."
    require(DATE.name, steps == step, message, f"Fill in {name}, or cut the series there.")
    smooth = np.abs(np.diff(np.log(levels[rows]))) < np.log(LARGEST_STEP)
    fix = "Give levels in one unit throughout, not growth rates."
    require(name, smooth, "is at least twice or at most half the previous level.", fix)
    return Levels(months[rows] // step * step, levels[rows], step)


def _repeated_period(months: IntArray, values: Array) -> int:
    """12 or 3 if a merged file repeats a year's or a quarter's figure on each row; otherwise 0."""
    moves = np.diff(values) != 0
    for step in (12, 3):
        same_period = np.diff(months // step) == 0
        if same_period.any() and moves.sum() > 1 and not moves[same_period].any():
            return step
    return 0
