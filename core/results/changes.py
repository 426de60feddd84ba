"""The change between two cells, its sampling error, and whether it is only noise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crisislab.core.numerics.sampling import Simulated, difference

from .tables import Column, Row, Table

CHANGE = "change_"
"""The start of the key of a column that `beside_changes` adds."""
NOISE = "~"
"""This mark stands before a figure whose change is smaller than two standard errors."""
NOISE_NOTE = f"{NOISE} marks noise: a change smaller than two of its standard errors."


def column_change(table: Table, row: Row, column: Column) -> Simulated | None:
    """A cell less that of the column it is set `against`; None if there is no such column."""
    if table.estimated or all(each.key != column.against for each in table.columns):
        return None
    return difference(table.figure(row.key, column.key), table.figure(row.key, column.against))


def column_changes(table: Table) -> Iterator[tuple[Column, list[Simulated]]]:
    """Each column that is set against another, with the change in every row."""
    for column in table.columns:
        changes = [column_change(table, row, column) for row in table.rows if column.against]
        if known := [each for each in changes if each is not None]:
            yield column, known


def is_noise(table: Table, row: Row, column: Column) -> bool:
    """Whether the cell is itself a difference, and one that cannot be told from zero."""
    return column.is_difference and table.figure(row.key, column.key).is_noise


def beside_changes(table: Table) -> Table:
    """The table with a Δ and its ± after each column that is set against another, if that
    column is simulated or asks for them."""
    if not (table.is_simulated or any(column.shows_change for column in table.columns)):
        return table
    columns, values = list(table.columns), list(table.values.T)
    errors = list((table.values * np.nan if table.errors is None else table.errors).T)
    labels, references = {column.key: column.label for column in columns}, {}
    for column, changes in column_changes(table):
        if not (column.shows_change or any(each.error > 0 for each in changes)):
            continue
        reference = references[column.against] = labels[column.against]
        key, meaning = f"{CHANGE}{column.key}", f"The column before, less {reference}."
        after = 1 + max(at for at, each in enumerate(columns) if column.key in (each.key, each.of))
        columns[after:after] = (
            Column(key, "Δ", column.unit, meaning, "change", column.key, is_difference=True),
            Column(f"{key}_se", "±", column.unit, "The standard error of Δ.", "se", key),
        )
        values[after:after] = np.array([(each.value, each.error) for each in changes]).T
        values[after + 1][[row.key.startswith("paper_") for row in table.rows]] = np.nan
        errors[after:after] = np.full((2, len(table.rows)), np.nan)
    if not references:
        return table
    error = "; ± is the standard error of Δ" * table.is_simulated
    note = f"Δ is the change from {' or '.join(references.values())}{error}."
    return replace(
        table,
        columns=tuple(columns),
        values=np.column_stack(values),
        errors=None if table.errors is None else np.column_stack(errors),
        notes=(*table.notes, note),
    )
