"""Laying out a table as text, with aligned decimal points, to fit a width."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, zip_longest
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len, set_cell_size

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.changes import NOISE
from crisislab.core.results.display import is_empty
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import BLANK, Unit

from ..widgets.text import wrap
from .noise import noisy_cells, pinned_change

GAP = 2
SECTION = -1
SPARKS = "▁▂▃▄▅▆▇█"
HEADING_LINES = 3
NARROWEST_LABELS = 14
WIDEST_HEADING = 18
LONGEST_NUMBER = 14
"""Beyond this many characters a number is written with an exponent."""
UNCHANGED = "·"
PUBLISHED = "paper_"
GLUE = "\N{NO-BREAK SPACE}"


class TextColumn(NamedTuple):
    """A column as displayed. If `role` is `change`, `column` is the one whose change it shows."""

    column: Column
    heading: str
    role: str
    cells: tuple[str, ...]

    @property
    def width(self) -> int:
        return max(map(len, self.cells), default=1)


def is_published(row: Row) -> bool:
    """Whether `beside_published` added the row."""
    return row.key.startswith(PUBLISHED)


def text_columns(table: Table, baseline: Table | None) -> list[TextColumn]:
    """The columns to display: those with nothing to say are dropped, and Δ columns are added."""
    shown, noisy = [], noisy_cells(table)
    for column, numbers in zip(table.columns, table.values.T.tolist(), strict=True):
        if is_empty(column, np.array(numbers)):
            continue
        units = [table.unit(row, column) for row in table.rows]
        signed = column.role == "change"
        cells = [_number(n, unit, signed=signed) for n, unit in zip(numbers, units, strict=True)]
        cells = [UNCHANGED if signed and not text.strip("+-0.") else text for text in cells]
        for at, row in enumerate(table.rows):
            if cells[at] == BLANK and (column.role != "result" or is_published(row)):
                cells[at] = ""
            elif (row.key, column.key) in noisy:
                cells[at] = NOISE + cells[at]
        shown.append(TextColumn(column, column.heading, column.role, _aligned(cells)))
        if baseline and column.role == "result":
            changes = list(_changes(table, baseline, column, numbers))
            if set(changes) - {"", UNCHANGED}:
                shown.append(TextColumn(column, "Δ", "change", _aligned(changes)))
        if column.role == "se" and baseline and shown[-2:-1] and shown[-2].role == "change":
            shown[-2:] = shown[-1], shown[-2]  # Keep a standard error next to its result.
    return shown


def _changes(table: Table, baseline: Table, column: Column, numbers: list[float]) -> Iterator[str]:
    names = [(each.key, each.label) for each in baseline.columns]
    if (column.key, column.label) not in names:  # Under another label it is another quantity.
        return
    pinned = baseline.values[:, names.index((column.key, column.label))].tolist()
    before = {(row.key, row.label): n for row, n in zip(baseline.rows, pinned, strict=True)}
    simulated = table.is_simulated or baseline.is_simulated
    for row, number in zip(table.rows, numbers, strict=True):
        change = number - before.get((row.key, row.label), math.nan)
        text = _number(change, table.unit(row, column), signed=True)
        if math.isnan(change) or not text.strip("+-0."):
            yield "" if math.isnan(change) else UNCHANGED
        else:
            yield (
                NOISE * (simulated and pinned_change(table, baseline, row, column).is_noise) + text
            )


def _number(number: float, unit: Unit, *, signed: bool = False) -> str:
    text = unit.format(number, signed=signed)
    return text if len(text) <= LONGEST_NUMBER else f"{number * unit.scale:{'+' * signed}.3e}"


def _aligned(cells: list[str]) -> tuple[str, ...]:
    parts = [cell.partition(".") for cell in cells]
    whole = max((len(part[0]) for part in parts), default=0)
    rest = max((len(part[1] + part[2]) for part in parts), default=0)
    return tuple(digits.rjust(whole) + (point + tail).ljust(rest) for digits, point, tail in parts)


class BodyLine(NamedTuple):
    row: int
    """Or `SECTION`, for a heading."""
    label: str
    """Its part of the row's label."""
    has_numbers: bool = False
    spark: str = ""
    """Beside a heading, a small picture of the curve below it."""


