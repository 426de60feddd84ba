"""One column's cells as numbers or dates. An ambiguous cell may be settled by the others."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array

from .cells import Cells, text_of
from .dates import Readings, ShortYearError, conventions, read_date, read_serial
from .hints import SERIAL_DATES, Hints
from .numbers import GAP, NUMBER_CODES, Number, is_code, read_number

Dates: TypeAlias = NDArray[np.datetime64]

EARLIEST_YEARS = (1900, 1950, 2000)
"""These are offered to the user as answers when years have only two digits."""
RARE = 0.1
"""If more than this share of figures are near a code for a missing value, it is a figure too."""
DATE_FIX = "Write dates as 2004-01-31, 2004-01, 2004Q1 or 2004."


class Numbers(NamedTuple):
    values: Array
    """NaN for gaps."""
    unit: str
    """The unit that the cells state, if any."""
    coded: dict[str, int]
    """How often each code for a missing value occurs."""


@dataclass(frozen=True)
class Column:
    """The cells under one header. Each distinct cell is read once."""

    file: str
    header: str
    cells: Cells
    hints: Hints

    def problem(self, row: int, message: str, fix: str = "") -> Problem:
        """A problem whose message continues a sentence that begins with the cell's text."""
        text = text_of(self.cells[row])
        shown = repr(text[:60]) if text else "An empty cell"
        return Problem(
            f"{shown} {message}", self.header, fix, self.file, int(self.cells.lines[row])
        )

    def _first(self, chosen: Iterable[bool], plain: bool = False) -> int:
        """The first row whose distinct cell is chosen or, with `plain`, that is a plain number."""
        return int(np.argmax(np.array([*chosen, plain])[self.cells.codes]))

    def numbers(self, file_mark: Callable[[], str]) -> Numbers:
        """`file_mark` gives the decimal mark of the rest of the file, if the column shows none."""
        cells, read = self.cells, [read_number(cell) for cell in self.cells.distinct]
        proven = (
            read[cells.codes[self._first(bool(n.mark) for n in read)]].mark
            if any(n.mark for n in read)
            else ""
        )
        mark = self.hints.get("decimal") or cells.mark or proven
        mark = mark or self._unproven_mark(read, file_mark)
        numbers = [number.point if mark == "point" else number.comma for number in read]
        if None in numbers:
            row = self._first(number is None for number in numbers)
            raise InputError(self._not_a_number(read[cells.codes[row]], row, mark))
        values = cells.plain
        if values is None or numbers:
            known = np.array([*numbers, np.nan], dtype=float)[cells.codes]
            values = known if values is None else np.where(cells.codes < 0, values, known)
        if np.isinf(values).any():
            raise InputError(self.problem(int(np.isinf(values).argmax()), "is not a number."))
        values, coded = _without_codes(values)
        for code, cell in enumerate(cells.distinct):
            if is_code(cell) and (count := int(np.sum(cells.codes == code))):
                coded[str(cell)] = coded.get(str(cell), 0) + count
        return Numbers(values, self._unit(read), coded)

    def _unproven_mark(self, read: list[Number], file_mark: Callable[[], str]) -> str:
        is_open = [each is not GAP and each.point != each.comma for each in read]
        if not any(is_open):
            return "point"
        if mark := file_mark():
            return mark
        number = read[self.cells.codes[row := self._first(is_open)]]
        problem = self.problem(row, f"may be {number.point:g} or {number.comma:g}.")
        raise self.hints.doubt(problem, ("decimal = point", "decimal = comma"))

    def _not_a_number(self, number: Number, row: int, mark: str) -> Problem:
        if number.mark:
            source = "as the hint says" if self.hints.get("decimal") else "like those above it"
            fix = "Use one decimal mark throughout the column."
            return self.problem(row, f"is not a number with a decimal {mark}, {source}.", fix)
        if text_of(self.cells[row]).startswith("="):
            fix = "Open the workbook in a spreadsheet program and save it, or paste the values."
            return self.problem(row, "is an uncomputed formula, saved without its result.", fix)
        return self.problem(
            row, "is not a number.", "Correct it, or leave it empty for a missing value."
        )

    def _unit(self, read: list[Number]) -> str:
        """Gaps and zeros need no unit, and neither do codes for missing values."""
        counts = [
            n is not GAP and bool(n.unit or ((n.point or n.comma) and n.point not in NUMBER_CODES))
            for n in read
        ]
        if not any(number.unit for number in read):
            return ""
        has_plain = self.cells.plain is not None and bool(np.nan_to_num(self.cells.plain).any())
        first = self._first(counts, has_plain)
        unit = [*(number.unit for number in read), ""][self.cells.codes[first]]
        others = [each and number.unit != unit for each, number in zip(counts, read, strict=True)]
        if any(others) or (unit and has_plain):
            message = f"is not marked with the same unit as line {self.cells.lines[first]}."
            fix = "Mark every number in the column with the same unit, or mark none."
            raise InputError(self.problem(self._first(others, bool(unit)), message, fix))
        return unit

    def dates(self) -> Dates:
        """The dates, as days."""
        codes, texts = self.cells.as_texts()
        rows = np.empty(len(texts), int)
        rows[codes[::-1]] = np.arange(len(codes))[::-1]
        readings = {row: self._readings(row) for row in sorted(rows.tolist())}
        convention = self._convention(readings)
        for row, each in readings.items():
            if "" not in each and convention not in each:
                fix = "Write all the dates of the column in one way."
                raise InputError(self.problem(row, f"is not a date when read {convention}.", fix))
        days = [readings[row].get("") or readings[row][convention] for row in rows.tolist()]
        return np.array(days, dtype="datetime64[D]")[codes]

    def _readings(self, row: int) -> Readings:
        earliest, convention = self.hints.get("earliest_year"), self.hints.get("dates")
        if convention in SERIAL_DATES and (
            day := read_serial(text_of(self.cells[row]), convention)
        ):
            return day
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
        if len(fitting) == 1 and fitting[0] not in SERIAL_DATES:
            return fitting[0]
        row = max(open_rows, key=lambda row: len({open_rows[row][name] for name in fitting}))
        meanings = " or ".join(f"{open_rows[row][name]:%d %B %Y}".lstrip("0") for name in fitting)
        problem = self.problem(row, f"may be {meanings}.", "Or write dates as 2004-01-31.")
        names = [*fitting, *["stata"] * ("sas" in fitting)]
        raise self.hints.doubt(problem, (f"dates = {name}" for name in names))


def _without_codes(values: Array) -> tuple[Array, dict[str, int]]:
    """A number such as −99 is a code, unless other figures go half as low, as in basis points."""
    low = np.flatnonzero(values <= max(NUMBER_CODES) / 2)
    hits = {code: np.isclose(values[low], code, rtol=1e-6) for code in NUMBER_CODES}
    real, coded = values[low][~np.any(list(hits.values()), axis=0)], dict[str, int]()
    for code, hit in hits.items():
        if hit.any() and np.sum(real <= code / 2) <= RARE * len(values):
            values = values if coded else values.copy()
            values[low[hit]], coded[f"{code:g}"] = np.nan, int(hit.sum())
    return values, coded
