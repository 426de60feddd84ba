"""A user's table, with its columns found by name and read as text, numbers, rates or dates."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.numerics.arrays import Array, IntArray

from .cells import Cells, factorize, text_of
from .columns import Column, Dates, Numbers
from .dates import MONTHS
from .headers import DATE, DATE_PARTS, Wanted, is_qualified, matching, stated_period, stated_unit
from .hints import MOST_ANSWERS, NO_COLUMN, PERIODS, UNITS, Hints
from .layout import Layout, find_layout
from .numbers import is_gap, read_number
from .reading import Figures, Reading
from .reshape import holds_dates, holds_numbers, require_distinct, reshaped
from .units import LOW_VOLATILITY, Scale, median_size, rate_scales, suitable_units

MARK_SAMPLE = 1000
"""The file's decimal mark is inferred from this many rows, if a column does not show its own."""
SHOWN_ROWS = 5


def read_sheet(
    path: str | os.PathLike[str],
    wanted: Sequence[Wanted],
    hints: Hints | None = None,
    *,
    shares_hints: bool = False,
) -> "Sheet":
    """Find the wanted columns in a data file. Raises `InputError` for any fault or doubt.

    With `shares_hints`, some hints may be about another file.
    """
    hints = hints or Hints()
    names = [each.name for each in wanted]
    if DATE.name in names:
        wanted = [*wanted, *(part for part in DATE_PARTS if part.name not in names)]
    given = find_layout(Path(path), wanted, hints)
    layout = reshaped(given, wanted, hints)
    if not shares_hints:
        hints.check_names([*(each.name for each in wanted), *given.headers, *layout.headers])
    return Sheet(layout, wanted, hints)


