"""Choosing and ordering a table's rows and columns, and setting its digits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.units import NUMBER

from .published import beside_published
from .tables import Column, Row, Table

Names: TypeAlias = str | Iterable[str] | None

MOST_DIGITS = 12


def select(
    tables: Mapping[str, Table], rows: Names, columns: Names, digits: int | None
) -> dict[str, Table]:
    """Each table with those of the named rows and columns that it has, in the order named.

    A name is a key or a label. One that no table has is refused. A table that has none of the rows,
    or none of the columns, keeps all of its own.
    """
    if digits is not None and (not isinstance(digits, int) or not 0 <= digits <= MOST_DIGITS):
        raise InputError(f"The digits must be a whole number from 0 to {MOST_DIGITS}.")
    full = {name: beside_published(table) for name, table in tables.items()}
    down = _names(rows, [row for table in full.values() for row in table.rows], "row")
    across = _names(columns, [each for table in full.values() for each in table.columns], "column")
    chosen = {name: _part(table, full[name], down, across) for name, table in tables.items()}
    return chosen if digits is None else {n: _with_digits(t, digits) for n, t in chosen.items()}


def _names(given: Names, items: Sequence[Row | Column], what: str) -> list[str]:
    """A name that matches nothing as a whole may be several, with commas between them."""
    names: list[str] = []
    for text in [given] if isinstance(given, str) else () if given is None else given:
        parts = [text] if _places([text], items) else text.split(",")
        names += [part.strip() for part in parts if part.strip()]
    for name in names:
        if not _places([name], items):
            fix = suggest(name, dict.fromkeys(item.key for item in items))
            raise InputError(Problem(f"There is no {what} {name!r}.", fix=fix))
    return names


def _places(names: Sequence[str], items: Sequence[Row | Column]) -> list[int]:
    found: list[int] = []
    for name in names:
        folded = name.strip().casefold()
        exact = [at for at, item in enumerate(items) if item.key == name]
        found += exact or [
            at
            for at, item in enumerate(items)
            if folded in (item.key.casefold(), item.label.strip().casefold())
        ]
    return list(dict.fromkeys(found))


def _part(table: Table, full: Table, down: list[str], across: list[str]) -> Table:
    """`full` also has a place for the published figures, which the names may ask for."""
    if not (_places(down, full.rows) or _places(across, full.columns)):
        return table
    added = (_places(down, full.rows), _places(across, full.columns))
    own = (_places(down, table.rows), _places(across, table.columns))
    if list(map(len, added)) != list(map(len, own)):
        table = replace(full, published={})
    rows = _places(down, table.rows) or list(range(len(table.rows)))
    columns = _places(across, table.columns) or list(range(len(table.columns)))
    part = table.only(rows, columns)
    kept = {row.key for row in part.rows}
    published = {} if own[1] else {c: v for c, v in table.published.items() if c[0] in kept}
    return replace(part, rows=tuple(_standing_alone(table, rows)), published=published)


def _standing_alone(table: Table, places: list[int]) -> Iterable[Row]:
    """An indented row that no longer follows its own heading takes that heading's label."""
    heading: Row | None = None
    for row in (table.rows[place] for place in places):
        above = reversed(table.rows[: table.rows.index(row) + 1]) if row.label[:1] == " " else [row]
        own = next((each for each in above if not each.label.startswith(" ")), row)
        if own in (row, heading):
            heading = own
            yield row
        else:
            heading = None
            yield replace(row, label=f"{own.label}, {row.label.strip()}")


def _with_digits(table: Table, digits: int) -> Table:
    return replace(
        table,
        rows=tuple(replace(r, unit=replace(r.unit or NUMBER, decimals=digits)) for r in table.rows),
        columns=tuple(
            replace(c, unit=replace(c.unit, decimals=digits)) if c.unit else c
            for c in table.columns
        ),
        digits=digits,
    )


def rounded(table: Table) -> Table:
    """If its digits were set, the table with no more than people see, for a file of numbers."""
    if table.digits is None:
        return table

    def round_to(number: float, row: Row, column: Column) -> float:
        unit = table.unit(row, column)
        return round(float(number), unit.decimals + round(math.log10(unit.scale))) + 0.0

    def each(numbers: Array) -> Array:
        pairs = zip(table.rows, numbers, strict=True)
        cells = [list(map(round_to, line, [row] * len(line), table.columns)) for row, line in pairs]
        return np.reshape(cells, numbers.shape)

    rows, columns = {r.key: r for r in table.rows}, {c.key: c for c in table.columns}
    return replace(
        table,
        values=each(table.values),
        errors=None if table.errors is None else each(table.errors),
        published={
            (row, column): round_to(figure, rows[row], columns[column])
            for (row, column), figure in table.published.items()
        },
    )
