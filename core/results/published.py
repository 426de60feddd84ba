"""Placing a paper's figures beside ours, in a table that has no column for them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crisislab.core.numerics.arrays import Array

from .tables import Column, Row, Table

MOST_PAPER_COLUMNS = 2
"""With more columns to compare than this, rows of published figures read better than columns."""


def beside_published(table: Table) -> Table:
    """The table as people see it: published figures with no `paper` column get a place too.

    They become `paper_COLUMN` columns or, in a wide table, `paper_ROW` rows.
    """
    figures = {
        cell: figure
        for cell, figure in table.published.items()
        if not table.companion(cell[1], "paper")
    }
    if not figures:
        return table
    if len({column for _, column in figures}) <= MOST_PAPER_COLUMNS:
        return _with_paper_columns(table, figures)
    return _with_paper_rows(table, figures)


def _with_paper_columns(table: Table, figures: Mapping[tuple[str, str], float]) -> Table:
    columns, values = list(table.columns), list(table.values.T)
    for column in table.columns:
        paper = np.array([figures.get((row.key, column.key), np.nan) for row in table.rows])
        if np.isnan(paper).all():
            continue
        # A standard error stays next to our figure, or it would be read as the paper's.
        place = columns.index(table.companion(column.key, "se") or column) + 1
        label = f"{column.label} (paper)"
        columns.insert(
            place, Column(f"paper_{column.key}", label, column.unit, role="paper", of=column.key)
        )
        values.insert(place, paper)
    return _widened(table, table.rows, tuple(columns), np.column_stack(values))


def _with_paper_rows(table: Table, figures: Mapping[tuple[str, str], float]) -> Table:
    rows, values = [], []
    for row, numbers in zip(table.rows, table.values, strict=True):
        rows.append(row)
        values.append(numbers)
        paper = np.array([figures.get((row.key, column.key), np.nan) for column in table.columns])
        if not np.isnan(paper).all():
            definition = f"The published figures for: {row.label}."
            rows.append(Row(f"paper_{row.key}", "  paper", row.unit, definition))
            values.append(paper)
    return _widened(table, tuple(rows), table.columns, np.array(values))


def _widened(
    table: Table, rows: tuple[Row, ...], columns: tuple[Column, ...], values: Array
) -> Table:
    """The table with more rows or columns, and its errors still under their own cells."""
    errors = None
    if table.errors is not None:
        errors = np.full_like(values, np.nan)
        ours = np.ix_(
            [rows.index(r) for r in table.rows], [columns.index(c) for c in table.columns]
        )
        errors[ours] = table.errors
    return replace(table, rows=rows, columns=columns, values=values, errors=errors)
