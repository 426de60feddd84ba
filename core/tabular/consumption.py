"""Real consumption per head, and the warnings for a series that may be nominal or a total."""

import os
from dataclasses import dataclass, replace

import numpy as np

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array

from .columns import Dates
from .headers import DATE, Wanted, says
from .hints import NO_COLUMN, Hints
from .reading import Figures, Reading
from .series import FREQUENCIES, Levels, read_levels
from .sheet import Sheet, read_sheet

PER_HEAD = Wanted(
    "consumption_per_capita",
    (
        *("real consumption per capita", "per capita consumption", "consumption per head"),
        *("real per capita consumption", "real consumption per head", "rconspc", "rconsbarro"),
        *("a794rx0q048sbea", "a794rx0a048nbea"),
    ),
    required=False,
)
CONSUMPTION = Wanted(
    "consumption",
    (
        *("real consumption", "realcons", "cons", "pce", "real pce", "pcecc96", "pcec96", "pcecca"),
        *("personal consumption expenditures", "real personal consumption expenditures"),
    ),
    required=False,
)
POPULATION = Wanted(
    "population", ("pop", "popthm", "b230rc0q173sbea", "b230rc0a052nbea"), required=False
)

SAYS_PER_HEAD = r"capita|per (head|person)|percap|\bpc\b|pc$|rconsbarro|^a79\dr"
SAYS_TOTAL = r"^pce|^realcons$|total|aggregate|[bm]illions|\b(bn|mn)\b"
SAYS_REAL = r"real|chained|constant|(19|20)\d\d (dollars|prices)"
SAYS_NOMINAL = (
    r"^pce(c|ca|nd|dg|s|sv)?$|^a79\drc|nominal|current (dollars|prices|us)|ions of dollars"
)
"""These match words, and FRED's names for the BEA's series."""
FASTEST_PER_HEAD, FASTEST_REAL = 3.0, 4.5
"""In percent a year. Few rich countries have kept up faster real growth, per head or in total."""
SLOWEST_TOTAL = 2.3
"""With a growing population, a real total has seldom grown more slowly."""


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
    warnings: tuple[str, ...] = ()
    reading: Reading | None = None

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
    own = hints.without(POPULATION.name) if population else hints
    sheet = read_sheet(path, [DATE, PER_HEAD, CONSUMPTION, POPULATION], own)
    name = (
        PER_HEAD.name
        if PER_HEAD.name in sheet and not hints.get(CONSUMPTION.name)
        else CONSUMPTION.name
    )
    is_guess = name not in sheet
    if is_guess:
        sheet.take_left_over(Wanted(name, sole=True))
    series, header = read_levels(sheet, name), sheet.header(name)
    in_title = says(sheet.title, SAYS_PER_HEAD) and not says(header, SAYS_TOTAL)
    per_head = name == PER_HEAD.name or says(header, SAYS_PER_HEAD) or in_title
    origin = header
    if per_head and population:
        sheet.warnings.append(f"{header} is per head already, so the population is not used.")
    elif not per_head and (population or POPULATION.name in sheet):
        if is_guess and not population and not says(header, SAYS_TOTAL):
            message = "Is this a total, to be divided by the population, or is it per head already?"
            (problem,) = sheet.fault(message, header=header).problems
            raise hints.doubt(problem, (f"{name} = {header}", f"{PER_HEAD.name} = {header}"))
        series, per_head = _per_head(sheet, series, population, hints), True
        origin += ", over the population"
    _warn_of_meaning(sheet, name, series, per_head)
    dates = series.months.astype("datetime64[M]").astype("datetime64[D]")
    growth = np.r_[np.nan, 100 * np.diff(np.log(series.values))]
    figures = (
        Figures("consumption", origin, series.values, ""),
        Figures("growth", f"the {FREQUENCIES[series.step]} change in its log", growth),
    )
    months = dates.astype("datetime64[M]")
    reading = sheet.reading(figures, months, months)
    reading = replace(reading, keys=tuple(k for k in reading.keys if "consumption" not in k))
    return Consumption(
        dates, series.values, 12 // series.step, reading.notes, reading.warnings, reading
    )


def _annual_growth(series: Levels) -> float:
    return float(1200 * np.diff(np.log(series.values)).mean() / series.step)


def _per_head(sheet: Sheet, series: Levels, path: str | os.PathLike[str], hints: Hints) -> Levels:
    people, header = sheet, sheet.header(CONSUMPTION.name)
    if path:
        wanted = [DATE, Wanted(POPULATION.name, POPULATION.aliases, sole=True)]
        own = hints.without(CONSUMPTION.name, PER_HEAD.name)
        people = read_sheet(path, wanted, own, shares_hints=True)
    counted = read_levels(people, POPULATION.name)
    if (heads := counted.at(series)) is None:
        first, last = (series.months[[0, -1]] + [0, series.step - 1]).astype("datetime64[M]")
        message = "The population does not cover the periods of consumption."
        raise InputError(Problem(message, fix=f"Give it from {first} to {last}.", file=people.file))
    how = {-1: ", averaged within each period", 1: ", interpolated between its dates"}
    undo = "" if path else f' The hint "population = {NO_COLUMN}" prevents this.'
    sheet.notes += people.notes if path else []
    matched = how.get(np.sign(counted.step - series.step), "")
    sheet.notes.append(f"{header} is divided by the population{matched}.{undo}")
    divided = series._replace(values=series.values / heads)
    is_named = path or hints.get(CONSUMPTION.name) or says(header, SAYS_TOTAL)
    if not is_named and _annual_growth(divided) + 0.2 < _annual_growth(series) < SLOWEST_TOTAL:
        sheet.warnings.append(
            f"{header} grows by only {_annual_growth(series):.1f}% a year before it is divided by "
            f"the population, so it may be per head already.{undo}"
        )
    return divided


def _warn_of_meaning(sheet: Sheet, name: str, series: Levels, per_head: bool) -> None:
    header, growth = sheet.header(name), _annual_growth(series)
    is_real = says(f"{header} {sheet.title}", SAYS_REAL)
    by_name = says(header, SAYS_NOMINAL) or (says(sheet.title, SAYS_NOMINAL) and not is_real)
    if by_name or (growth > FASTEST_REAL and not is_real):
        sheet.warnings.append(
            f"{header} may be nominal, by {'its name' if by_name else 'its growth'}: it grows by "
            f"{growth:.1f}% a year. The models need real consumption, such as FRED's "
            "A794RX0Q048SBEA."
        )
    by_name = says(f"{header} {sheet.title}", SAYS_TOTAL)
    if not per_head and (by_name or growth > FASTEST_PER_HEAD):
        sheet.warnings.append(
            f"{header} may be a total, by {'its name' if by_name else 'its growth'}, and the "
            "models need consumption per head. Give a population too; or, if it is per head, the "
            f'hint "{PER_HEAD.name} = {header}".'
        )
