"""A dated consumption series, per capita where the population is given."""

import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array, IntArray

from .columns import Dates
from .headers import DATE, Wanted
from .hints import NO_COLUMN, Hints
from .sheet import Sheet, read_sheet

PER_HEAD = Wanted(
    "consumption_per_capita",
    ("real consumption per capita", "per capita consumption", "consumption per head"),
    required=False,
)
CONSUMPTION = Wanted(
    "consumption", ("real consumption", "realcons", "cons", "pce", "real pce"), required=False
)
POPULATION = Wanted("population", ("pop",), required=False)
FREQUENCIES = {1: "monthly", 3: "quarterly", 12: "annual"}
"""The keys are the number of months in a period."""
LARGEST_STEP = 2.0
"""No country's consumption has doubled or halved in one period, so such a step is a data error."""


@dataclass(frozen=True, eq=False)
class Consumption:
    """Levels of real consumption: positive, in order of time, evenly spaced and with no gaps."""

    dates: Dates
    """The first day of each period."""
    levels: Array
    per_year: int
    """1, 4 or 12."""
    notes: tuple[str, ...]
    """How the file was read, for the user to see."""

    @property
    def growth(self) -> Array:
        """Log growth into each period but the first."""
        return np.diff(np.log(self.levels))


def read_consumption(
    path: str | os.PathLike[str],
    hints: Hints | None = None,
    population: str | os.PathLike[str] = "",
) -> Consumption:
    """Read an annual, quarterly or monthly series of levels.

    A column that is already per capita is preferred. Any other is divided by the population, if the
    file has such a column or `population` names a second file with it.
    """
    hints = hints or Hints()
    wanted = [DATE, PER_HEAD, CONSUMPTION, POPULATION]
    own = hints.without(POPULATION.name) if population else hints
    sheet = read_sheet(path, wanted, own)
    if PER_HEAD.name in sheet and not hints.get(CONSUMPTION.name):
        months, levels, step = _levels(sheet, PER_HEAD.name)
        return _consumption(months, levels, step, sheet.notes)
    if CONSUMPTION.name not in sheet:
        wanted[2] = Wanted(CONSUMPTION.name, sole=True)
        sheet = read_sheet(path, wanted, own)
    months, levels, step = _levels(sheet, CONSUMPTION.name)
    header = sheet.headers[sheet.positions[CONSUMPTION.name]]
    people = sheet
    if population:
        wanted = [DATE, Wanted(POPULATION.name, POPULATION.aliases, sole=True)]
        people = read_sheet(population, wanted, hints.without(CONSUMPTION.name, PER_HEAD.name))
    if POPULATION.name not in people or "capita" in header.casefold():
        return _consumption(months, levels, step, sheet.notes)
    heads = _population(people, months, step)
    undo = "" if population else f' The hint "population = {NO_COLUMN}" prevents this.'
    notes = [*sheet.notes, *(people.notes if population else ())]
    notes.append(f"{header} is divided by the population.{undo}")
    return _consumption(months, levels / heads, step, notes)


def _consumption(months: IntArray, levels: Array, step: int, notes: list[str]) -> Consumption:
    dates = months.astype("datetime64[M]").astype("datetime64[D]")
    return Consumption(dates, levels, 12 // step, tuple(notes))


def _population(people: Sheet, months: IntArray, step: int) -> Array:
    counted, heads, own_step = _levels(people, POPULATION.name)
    if own_step != step or not np.isin(months, counted).all():
        first, last = months[[0, -1]].astype("datetime64[M]")
        fix = f"Give {FREQUENCIES[step]} figures from {first} to {last}."
        message = "The population does not cover the periods of consumption."
        raise InputError(Problem(message, fix=fix, file=people.file))
    return heads[np.isin(counted, months)]


def _levels(sheet: Sheet, name: str) -> tuple[IntArray, Array, int]:
    """The first month of each period since 1970, the levels, and the months in a period."""
    months = sheet.dates().astype("datetime64[M]").astype(np.int64)
    levels = sheet.numbers(name)
    sheet.require(name, ~(levels <= 0), "is not a level.", "Give levels, not growth rates.")
    rows = np.flatnonzero(~np.isnan(levels))
    rows = rows[np.argsort(months[rows], kind="stable")]
    if len(rows) < 3:
        raise sheet.fault(f"There are only {len(rows)} figures of {name}.", "Give at least three.")

    def require(column: str, good: NDArray[np.bool_], message: str, fix: str) -> None:
        sheet.require(column, ~np.isin(np.arange(len(sheet)), rows[1:][~good]), message, fix)

    steps = np.diff(months[rows])
    require(DATE.name, steps > 0, "repeats an earlier month.", "Keep one row for each period.")
    step = int(steps.min())
    if step not in FREQUENCIES:
        fix = "Give annual, quarterly or monthly figures."
        raise sheet.fault(f"The dates are {step} months apart.", fix)
    message = f"follows a gap in the {FREQUENCIES[step]} series."
    require(DATE.name, steps == step, message, f"Fill in {name}, or cut the series there.")
    smooth = np.abs(np.diff(np.log(levels[rows]))) < np.log(LARGEST_STEP)
    fix = "Give levels in one unit throughout, not growth rates."
    require(name, smooth, "is at least twice or at most half the previous level.", fix)
    return months[rows] // step * step, levels[rows], step
