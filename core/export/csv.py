"""CSV, for programs: keys, stored units and every digit."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import TYPE_CHECKING, TypeAlias

from crisislab.core.results.charts import Chart
from crisislab.core.results.published import beside_published
from crisislab.core.results.selection import rounded
from crisislab.core.results.tables import Table

from .report import Report

if TYPE_CHECKING:
    import pandas as pd

Record: TypeAlias = tuple[str | float, ...]

PIECE = 20_000
"""A dataset is converted this many rows at a time, because text takes far more memory."""

_FORMULA = re.compile(r"\s*(?![-+][\d.]+(e[-+]?\d+)?\w*$)[-+=@]|[\t\r]")


def inert(text: str) -> str:
    """The text, with a leading apostrophe if a spreadsheet would otherwise read it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def tables_csv(report: Report) -> str:
    """One table as it stands; several as one list of cells, so that the file stays rectangular."""
    tables = {name: beside_published(rounded(table)) for name, table in report.tables.items()}
    return _text(_wide(*tables.values()) if len(tables) == 1 else _long(tables))


def chart_csv(chart: Chart) -> str:
    return _text(chart_records(chart))


def frames_csv(frames: Iterable[pd.DataFrame]) -> Iterator[str]:
    """The text of a dataset in short pieces, the first with the header."""
    pieces = (
        frame.iloc[start : start + PIECE]
        for frame in frames
        for start in range(0, max(1, len(frame)), PIECE)
    )
    for index, piece in enumerate(pieces):
        texts = {
            name: piece[name].map(lambda each: inert(each) if isinstance(each, str) else each)
            for name in piece.select_dtypes(exclude=["number", "bool", "datetime"])
        }
        yield piece.assign(**texts).to_csv(index=False, header=not index, lineterminator="\n")


def chart_records(chart: Chart) -> Iterator[Record]:
    """A header, then a record for each point, in the units that the axes name."""
    banded = any(series.lower for series in chart.series)
    x_name = chart.x_label or "category"
    if chart.kind == "grid":
        yield chart.y_label, x_name, chart.shade_label
    else:
        yield "series", x_name, chart.y_label, *(("lower", "upper") if banded else ())
    for series in chart.series:
        xs = chart.categories if chart.kind == "bar" else series.x
        parts: list[Record] = [xs, series.y, *((series.lower, series.upper) if banded else ())]
        for point in zip_longest(*parts, fillvalue=math.nan):
            yield series.label, *point


def _wide(table: Table) -> Iterator[Record]:
    """A column with a unit of its own has it in the header; the `unit` column covers the rest."""
    yield (
        "row",
        *(
            f"{c.key} ({c.unit.symbol})" if c.unit and c.unit.symbol else c.key
            for c in table.columns
        ),
        "unit",
        "label",
    )
    shared = not all(column.unit for column in table.columns)
    for row, numbers in zip(table.rows, table.values.tolist(), strict=True):
        yield row.key, *numbers, row.unit.symbol if row.unit and shared else "", row.label.strip()


def _long(tables: dict[str, Table]) -> Iterator[Record]:
    yield "table", "row", "column", "value", "unit", "label"
    for name, table in tables.items():
        for row, numbers in zip(table.rows, table.values.tolist(), strict=True):
            for column, number in zip(table.columns, numbers, strict=True):
                unit = table.unit(row, column).symbol
                yield name, row.key, column.key, number, unit, row.label.strip()


def _text(records: Iterable[Record]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_field, record) for record in records)
    return text.getvalue()


def _field(value: str | float) -> str:
    if isinstance(value, str):
        return inert(value)
    return "" if math.isnan(value) else repr(value)
