"""A user's table, with its columns found by name and read as text, numbers, rates or dates."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.numerics.arrays import Array

from .columns import Column, Dates
from .dates import MONTHS
from .grids import text_of
from .headers import DATE, DATE_PARTS, Wanted, is_qualified, matching, stated_unit
from .hints import NO_COLUMN, UNITS, Hints
from .layout import Layout, find_layout
from .numbers import is_gap, read_number

MARK_SAMPLE = 1000
"""The file's decimal mark is inferred from this many rows, if a column does not show its own."""


def read_sheet(
    path: str | os.PathLike[str], wanted: Sequence[Wanted], hints: Hints | None = None
) -> "Sheet":
    """Find the wanted columns in a CSV or xlsx file. Raises `InputError` for any fault or doubt."""
    hints = hints or Hints()
    names = [each.name for each in wanted]
    if DATE.name in names:
        wanted = [*wanted, *(part for part in DATE_PARTS if part.name not in names)]
    return Sheet(find_layout(Path(path), wanted, hints), wanted, hints)


class Sheet:
    """The rows of a table, in the file's order. A column goes by its wanted name or position."""

    def __init__(self, layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> None:
        self.file = layout.grid.file
        self.headers = layout.headers
        self.lines = [row.number for row in layout.rows]
        self.hints = hints
        self.notes: list[str] = []
        """What the reader inferred, for the user to see."""
        self.positions: dict[str, int] = {}
        """The position of each wanted column that was found."""
        self._layout = layout
        self._wanted = {each.name: each for each in wanted}
        hints.check_names([*(each.name for each in wanted), *self.headers])
        for each in sorted(wanted, key=lambda each: not hints.get(each.name)):
            self._find(each)
        for each in wanted:
            if each.required and each.name not in self:
                self._find_left_over(each)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        if name == DATE.name:
            return any(each.name in self.positions for each in (DATE, *DATE_PARTS[:3]))
        return name in self.positions

    @property
    def left_over(self) -> list[int]:
        """The positions of the named columns that were not wanted."""
        taken = self.positions.values()
        return [index for index, name in enumerate(self.headers) if name and index not in taken]

    def labels(self, name: str | int) -> list[str]:
        """The cells as text, empty ones too."""
        return [text_of(cell) for cell in self._column(name).cells]

    def texts(self, name: str | int) -> list[str]:
        """The cells as text; an empty one is refused."""
        texts = self.labels(name)
        self.require(
            name, np.array([bool(t) for t in texts]), "is not allowed here.", "Fill it in."
        )
        return texts

    def numbers(self, name: str | int) -> Array:
        """The numbers, NaN for gaps. Where cells have a percent sign, 12% is 0.12."""
        numbers, unit = self._column(name).numbers(self._file_mark)
        return numbers * UNITS[unit] / 100 if unit else numbers

    def percentages(self, name: str | int, typical: tuple[float, float]) -> Array:
        """A column of rates in percent, from percent, fractions or basis points.

        The cells, a hint or the header state the unit. Failing that, it is the only one in which
        the median size of the numbers lies within `typical`, so make that range generous. A header
        is questioned if that median speaks against its unit, or if it is like `CDS (1y)`.
        """
        column = self._column(name)
        if isinstance(name, str):
            self._confirm(self._wanted[name], column.header)
        numbers, marked = column.numbers(self._file_mark)
        hint = f"{name if isinstance(name, str) else column.header}.unit"
        hinted = self.hints.get(hint)
        if marked and hinted not in ("", marked):
            message = f"The cells are marked as {marked}, but the hint says {hinted}."
            raise self.fault(message, "Remove the hint.", column.header)
        unit = marked or hinted or self._unit(column.header, hint, numbers, typical)
        return numbers * UNITS[unit]

    def dates(self, name: str | int = DATE.name) -> Dates:
        """The dates as `datetime64[D]`; a year, quarter or month stands for its first day."""
        return self._column(name).dates()

    def require(self, name: str | int, good: NDArray[np.bool_], message: str, fix: str) -> None:
        """Refuse the first row that is not `good`. The message follows the text of its cell."""
        if not good.all():
            raise InputError(self._column(name).problem(int(np.argmin(good)), message, fix))

    def fault(self, message: str, fix: str = "", header: str = "") -> InputError:
        """An error about the table as a whole, or about one column."""
        return InputError(Problem(message, header, fix, self.file, self._layout.header_line))

    def _find(self, wanted: Wanted) -> None:
        hinted = self.hints.get(wanted.name)
        if hinted.casefold() == NO_COLUMN:
            return
        found = matching(wanted, self.headers, self.hints)
        found = [index for index in found if index in self.left_over]
        if hinted and not found:
            message = f"There is no column {hinted!r}, which a hint names for {wanted.name}."
            raise self.fault(message, suggest(hinted, (self.headers[i] for i in self.left_over)))
        if len({self.headers[index].casefold() for index in found}) < len(found):
            raise self.fault("Two columns have this header.", "Rename one.", self.headers[found[0]])
        if len(found) > 1:
            raise self._which(f"Several columns could be {wanted.name}.", wanted, found)
        if found:
            self.positions[wanted.name] = found[0]

    def _find_left_over(self, wanted: Wanted) -> None:
        if not self.left_over:
            raise self.fault(f"There is no column for {wanted.name}.", "Add one with that header.")
        if not wanted.sole or len(self.left_over) > 1:
            raise self._which(f"No column is headed {wanted.name}.", wanted, self.left_over)
        (index,) = self.left_over
        self.positions[wanted.name] = index
        self.notes.append(f"The column {self.headers[index]} is read as {wanted.name}.")

    def _confirm(self, wanted: Wanted, header: str) -> None:
        if is_qualified(wanted, header) and not self.hints.get(wanted.name):
            message = f"Is this column {wanted.name}, despite the remark in brackets?"
            answers = [header] if wanted.required else [header, NO_COLUMN]
            raise self._doubt(message, wanted.name, answers, header)

    def _which(self, message: str, wanted: Wanted, positions: list[int]) -> InputError:
        return self._doubt(message, wanted.name, (self.headers[i] for i in positions))

    def _doubt(
        self, message: str, hint: str, values: Iterable[str], header: str = "", fix: str = ""
    ) -> InputError:
        (problem,) = self.fault(message, fix, header).problems
        return self.hints.doubt(problem, (f"{hint} = {value}" for value in values))

    def _column(self, name: str | int) -> Column:
        if name == DATE.name and name not in self.positions:
            return self._joined_dates()
        index = self.positions[name] if isinstance(name, str) else name
        cells = [row.cells[index] for row in self._layout.rows]
        return Column(self.file, self.headers[index], self.lines, cells, self.hints)

    def _joined_dates(self) -> Column:
        """The dates from columns for the year and the quarter, or the month and the day."""
        parts = {p.name: self._column(p.name) for p in DATE_PARTS if p.name in self.positions}
        period = parts.get("month") or parts.get("quarter")
        if period is None or "year" not in parts:
            return period or parts["year"]
        days = parts["day"].cells if "day" in parts else ["1"] * len(self)
        texts = []
        for cells in zip(parts["year"].cells, period.cells, days, strict=True):
            year, within, day = (text_of(cell).removesuffix(".0") for cell in cells)
            if len(within) > 2 and within.casefold() not in MONTHS:
                texts.append(within)  # It is a whole date already.
            elif "month" in parts:
                texts.append(f"{year}-{within}-{day}")
            else:
                texts.append(f"{year}Q{within.lstrip('Qq')}")
        return replace(period, cells=list(texts))

    def _file_mark(self) -> str:
        dated = [self.positions.get(each.name) for each in (DATE, *DATE_PARTS)]
        rows = self._layout.rows[:MARK_SAMPLE]
        cells = [c for row in rows for i, c in enumerate(row.cells) if i not in dated]
        marks = {read_number(cell).mark for cell in cells if not is_gap(cell)} - {""}
        if not marks and self._layout.grid.delimiter == ",":
            # Where commas separate the cells and no number has one, points do not group thousands.
            numbers = (text_of(cell) for cell in cells if read_number(cell).point is not None)
            return "" if any("," in number for number in numbers) else "point"
        return marks.pop() if len(marks) == 1 else ""

    def _unit(self, header: str, hint: str, numbers: Array, typical: tuple[float, float]) -> str:
        stated, sizes = stated_unit(header), np.abs(numbers[np.nan_to_num(numbers) != 0])
        if not sizes.size:
            return stated or "percent"
        size = float(np.median(sizes))
        units = [unit for unit, scale in UNITS.items() if typical[0] <= size * scale <= typical[1]]
        if stated and (stated in units or not units):
            return stated
        if stated:
            message = f"The header says {stated}, but its numbers are about {size:.3g}."
            raise self._doubt(message, hint, (*units, stated), header)
        if len(units) != 1:
            message = (
                f"The unit is not stated, and cannot be inferred from numbers of about {size:.3g}."
            )
            fix = f"Or put it in the header, as in {header} (%)."
            raise self._doubt(message, hint, units or UNITS, header, fix)
        self.notes.append(
            f"{header} states no unit. It is read as {units[0]}, the only unit that suits its "
            f"median of {size:.3g}."
        )
        return units[0]
