"""JSON: a complete result, from which it can be run again."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.changes import column_changes
from crisislab.core.results.selection import rounded
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.version import FORMAT, VERSION

from .report import Report


def document(report: Report) -> str:
    tables = {name: _table(rounded(table)) for name, table in report.tables.items()}
    return _text({**_origin(report), "tables": tables})


def sidecar(report: Report, names: Iterable[str]) -> str:
    """The same document without the numbers, for a file that has no place for its origin."""
    return _text({**_origin(report), "tables": {name: {} for name in names}})


def _origin(report: Report) -> dict[str, Any]:
    origin: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    if report.scenarios:
        first, *others = report.scenarios
        origin |= {"seed": first.seed, "scenario": first.to_dict()}
        origin |= {"others": [each.to_dict() for each in others]} if others else {}
    extras = {"recipe": report.recipe, "preface": report.preface}
    return origin | {key: value for key, value in extras.items() if value}


def _table(table: Table) -> dict[str, Any]:
    published: dict[str, dict[str, float]] = {}
    for (row, column), figure in table.published.items():
        published.setdefault(row, {})[column] = figure
    return {
        "title": table.title,
        "help": table.help,
        "rows": _by_cell(table, table.values),
        "units": {
            row.key: {column.key: table.unit(row, column).symbol for column in table.columns}
            for row in table.rows
        },
        "labels": _describe(table, "label"),
        "definitions": _describe(table, "help"),
        "published": published,
        "errors": {} if table.errors is None else _by_cell(table, table.errors),
        "differences": _differences(table),
        "notes": table.notes,
        "warnings": table.warnings,
        "charts": [asdict(chart) for chart in table.charts],
    }


def _differences(table: Table) -> dict[str, dict[str, dict[str, Any]]]:
    """By row and column, the change from the column that it is set against."""
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for column, changes in column_changes(table):
        for row, change in zip(table.rows, changes, strict=True):
            found.setdefault(row.key, {})[column.key] = {
                "against": column.against,
                "change": change.value,
                "se": change.error,
                "noise": change.is_noise,
            }
    return found


def _by_cell(table: Table, numbers: Array) -> dict[str, dict[str, float]]:
    keys = [column.key for column in table.columns]
    rows = zip(table.rows, numbers.tolist(), strict=True)
    return {row.key: dict(zip(keys, cells, strict=True)) for row, cells in rows}


def _describe(table: Table, attribute: str) -> dict[str, dict[str, str]]:
    def texts(items: Iterable[Row | Column]) -> dict[str, str]:
        return {item.key: text for item in items if (text := getattr(item, attribute))}

    return {"rows": texts(table.rows), "columns": texts(table.columns)}


def _text(data: dict[str, Any]) -> str:
    return json.dumps(_strict(data), indent=2, allow_nan=False, default=str) + "\n"


def _strict(value: Any) -> Any:
    """JSON has no NaN, so a blank is null."""
    if isinstance(value, dict):
        return {key: _strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
