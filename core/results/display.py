"""A table as people read it: labels, shown units and the published figures, all as text."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from crisislab.core.numerics.arrays import Array

from .changes import NOISE, NOISE_NOTE, beside_changes, is_noise
from .published import beside_published
from .tables import Column, Row, Section, Table

MEDIAN_ERROR = "The median sampling error is"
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
        return cls._of_rows(table)._under_sections([row.section for row in table.rows])

    @classmethod
    def _of_rows(cls, table: Table) -> Shown:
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

    @classmethod
    def for_paper(cls, table: Table) -> Shown:
        """As a journal prints it: each standard error in parentheses, under its figure."""
        shown = cls._of_rows(full := for_people(table))
        keys = [column.key for column in full.columns]
        kept = [c for c in shown.columns if c.column.role != "se" or c.column.of not in keys]
        errors = [_errors_beneath(full, each.column) for each in kept]
        # Each line is a row's figures or, where it has any, its errors.
        lines = [
            (at, beneath)
            for at in range(len(full.rows))
            for beneath in (False, True)[: 1 + any(each[at] for each in errors)]
        ]
        columns = (
            replace(each, cells=tuple((own if below else each.cells)[at] for at, below in lines))
            for each, own in zip(kept, errors, strict=True)
        )
        remarks = [
            each.replace("; ± is the standard error of Δ", "")
            for each in shown.remarks
            if not each.startswith(MEDIAN_ERROR)
        ]
        remarks += ["Standard errors are in parentheses."] * (len(lines) > len(full.rows))
        labels = tuple("" if beneath else shown.labels[at] for at, beneath in lines)
        shown = replace(shown, labels=labels, columns=tuple(columns), remarks=tuple(remarks))
        return shown._under_sections([full.rows[at].section for at, _ in lines])

    def _under_sections(self, sections: list[Section | None]) -> Shown:
        """With a line for the heading of each section. Such a line has only empty cells."""
        starts = {
            at: printable(each.title)
            for at, each in enumerate(sections)
            if each and sections[max(at - 1, 0) : at] != [each]
        }

        def spaced(texts: tuple[str, ...], heading: bool) -> tuple[str, ...]:
            pairs = (
                (starts[at] * heading, t) if at in starts else (t,) for at, t in enumerate(texts)
            )
            return tuple(text for pair in pairs for text in pair)

        columns = tuple(replace(each, cells=spaced(each.cells, False)) for each in self.columns)
        return replace(self, labels=spaced(self.labels, True), columns=columns) if starts else self

    def is_section(self, line: int) -> bool:
        return bool(self.columns) and not any(each.cells[line] for each in self.columns)

    def part(self, lines: slice) -> Shown:
        columns = tuple(replace(each, cells=each.cells[lines]) for each in self.columns)
        return replace(self, labels=self.labels[lines], columns=columns)

    def pages(self, height: int) -> Iterator[Shown]:
        """The table in parts of about so many lines, with no standard error cut from its figure."""
        start = 0
        while start < len(self.labels) or not start:
            stop = start + height + (self.labels[start + height : start + height + 1] == ("",))
            yield self.part(slice(start, stop))
            start = stop

    def lines(self) -> list[tuple[str, ...]]:
        """The headings, then each row's label and numbers."""
        headings = (self.row_title, *(column.heading for column in self.columns))
        return [headings, *zip(self.labels, *(c.cells for c in self.columns), strict=True)]

    def blocks(
        self, room: float, gap: float, width: Callable[[ShownColumn], float] = attrgetter("width")
    ) -> Iterator[Shown]:
        """The table in parts whose columns fit in `room`, with `gap` before each.

        Widths are in characters, unless `width` measures otherwise. A result stays with its
        standard error and published figure, where they fit together.
        """
        widths = {id(each): width(each) + gap for each in self.columns}

        def fit(*columns: ShownColumn) -> bool:
            return sum(widths[id(each)] for each in columns) <= room

        groups: list[list[ShownColumn]] = []
        for each in self.columns:
            if groups and each.column.role != "result" and fit(*groups[-1], each):
                groups[-1].append(each)
            else:
                groups.append([each])
        block: list[ShownColumn] = []
        for group in groups:
            if block and not fit(*block, *group):
                yield replace(self, columns=tuple(block))
                block = []
            block += group
        yield replace(self, columns=tuple(block))


def split_at_point(cell: str) -> tuple[str, str]:
    """A number's text before its decimal point, or where that would be, and from there on."""
    whole = re.match(r"[^.)]*", cell)
    assert whole
    return whole[0], cell[whole.end() :]


def _cell(table: Table, row: Row, column: Column, number: float) -> str:
    text = table.unit(row, column).format(number, signed=column.role == "change")
    if column.is_difference and not text.strip("+0."):
        return text.removeprefix("+")
    return NOISE * is_noise(table, row, column) + text


def _errors_beneath(table: Table, column: Column) -> list[str]:
    beside = table.companion(column.key, "se")
    numbers = table.values if beside else table.errors
    if numbers is None:
        return [""] * len(table.rows)
    errors = numbers[:, table.columns.index(beside or column)]
    return [
        f"({table.unit(row, column).format(error)})" if error > 0 else ""
        for row, error in zip(table.rows, errors, strict=True)
    ]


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
        f"{MEDIAN_ERROR} {share:.1f}% of its figure; JSON gives each one.",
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


def paper_notes(table: Table, shown: Shown) -> str:
    """The notes beneath a table in a user's own paper, where "(Table 4)" would mean another."""
    about = re.sub(r" \((a stand-in for )?(Table|Figure|Proposition)s? [^()]*\)", "", table.help)
    return " ".join(filter(None, (printable(about), *shown.remarks)))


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
