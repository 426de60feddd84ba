"""One output of several scenarios as one table, with their charts overlaid."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.cells import cell_label
from crisislab.core.results.charts import Chart, Series, bars
from crisislab.core.results.tables import Column, Row, Table

MOST_CURVES = 6
"""More curves than this cannot be told apart in one chart."""


def merged_table(
    columns: tuple[Column, ...], tables: Mapping[str, Table], label: str = ""
) -> Table:
    """A row for each cell that any scenario has: `ROW`, or `ROW.COLUMN` in a wide table.

    Titles and labels may depend on the scenario. If the titles differ, `label` is the title and
    they move to the notes. A cell whose label differs between scenarios gets a row for each label.
    """
    wide = len({column.key for table in tables.values() for _, column, _ in table.results()}) > 1
    rows: dict[tuple[str, str], Row] = {}
    meanings: Counter[str] = Counter()
    figures: dict[tuple[str, str], Simulated] = {}
    for name, table in tables.items():
        for row, column, _ in table.results():
            key = f"{row.key}.{column.key}" if wide else row.key
            text = cell_label(table, row, column) if wide else row.label
            if (key, text) not in rows:
                meanings[key] += 1
                numbered = f"{key} ({meanings[key]})" if meanings[key] > 1 else key
                unit = table.unit(row, column)
                rows[key, text] = Row(numbered, text, unit, row.help or column.help, row.section)
            figures[rows[key, text].key, name] = table.figure(row.key, column.key)
    found = [[figures.get((row.key, c.key), BLANK) for c in columns] for row in rows.values()]
    first = next(iter(tables.values()))
    alike = all(table.title == first.title for table in tables.values())
    titles = () if alike else (f"{name}: {table.title}." for name, table in tables.items())
    return Table(
        first.title if alike else label,
        tuple(rows.values()),
        columns,
        charts=tuple(_charts(tables)),
        help=first.help,
        row_title=first.row_title,
        notes=(*titles, *_notes(tables)),
        estimated=first.estimated,
    ).with_figures(found)


def _notes(tables: Mapping[str, Table]) -> tuple[str, ...]:
    """Notes common to all scenarios appear once; the others follow their scenario's name."""
    notes = (
        note if all(note in other.notes for other in tables.values()) else f"{name}: {note}"
        for name, table in tables.items()
        for note in table.notes
    )
    return tuple(dict.fromkeys(notes))


def _charts(tables: Mapping[str, Table]) -> Iterator[Chart]:
    alike: dict[tuple[str, str, str], dict[str, Chart]] = {}
    for name, table in tables.items():
        for chart in table.charts:
            alike.setdefault((chart.title, chart.y_label, chart.kind), {})[name] = chart
    for (_, _, kind), charts in alike.items():
        if kind == "grid":
            yield from (replace(c, title=f"{c.title}: {name}") for name, c in charts.items())
        else:
            yield from _overlaid(charts)


def _overlaid(charts: Mapping[str, Chart]) -> Iterator[Chart]:
    """One chart of all the curves if they are few; else one for each of the original curves."""
    categories = tuple(dict.fromkeys(c for chart in charts.values() for c in chart.categories))
    first = replace(next(iter(charts.values())), categories=categories)
    curves: dict[str, list[Series]] = {}
    for name, chart in charts.items():
        for each in [each for each in chart.series if not each.points] or chart.series:
            curves.setdefault(each.label, []).append(_renamed(each, name, chart, categories))
    if len(curves) == 1:
        yield replace(first, series=tuple(*curves.values()))
    elif sum(map(len, curves.values())) <= MOST_CURVES:
        named = (replace(s, label=f"{s.label}: {label}") for label in curves for s in curves[label])
        yield replace(first, series=tuple(named))
    else:
        for label, group in curves.items():
            yield replace(first, title=f"{first.title}: {label}", series=tuple(group))


def _renamed(curve: Series, name: str, chart: Chart, categories: tuple[str, ...]) -> Series:
    if chart.kind == "bar":
        heights = dict(zip(chart.categories, curve.y, strict=True))
        return bars(name, (heights.get(category, math.nan) for category in categories))
    return replace(curve, label=name, lower=(), upper=())
