"""Telling changes from sampling noise: the cells to mark, and the words under the cursor."""

from collections.abc import Iterator

from crisislab.core.numerics.sampling import BLANK, Simulated, difference
from crisislab.core.results.changes import column_change, column_changes, is_noise
from crisislab.core.results.tables import Column, Row, Table


def pinned_change(table: Table, baseline: Table, row: Row, column: Column) -> Simulated:
    """A cell less the same cell of the pinned table; blank if that has no such quantity."""
    rows = [(each.key, each.label) for each in baseline.rows]
    columns = [(each.key, each.label) for each in baseline.columns]
    if (row.key, row.label) not in rows or (column.key, column.label) not in columns:
        return BLANK
    return difference(table.figure(row.key, column.key), baseline.figure(row.key, column.key))


def noisy_cells(table: Table) -> set[tuple[str, str]]:
    """The cells that cannot be told from the column they are set against, or from no change."""
    if not table.is_simulated:
        return set()
    compared = {
        (row.key, column.key)
        for column, changes in column_changes(table)
        for row, change in zip(table.rows, changes, strict=True)
        if change.is_noise
    }
    return compared | {(r.key, c.key) for r, c, _ in table.results() if is_noise(table, r, c)}


def error_sentences(
    table: Table, baseline: Table | None, row: Row, column: Column
) -> Iterator[str]:
    """Each simulated change of a cell with its error, and its own error if no column has that."""
    if row not in table.rows or column not in table.columns or column.role != "result":
        return
    unit, changes = table.unit(row, column), {}
    if baseline and not table.estimated:
        changes["Δ"] = pinned_change(table, baseline, row, column)
    if against := column_change(table, row, column):
        label = next(each.label for each in table.columns if each.key == column.against)
        changes[f"Against {label}"] = against
    for name, change in changes.items():
        if change.error > 0:
            size = f"{unit.format(change.value, signed=True)} ± {unit.format(change.error)}"
            yield f"{name} {size}{': noise' * change.is_noise}."
    if table.errors is not None and (error := table.sampling_error(row.key, column.key)) > 0:
        yield f"Level ± {unit.format(error)}."
