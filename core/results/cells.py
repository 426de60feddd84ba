"""Naming one number of a model's results, as sweeps and estimation do."""

from __future__ import annotations

from dataclasses import dataclass

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.spec.units import Unit

from .tables import Column, Row, Table


@dataclass(frozen=True)
class Cell:
    """One cell of one output, written `TABLE.ROW` or `TABLE.ROW.COLUMN`."""

    table: str
    row: str
    column: str = ""
    """If this is empty, the cell is in the table's first result column."""

    @classmethod
    def parse(cls, text: str) -> Cell:
        """Only the column may hold a dot, as the name of a counterfactual can."""
        parts = text.strip().split(".", 2)
        if len(parts) < 2 or not all(parts):
            fix = "Write TABLE.ROW or TABLE.ROW.COLUMN, such as moments.cds_mean."
            raise InputError(Problem(f"{text!r} does not name a cell.", fix=fix))
        return cls(*parts)

    def __str__(self) -> str:
        return ".".join(filter(None, (self.table, self.row, self.column)))

    def locate(self, table: Table) -> tuple[Row, Column]:
        """The cell's row and column, or an `InputError` that suggests the nearest names."""
        first = (_result_columns(table) or table.columns)[0]
        row_key, column_key = self.row, self.column
        keys = {each.key for each in table.rows}
        while row_key not in keys and column_key and any(k.startswith(f"{row_key}.") for k in keys):
            part, _, column_key = column_key.partition(".")  # A firm's name may hold dots.
            row_key = f"{row_key}.{part}"
        row, column = table.position(row_key, column_key or first.key)
        return table.rows[row], table.columns[column]

    def value(self, table: Table) -> float:
        """The number in its stored unit; NaN for a blank."""
        row, column = self.locate(table)
        return table.cell(row.key, column.key)

    def sampling_error(self, table: Table) -> float:
        """The standard error of a simulated number; NaN if it has none."""
        row, column = self.locate(table)
        return table.sampling_error(row.key, column.key)

    def figure(self, table: Table) -> Simulated:
        """The number with its sampling error."""
        row, column = self.locate(table)
        return table.figure(row.key, column.key)

    def label(self, table: Table) -> str:
        """A name for people, without the unit."""
        return cell_label(table, *self.locate(table))

    def unit(self, table: Table) -> Unit:
        return table.unit(*self.locate(table))

    def as_row(self, table: Table) -> Row:
        """The cell's name, label, unit and definition, for a table that lists cells."""
        row, column = self.locate(table)
        definition = row.help or column.help or table.help
        return Row(str(self), self.label(table), self.unit(table), definition)


def cell_label(table: Table, row: Row, column: Column) -> str:
    """A label that stands alone: the row's, with those of its heading row and column if needed."""
    labels = [row.label.strip()]
    if row.label.startswith(" "):
        above = reversed(table.rows[: table.rows.index(row)])
        labels[:0] = [each.label for each in above if not each.label.startswith(" ")][:1]
    if _result_columns(table) != (column,):
        labels.append(column.label)
    return ", ".join(labels)


def cells_of(table: Table) -> tuple[Cell, ...]:
    """Every cell that the model computes in this table, each by its shortest name."""
    single = len(_result_columns(table)) == 1
    return tuple(
        Cell(table.name, row.key, "" if single else column.key)
        for row, column, _ in table.results()
    )


def _result_columns(table: Table) -> tuple[Column, ...]:
    return tuple(column for column in table.columns if column.role == "result")
