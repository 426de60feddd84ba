"""The papers' figures, which are shown beside results and never enter a computation.

They are data, in `scenarios/published/MODEL.toml`: a list of `[[figures]]` blocks, each with the
fields of `Figures`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
import tomli

from .numerics.arrays import Array
from .scenario import Scenario, load
from .scenario.catalogue import SHIPPED
from .tables import Column, Row, Table

MOST_PAPER_COLUMNS = 2
"""With more columns to compare than this, rows of published figures read better than columns."""


@dataclass(frozen=True)
class Figures:
    """Published figures for one column of one of our tables."""

    table: str
    column: str
    place: str
    """Where the paper prints them, such as "Table 4"."""
    values: Mapping[str, float]
    """By row key, in the cell's stored unit."""
    scenario: str = ""
    """The shipped scenario that they belong to. Without one they describe the paper's data,
    hold for any parameters, and `column` is the table's `data` column."""
    set: Mapping[str, object] = field(default_factory=dict)
    """Overrides that turn that scenario into the paper's case."""
    needs: tuple[str, ...] = ()
    """Keys of settings that must match as well, beyond those in `set`."""
    note: str = ""
    """Why ours differ, where they do."""

    @cached_property
    def case(self) -> Scenario:
        """The scenario whose results these figures are to be compared with."""
        return load(SHIPPED / f"{self.scenario}.toml", overrides=self.set)

    def apply_to(self, scenario: Scenario) -> bool:
        """Whether the scenario's parameters, and this column's counterfactual, are the paper's."""
        if not self.scenario:
            return True
        case, declared = self.case, scenario.declaration.by_key
        keys = {key for key in (*case.values, *scenario.values) if not declared[key].setting}
        # Names of entries too: in another order they would put our figures under the wrong ones.
        keys |= {names for key in keys if isinstance(names := declared[key].entries, str)}
        keys |= {*self.needs, *(key for key in self.set if key in declared)}
        ours, theirs = (
            [(c.policies, c.set) for c in each.counterfactuals if c.name == self.column]
            for each in (scenario, case)
        )
        return ours == theirs and all(scenario.values.get(k) == case.values.get(k) for k in keys)


@cache
def published_figures(model: str) -> tuple[Figures, ...]:
    """Every block of published figures for a model."""
    path = SHIPPED / "published" / f"{model}.toml"
    if not path.is_file():
        return ()
    return tuple(Figures(**block) for block in tomli.loads(path.read_text("utf-8"))["figures"])


def with_published(table: Table, scenario: Scenario) -> Table:
    """The table with the published figures that apply to the scenario filled in."""
    values, published = table.values.copy(), {}
    rows = {row.key for row in table.rows}
    columns = {column.key for column in table.columns}
    for block in published_figures(scenario.model):
        if block.table != table.name or block.column not in columns or not block.apply_to(scenario):
            continue
        paper = table.companion(block.column, "paper")
        for row in filter(rows.__contains__, block.values):
            if not block.scenario:
                values[table.position(row, block.column)] = block.values[row]
                continue
            published[row, block.column] = float(block.values[row])
            if paper:
                values[table.position(row, paper.key)] = block.values[row]
    return replace(table, values=values, published=published)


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
