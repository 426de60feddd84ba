"""One column's cells as numbers or dates. An ambiguous cell may be settled by the others."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array

from .dates import Readings, ShortYearError, conventions, read_date
from .grids import Cell, text_of
from .hints import Hints
from .numbers import GAP, Number, read_number

Dates: TypeAlias = NDArray[np.datetime64]

EARLIEST_YEARS = (1900, 1950, 2000)
"""These are offered to the user as answers when years have only two digits."""
DATE_FIX = "Write dates as 2004-01-31, 2004-01, 2004Q1 or 2004."


@dataclass(frozen=True)
class Column:
    """The cells under one header, with the line of each."""

    file: str
    header: str
    lines: list[int]
    cells: list[Cell]
    hints: Hints

    def problem(self, row: int, message: str, fix: str = "") -> Problem:
        """A problem whose message continues a sentence that begins with the cell's text."""
        text = text_of(self.cells[row])
        shown = repr(text[:60]) if text else "An empty cell"
        return Problem(f"{shown} {message}", self.header, fix, self.file, self.lines[row])

    def numbers(self, file_mark: Callable[[], str]) -> tuple[Array, str]:
        """The numbers, NaN for gaps, and the unit that their cells state.

        `file_mark` gives the decimal mark of the rest of the file, should the column show none.
        """
        read = [read_number(cell) for cell in self.cells]
        mark = self.hints.get("decimal") or next((n.mark for n in read if n.mark), "")
        mark = mark or self._unproven_mark(read, file_mark)
        numbers = [number.point if mark == "point" else number.comma for number in read]
        if None in numbers:
            raise InputError(self._not_a_number(read, numbers.index(None), mark))
        return np.array(numbers, dtype=float), self._unit(read)

    def _unproven_mark(self, read: list[Number], file_mark: Callable[[], str]) -> str:
        row = next((i for i, n in enumerate(read) if n is not GAP and n.point != n.comma), None)
        if row is None:
            return "point"
        if mark := file_mark():
            return mark
        problem = self.problem(row, f"may be {read[row].point:g} or {read[row].comma:g}.")
        raise self.hints.doubt(problem, ("decimal = point", "decimal = comma"))

    def _not_a_number(self, read: list[Number], row: int, mark: str) -> Problem:
        if read[row].mark:
            source = "as the hint says" if self.hints.get("decimal") else "like those above it"
            fix = "Use one decimal mark throughout the column."
            return self.problem(row, f"is not a number with a decimal {mark}, {source}.", fix)
        if text_of(self.cells[row]).startswith("="):
            fix = "Open the workbook in a spreadsheet program and save it, or paste the values."
            return self.problem(row, "is a formula that was saved without its result.", fix)
        return self.problem(
            row, "is not a number.", "Correct it, or leave it empty for a missing value."
        )

    def _unit(self, read: list[Number]) -> str:
        rows = [i for i, n in enumerate(read) if n is not GAP and (n.unit or n.point or n.comma)]
        for row in rows:
            if read[row].unit != read[rows[0]].unit:
                first = f"line {self.lines[rows[0]]}"
                fix = "Mark every number in the column with the same unit, or mark none."
                raise InputError(
                    self.problem(row, f"is not marked with the same unit as {first}.", fix)
                )
        return read[rows[0]].unit if rows else ""

    def dates(self) -> Dates:
        """The dates, as days."""
        texts = [text_of(cell) for cell in self.cells]
        first_rows = {text: row for row, text in reversed(list(enumerate(texts)))}
        readings = {row: self._readings(row) for row in sorted(first_rows.values())}
        convention = self._convention(readings)
        days: dict[str, datetime.date] = {}
        for row, each in readings.items():
            if "" not in each and convention not in each:
                fix = "Write all the dates of the column in one way."
                raise InputError(self.problem(row, f"is not a date when read {convention}.", fix))
            days[texts[row]] = each.get("") or each[convention]
        codes = {text: code for code, text in enumerate(days)}
        return np.array(list(days.values()), dtype="datetime64[D]")[[codes[t] for t in texts]]

    def _readings(self, row: int) -> Readings:
        earliest = self.hints.get("earliest_year")
        try:
            readings = read_date(text_of(self.cells[row]), int(earliest) if earliest else None)
        except ShortYearError:
            problem = self.problem(row, "does not give its century.", "The hint accepts any year.")
            answers = (f"earliest_year = {year}" for year in EARLIEST_YEARS)
            raise self.hints.doubt(problem, answers) from None
        if not readings:
            raise InputError(self.problem(row, "is not a date.", DATE_FIX))
        return readings

    def _convention(self, readings: dict[int, Readings]) -> str:
        if hinted := self.hints.get("dates"):
            return hinted
        fitting = conventions(list(readings.values()))
        open_rows = {row: each for row, each in readings.items() if "" not in each}
        if not fitting:  # Follow the least ambiguous date, so that those that differ are reported.
            narrowest = min(open_rows.values(), key=len)
            return next(iter(narrowest))
        if len(fitting) == 1 and fitting != ["excel"]:
            return fitting[0]
        row = max(open_rows, key=lambda row: len({open_rows[row][name] for name in fitting}))
        meanings = " or ".join(f"{open_rows[row][name]:%d %B %Y}".lstrip("0") for name in fitting)
        problem = self.problem(row, f"may be {meanings}.", "Or write dates as 2004-01-31.")
        raise self.hints.doubt(problem, (f"dates = {name}" for name in fitting))
