"""A table as people read it: labels, shown units and the published figures, all as text."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.changes import NOISE, NOISE_NOTE, beside_changes, is_noise
from crisislab.core.results.published import beside_published
from crisislab.core.results.tables import Column, Row, Table

NARROWEST_HEADING = 12
"""A long heading is wrapped to this many characters, or to the width of its numbers if greater."""


@dataclass(frozen=True)
class ShownColumn:
    column: Column
    cells: tuple[str, ...]

    @property
    def heading(self) -> str:
        return printable(self.column.heading)

    @property
    def folded(self) -> list[str]:
        """The heading in short lines, broken only between words."""
        room = max([NARROWEST_HEADING, *map(len, self.cells)])
        return textwrap.wrap(self.heading, room, break_long_words=False) or [""]

    @property
    def width(self) -> int:
        return max(map(text_width, (*self.folded, *self.cells)))


@dataclass(frozen=True)
class Shown:
    title: str
    row_title: str
    labels: tuple[str, ...]
    columns: tuple[ShownColumn, ...]
    remarks: tuple[str, ...]
    """The warnings, marked as such, and then the notes."""
    definitions: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, table: Table) -> Shown:
        table = for_people(table)
        notes = _notes(table)
        columns = tuple(
            ShownColumn(
                column,
                tuple(
                    _cell(table, row, column, number)
                    for row, number in zip(table.rows, numbers, strict=True)
                ),
            )
            for column, numbers in zip(table.columns, table.values.T, strict=True)
        )
        return cls(
            printable(table.title),
            printable(table.row_title),
            tuple(printable(row.heading) for row in table.rows),
            columns,
            tuple(map(printable, (*(f"Warning: {w}" for w in table.warnings), *notes))),
            definitions(table),
        )

    def lines(self) -> list[tuple[str, ...]]:
        """The headings, then each row's label and numbers."""
        headings = (self.row_title, *(column.heading for column in self.columns))
        return [headings, *zip(self.labels, *(c.cells for c in self.columns), strict=True)]

    def blocks(self, room: int, gap: int) -> Iterator[Shown]:
        """The table in parts whose columns fit in `room` characters, `gap` before each.

        A result stays with its standard error and published figure, where they fit together.
        """
        block: list[ShownColumn] = []
        for group in self._groups(room, gap):
            if block and sum(c.width + gap for c in (*block, *group)) > room:
                yield replace(self, columns=tuple(block))
                block = []
            block += group
        yield replace(self, columns=tuple(block))

    def _groups(self, room: int, gap: int) -> list[list[ShownColumn]]:
        groups: list[list[ShownColumn]] = []
        for each in self.columns:
            fits = groups and sum(c.width + gap for c in (*groups[-1], each)) <= room
            if fits and each.column.role != "result":
                groups[-1].append(each)
            else:
                groups.append([each])
        return groups


def _cell(table: Table, row: Row, column: Column, number: float) -> str:
    text = table.unit(row, column).format(number, signed=column.role == "change")
    if column.is_difference and not text.strip("+0."):
        return text.removeprefix("+")
    return NOISE * is_noise(table, row, column) + text


def notes_of(table: Table) -> tuple[str, ...]:
    """The table's notes, and those that explain how its sampling errors are shown."""
    return _notes(for_people(table))


def _notes(table: Table) -> tuple[str, ...]:
    marked = (column for column in table.columns if column.is_difference)
    noisy = any(is_noise(table, row, column) for column in marked for row in table.rows)
    notes = (*table.notes, *[NOISE_NOTE] * noisy)
    if table.errors is None or not (known := (table.errors > 0) & (abs(table.values) > 0)).any():
        return notes
    share = 100 * np.median(table.errors[known] / abs(table.values[known]))
    return (
        *notes,
        f"The median sampling error is {share:.1f}% of its figure; JSON gives each one.",
    )


def for_people(table: Table) -> Table:
    """The table with its simulated changes and published figures, and without empty columns."""
    table = beside_changes(beside_published(table))
    kept = [
        index
        for index, column in enumerate(table.columns)
        if not is_empty(column, table.values[:, index])
    ]
    return table.only(range(len(table.rows)), kept)


def is_empty(column: Column, numbers: Array) -> bool:
    """Whether it holds no published figure, or only the zero errors of exact figures."""
    if column.role == "se":
        return not (numbers > 0).any()
    return column.role != "result" and bool(np.isnan(numbers).all())


def definitions(table: Table) -> tuple[tuple[str, str], ...]:
    """Each definition of a row or column once, after the labels that it covers."""
    covered: dict[str, dict[str, None]] = {}
    items: tuple[Row | Column, ...] = (*table.rows, *table.columns)
    for item in items:
        if item.help and not item.key.startswith("paper_"):
            covered.setdefault(item.help, {})[item.label] = None
    return tuple((printable("; ".join(labels)), printable(h)) for h, labels in covered.items())


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal or a file format would act on."""
    if text.isprintable():
        return text
    unsafe = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(" " if unicodedata.category(letter) in unsafe else letter for letter in text)


def text_width(text: str) -> int:
    """The cells that text takes in a fixed-width font."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF" else 1
        for letter in text
        if not unicodedata.combining(letter)
    )


def aligned(lines: list[tuple[str, ...]]) -> list[list[str]]:
    """Cells padded to their column's width: the first to the left, the others to the right."""
    widths = [max(map(text_width, column)) for column in zip(*lines, strict=True)]
    padded = []
    for label, *cells in lines:
        fills = [" " * (w - text_width(c)) for w, c in zip(widths, (label, *cells), strict=True)]
        padded.append([label + fills[0], *map(str.__add__, fills[1:], cells)])
    return padded