@dataclass(frozen=True)
class Sheet:
    """A table's layout at one width. Columns that do not fit are reached by scrolling."""

    columns: list[TextColumn]
    label_width: int
    widths: list[int]
    """The width of each column, including the gap before it."""
    headings: list[list[str]]
    """The lines of each heading: first that of the row labels, then those of the columns."""
    lines: list[BodyLine]
    frozen: bool = False
    """Whether the first column stays on view, as the others are read against it."""

    @property
    def width(self) -> int:
        return self.label_width + sum(self.widths)

    def header(self, shown: Sequence[int]) -> list[str]:
        """The header lines for the row labels and the columns in `shown`."""
        parts = [self.headings[0], *(self.headings[index + 1] for index in shown)]
        height = max(map(len, parts))
        lines = zip(*([""] * (height - len(part)) + part for part in parts), strict=True)
        return [
            set_cell_size(label, self.label_width)
            + "".join(
                " " * (self.widths[i] - cell_len(t)) + t for i, t in zip(shown, rest, strict=True)
            )
            for label, *rest in lines
        ]

    def visible(self, first: int, width: int) -> range:
        """The columns from `first` on that fit whole; at least one."""
        room, last = width - self.label_width - sum(self.widths[: self._kept(first)]), first
        while last < len(self.widths) and (room >= self.widths[last] or last == first):
            room -= self.widths[last]
            last += 1
        while first + 1 < last < len(self.columns) and self._is_parted(first, last):
            last -= 1
        return range(first, last)

    def shown(self, first: int, width: int) -> list[int]:
        return [*range(self._kept(first)), *self.visible(first, width)]

    def _kept(self, first: int) -> int:
        return int(self.frozen and first > 0)

    def first_to_show(self, column: int, first: int, width: int) -> int:
        """The first column nearest to `first` that shows this one, with its Δ if that fits, and
        that wastes no room at the right. A Δ comes first only if the cursor is on it."""
        roles = [each.role for each in self.columns]
        starts = [at for at, role in enumerate(roles) if role not in ("change", "se") or not at]
        last = column + (roles[column + 1 : column + 2] == ["change"])
        for end in (last, column):
            if fitting := [at for at in starts if at <= column and end in self.visible(at, width)]:
                full = next(
                    (at for at in fitting if len(roles) - 1 in self.visible(at, width)), column
                )
                return min((at for at in fitting if at <= full), key=lambda at: abs(at - first))
        return column

    def _is_parted(self, first: int, last: int) -> bool:
        """Whether ending before `last` would cut a later figure than the first from its Δ."""
        roles = [each.role for each in self.columns]
        after = next((role for role in roles[last:] if role != "se"), "")
        return after == "change" and "result" in roles[first + 1 : last]

    @property
    def rows(self) -> list[int]:
        """Those that are laid out."""
        return [line.row for line in self.lines if line.has_numbers]


def fit(table: Table, columns: list[TextColumn], width: int) -> Sheet:
    """To show more columns, wrap the headings, then close the gaps, then wrap the labels."""
    labels = [row.heading for row in table.rows]
    label_width = max(map(cell_len, [*table.row_title.split(), *labels]), default=0)
    roomy = max(label_width, cell_len(table.row_title))
    inner = [max(each.width, min(cell_len(each.heading), WIDEST_HEADING)) for each in columns]
    if roomy + sum(inner) + GAP * len(inner) <= width:
        label_width = roomy
    else:
        inner = [_narrowest(each) for each in columns]
    widths = [GAP + cells for cells in inner]
    if label_width + sum(widths) > width:
        widths = _closed_up(columns, inner, width - label_width)
        label_width = _label_width(labels, label_width, widths, width)
    reserved = _with_reference(columns, widths)
    frozen = 0 < reserved <= width - NARROWEST_LABELS
    label_width = min(label_width, width - reserved) if frozen else label_width
    headings = [wrap(table.row_title, label_width)]
    headings += [wrap(each.heading, cells) for each, cells in zip(columns, inner, strict=True)]
    lines = []
    for section, group in groupby(range(len(labels)), lambda row: table.rows[row].section):
        rows = list(group)
        if section:
            spark = _spark(table.values[rows, 0]) if section.is_curve else ""
            lines.append(BodyLine(SECTION, section.title, spark=spark))
        for row in rows:
            *above, last = _wrap_label(labels[row], label_width)
            lines += [*(BodyLine(row, part) for part in above), BodyLine(row, last, True)]
    return Sheet(columns, label_width, widths, headings, lines, frozen)