class Sheet:
    """The rows of a table, in the file's order. A column goes by its wanted name or position."""

    def __init__(self, layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> None:
        self.file, self.headers, self.lines = layout.file, layout.headers, layout.lines
        self.title = layout.title
        """Any text above the header."""
        self.hints = hints
        self.notes = list(layout.notes)
        """What the reader inferred, for the user to see."""
        self.warnings: list[str] = []
        """What it had to assume, and could change a result by much."""
        self.positions: dict[str, int] = {}
        """The position of each wanted column that was found."""
        self.units: dict[str | int, str] = {}
        """The unit in which each column of rates was found to be."""
        self._layout, self._wanted = layout, {each.name: each for each in wanted}
        self._numbers: dict[str | int, Numbers] = {}
        for each in sorted(wanted, key=lambda each: not hints.get(each.name)):
            self._find(each)
        for each in wanted:
            if each.required and each.name not in self:
                self.take_left_over(each)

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

    def only(self, rows: IntArray) -> "Sheet":
        """The same columns with only these rows."""
        return Sheet(self._layout.take(rows), list(self._wanted.values()), self.hints)

    def header(self, name: str | int) -> str:
        return self.headers[self.positions[name] if isinstance(name, str) else name]

    def coded(self, name: str | int) -> tuple[IntArray, list[str]]:
        """The cells as codes, and the texts that those stand for. An empty cell is refused."""
        codes, texts = self._column(name).cells.as_texts()
        if "" in texts:
            self.require(name, codes != texts.index(""), "is not allowed here.", "Fill it in.")
        return codes, texts

    def labels(self, name: str | int) -> list[str]:
        """The cells as text, empty ones too."""
        codes, texts = self._column(name).cells.as_texts()
        return [texts[code] for code in codes.tolist()]

    def texts(self, name: str | int) -> list[str]:
        """The cells as text; an empty one is refused."""
        codes, texts = self.coded(name)
        return [texts[code] for code in codes.tolist()]

    def numbers(self, name: str | int) -> Array:
        """The numbers, NaN for gaps. Where cells have a percent sign, 12% is 0.12."""
        numbers, unit, _ = self._read(name)
        return numbers * UNITS[unit] / 100 if unit else numbers

    def percentages(self, name: str | int, typical: tuple[float, float]) -> Array:
        """A column of rates in percent, from percent, fractions or basis points.

        The cells, a hint or the header state the unit. Failing that, it is the only one in which
        the median size of the numbers lies within `typical`, so make that range generous. A header
        is questioned if that median speaks against its unit, or if it is like `CDS (1y)`.
        """
        numbers, unit = self._read(name).values, self.given_unit(name)
        self.units[name] = unit or self._unit(name, numbers, typical)
        return numbers * UNITS[self.units[name]]

    def riskless_rates(self, name: str, usual: Scale, periods: Sequence[str]) -> Array:
        """In percent a year. They are read in the `usual` way only if their size bears that out."""
        numbers, header = self._read(name).values, self.header(name)
        period, _, hinted = self.hints.get(f"{name}.unit").rpartition(" ")
        period = period or stated_period(header) or (usual.period if hinted else "")
        unit, size = self.given_unit(name) or stated_unit(header), median_size(numbers)
        usual = Scale(period or usual.period, unit or usual.unit)
        units = [unit] if unit else ["percent", "fraction"]
        scale, *others = rate_scales(size, [period] if period else [*periods], units, usual)
        if others:
            message = f"Numbers of about {size:.3g} do not show this rate's unit and period."
            raise self.doubt(message, f"{name}.unit", map(str, (scale, *others)), header)
        if not (unit and period) and (scale.period != "annual" or not unit):
            mean = np.nanmean(numbers) * scale.annual_percent if size else 0
            self.notes.append(f"{header} is read as {scale}: {mean:.2f}% a year on average.")
        self.units[name] = str(scale)
        return numbers * scale.annual_percent

    def volatilities(self, name: str, typical: tuple[float, float]) -> Array:
        """In percent a year. A header or a hint may say that they are daily or monthly."""
        header, hint = self.header(name), f"{name}.unit"
        period = self.hints.get(hint).rpartition(" ")[0] or stated_period(header)
        root = np.sqrt(PERIODS[period or "annual"])
        annual = root * self.percentages(name, (typical[0] / root, typical[1] / root))
        if not period and 0 < median_size(annual) < LOW_VOLATILITY:
            advice = (f"{hint} = {each} {self.units[name]}" for each in PERIODS)
            self.warnings.append(
                f"{header} is low for an annual volatility. {self.hints.advice(*advice)}"
            )
        return annual

    def given_unit(self, name: str | int) -> str:
        """The unit that the cells or a hint state."""
        header, marked = self.header(name), self._read(name).unit
        if isinstance(name, str):
            self._confirm(self._wanted[name], header)
        hinted = self.hints.get(self._unit_hint(name)).rpartition(" ")[2]
        if marked and hinted not in ("", marked):
            message = f"The cells are marked as {marked}, but the hint says {hinted}."
            raise self.fault(message, "Remove the hint.", header)
        return marked or hinted

    def dates(self, name: str | int = DATE.name) -> Dates:
        """The dates as `datetime64[D]`; a year, quarter or month stands for its first day."""
        return self._column(name).dates()

    def require(self, name: str | int, good: NDArray[np.bool_], message: str, fix: str) -> None:
        """Refuse the first row that is not `good`. The message follows the text of its cell."""
        if not good.all():
            raise InputError(self._column(name).problem(int(np.argmin(good)), message, fix))

    def require_distinct(self, keys: IntArray, rows: IntArray, message: str, fix: str) -> None:
        """Refuse these rows if two have one key. If another column tells them apart, ask which."""
        repeats = np.ones(len(rows), bool)
        repeats[np.unique(keys, return_index=True)[1]] = False
        if repeats.any():
            require_distinct(self._layout, keys, rows, self.left_over, self.hints)
            raise InputError(self._column(DATE.name).problem(rows[repeats].min(), message, fix))

    def reading(
        self,
        figures: Mapping[str, Array] | Sequence[Figures],
        labels: Iterable[object],
        dates: Dates | None = None,
    ) -> Reading:
        """The account of this file. `figures` by name are in percent."""
        if isinstance(figures, Mapping):
            figures = [Figures(name, self.origin(name), each) for name, each in figures.items()]
        others = (name for name in self.positions if name not in self._numbers)
        return Reading(
            self.file,
            self._layout.format,
            tuple(f"The {name} is under {self.header(name)}." for name in others),
            tuple(figures),
            [str(label) for label in islice(labels, SHOWN_ROWS)],
            dates,
            tuple(self.headers[at] for at in self.left_over),
            tuple(self.notes),
            tuple(self.warnings),
        )

    def origin(self, name: str) -> str:
        unit = f", read as {self.units[name]}" if name in self.units else ""
        return f"{self.header(name)}{unit}"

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
            self._caution(wanted, self.headers[found[0]])

    def _caution(self, wanted: Wanted, header: str) -> None:
        for caution in () if self.hints.get(wanted.name) else wanted.cautions:
            if (
                not matching(Wanted(caution.header), [header], Hints())
                or stated_unit(header) == "bp"
            ):
                continue
            if caution.beside and matching(Wanted("", caution.beside), self.headers, Hints()):
                message = f"Is this column {wanted.name}? {caution.warning}"
                raise self.doubt(message, wanted.name, (NO_COLUMN, header), header)
            advice = self.hints.advice(*(f"{wanted.name} = {each}" for each in (header, NO_COLUMN)))
            self.warnings.append(f"{header} is read as {wanted.name}. {caution.warning} {advice}")

    def take(self, wanted: Wanted, position: int) -> None:
        self._wanted[wanted.name], self.positions[wanted.name] = wanted, position

    def take_left_over(self, wanted: Wanted) -> None:
        """Take for it the one column that is left over, if it allows that, or else ask which."""
        columns = self._layout.columns
        if not self.left_over:
            raise self.fault(f"There is no column for {wanted.name}.", "Add one with that header.")
        suits = holds_dates if wanted.name == DATE.name else holds_numbers if wanted.sole else None
        fitting = [at for at in self.left_over if not suits or suits(columns[at])] or self.left_over
        if not wanted.sole or len(fitting) > 1:
            raise self._which(f"No column is headed {wanted.name}.", wanted, fitting)
        self.take(wanted, fitting[0])
        self.notes.append(f"The column {self.headers[fitting[0]]} is read as {wanted.name}.")

    def _read(self, name: str | int) -> Numbers:
        if name not in self._numbers:
            self._numbers[name] = found = self._column(name).numbers(self._file_mark)
            if found.coded:
                codes = ", ".join(list(found.coded)[:5]) + "…" * (len(found.coded) > 5)
                count = sum(found.coded.values())
                self.notes.append(
                    f"{self.header(name)} has codes for a missing value ({codes}) in {count:,} "
                    f"cell{'s' * (count > 1)}, which count as gaps."
                )
        return self._numbers[name]

    def _confirm(self, wanted: Wanted, header: str) -> None:
        if is_qualified(wanted, header) and not self.hints.get(wanted.name):
            message = f"Is this column {wanted.name}, despite the remark in brackets?"
            answers = [header] if wanted.required else [header, NO_COLUMN]
            raise self.doubt(message, wanted.name, answers, header)

    def _which(self, message: str, wanted: Wanted, positions: list[int]) -> InputError:
        """Of many headers, those most like the name come first."""
        headers = [self.headers[at] for at in positions]
        if len(headers) > MOST_ANSWERS:
            headers.sort(key=lambda each: -SequenceMatcher(None, wanted.name, each.lower()).ratio())
        return self.doubt(message, wanted.name, headers)

    def doubt(
        self, message: str, hint: str, values: Iterable[str], header: str = "", fix: str = ""
    ) -> InputError:
        """A question that the hint settles, with any of these values."""
        (problem,) = self.fault(message, fix, header).problems
        return self.hints.doubt(problem, (f"{hint} = {value}" for value in values))

    def _column(self, name: str | int) -> Column:
        if name == DATE.name and name not in self.positions:
            return self._joined_dates()
        index = self.positions[name] if isinstance(name, str) else name
        return Column(self.file, self.headers[index], self._layout.columns[index], self.hints)

    def _joined_dates(self) -> Column:
        """The dates from columns for the year and the quarter, or the month and the day."""
        parts = {p.name: self._column(p.name) for p in DATE_PARTS if p.name in self.positions}
        period = parts.get("month") or parts.get("quarter")
        if period is None or "year" not in parts:
            return period or parts["year"]
        columns = [each.cells for each in (parts["year"], period, parts.get("day")) if each]
        codes = np.zeros(len(self), int)
        for own, distinct in (each.as_texts() for each in columns):
            codes = factorize(codes * len(distinct) + own)[0]
        texts = []
        for row in np.unique(codes, return_index=True)[1].tolist():
            year, within, day = [*(text_of(c[row]).removesuffix(".0") for c in columns), "1"][:3]
            if len(within) > 2 and within.casefold() not in MONTHS:
                texts.append(within)  # It is a whole date already.
            elif "month" in parts:
                texts.append(f"{year}-{within}-{day}")
            else:
                texts.append(f"{year}Q{within.lstrip('Qq')}")
        return replace(period, cells=Cells(codes, texts, self.lines))

    def _file_mark(self) -> str:
        dated = [self.positions.get(each.name) for each in (DATE, *DATE_PARTS)]
        columns = (each for at, each in enumerate(self._layout.columns) if at not in dated)
        cells = [cell for each in columns for cell in each.head(MARK_SAMPLE)]
        marks = {read_number(cell).mark for cell in cells if not is_gap(cell)} - {""}
        if not marks and self._layout.delimiter == ",":
            # Where commas separate the cells and no number has one, points do not group thousands.
            numbers = (text_of(cell) for cell in cells if read_number(cell).point is not None)
            return "" if any("," in number for number in numbers) else "point"
        return marks.pop() if len(marks) == 1 else ""

    def _unit_hint(self, name: str | int) -> str:
        return f"{name if isinstance(name, str) else self.header(name)}.unit"

    def _unit(self, name: str | int, numbers: Array, typical: tuple[float, float]) -> str:
        header, hint, size = self.header(name), self._unit_hint(name), median_size(numbers)
        stated, units = stated_unit(header), suitable_units(size, typical)
        if not size:
            return stated or "percent"
        if stated and (stated in units or not units):
            return stated
        if stated:
            message = f"The header says {stated}, but its numbers are about {size:.3g}."
            raise self.doubt(message, hint, (*units, stated), header)
        if len(units) != 1:
            message = (
                f"The unit is not stated, and cannot be inferred from numbers of about {size:.3g}."
            )
            fix = f"Or put it in the header, as in {header} (%)."
            raise self.doubt(message, hint, units or UNITS, header, fix)
        self.notes.append(
            f"{header} states no unit. It is read as {units[0]}, the only unit that suits its "
            f"median of {size:.3g}."
        )
        return units[0]