def _with_reference(columns: list[TextColumn], widths: list[int]) -> int:
    """The width that shows the first column beside any that is set against it, and that one's Δ."""
    needs = (
        widths[0] + sum(widths[at : at + 1 + (after is not None and after.role == "change")])
        for at, (each, after) in enumerate(zip_longest(columns, columns[1:]))
        if at and each.role == "result" and each.column.against == columns[0].column.key
    )
    return max(needs, default=0)


def _spark(curve: Array) -> str:
    if np.isnan(curve).any():
        return ""
    levels = (curve - curve.min()) / (np.ptp(curve) or 1) * (len(SPARKS) - 1)
    return "".join(SPARKS[round(level)] * (1 + (len(curve) < 7)) for level in levels)


def within(sheet: Sheet, table: Table, height: int) -> Sheet:
    """The sheet without as many of the last minor rows as keep it from fitting in `height`."""
    lines = sheet.lines
    for row in reversed([at for at, each in enumerate(table.rows) if each.minor]):
        lines = [line for line in lines if line.row != row] if len(lines) > height else lines
    return replace(sheet, lines=lines)


def _closed_up(columns: list[TextColumn], inner: list[int], room: int) -> list[int]:
    """Column widths with narrower gaps: one space between numbers, and two between headings unless
    the second space alone would hide a column."""
    pairs = list(zip(columns, inner, strict=True))
    widths = [cells + (1 if cell_len(each.heading) < cells else GAP) for each, cells in pairs]
    figures = [index for index, each in enumerate(columns) if each.role != "change"]
    if sum(inner[index] + 1 for index in figures) <= room < sum(widths[at] for at in figures):
        return [cells + (1 if each.role != "change" else GAP) for each, cells in pairs]
    return widths


def _label_width(labels: list[str], widest: int, widths: list[int], width: int) -> int:
    """The width of the row labels that shows the most columns while wrapping few labels."""
    lengths = sorted(map(cell_len, labels)) or [0]
    least = min(widest, max(lengths[len(lengths) * 2 // 3], NARROWEST_LABELS))
    least = min(least, max(width - sum(widths[:2]), NARROWEST_LABELS))
    used = [total for total in accumulate(widths) if total <= width - least]
    # Whichever column is scrolled to must fit whole: part of a number would mislead.
    return max(min(widest, width - max(*used, *widths, 0, 0)), 1)


def _wrap_label(label: str, width: int) -> list[str]:
    """Wrap under the label's own indent, never leaving a unit alone on a line."""
    indent = " " * (len(label) - len(label.lstrip()) + 2)
    glued = re.sub(r", (?=\S{1,3}$)", f",{GLUE}", label)
    return [line.replace(GLUE, " ") for line in wrap(glued, width, indent)]


def _narrowest(column: TextColumn) -> int:
    """The least width at which the heading takes few lines and breaks no word."""
    for width in range(max(column.width, 1), WIDEST_HEADING):
        lines = textwrap.wrap(column.heading, width, break_long_words=False)
        if len(lines) <= HEADING_LINES and all(cell_len(line) <= width for line in lines):
            return width
    return max(column.width, WIDEST_HEADING)
