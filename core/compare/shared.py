"""Scenarios of different models, on the quantities that the models share."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from crisislab.core.numerics.sampling import BLANK
from crisislab.core.results.charts import Chart, Series, series
from crisislab.core.results.comparable import MATURITIES, QUANTITIES
from crisislab.core.results.tables import MODEL, Column, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

SHARED = "comparable"
"""The output that each model builds with `comparable_table`."""


def shared_table(columns: tuple[Column, ...], tables: Mapping[str, Table]) -> Table:
    """Each quantity that any of the models has, with each model's definition in the notes."""
    figures = {
        name: {row.key: table.cell(row.key, MODEL.key) for row in table.rows}
        for name, table in tables.items()
    }
    rows = tuple(
        replace(row, help=_definitions(row, tables))
        for row in QUANTITIES
        if any(row.key in each for each in figures.values())
    )
    found = {
        (row.key, name): table.figure(row.key, MODEL.key)
        for name, table in tables.items()
        for row in table.rows
    }
    spreads = tuple(_curves(figures, "spread", PERCENT_AS_BP.scale))
    defaults = tuple(_curves(figures, "pd", PERCENT.scale))
    charts = (
        Chart("Credit spread by maturity", "Maturity, years", "Spread, bp", spreads),
        Chart("Default probability by maturity", "Maturity, years", "Probability, %", defaults),
    )
    return Table(
        "Quantities that the models share",
        rows,
        columns,
        charts=tuple(chart for chart in charts if chart.series),
        help=(
            "Each model defines these in its own way. A blank means that the model does not have "
            "the quantity."
        ),
        notes=tuple(note for name, table in tables.items() for note in _notes(name, table)),
    ).with_figures([[found.get((row.key, c.key), BLANK) for c in columns] for row in rows])


def _definitions(quantity: Row, tables: Mapping[str, Table]) -> str:
    return " ".join(
        f"{name}: {row.help}"
        for name, table in tables.items()
        for row in table.rows
        if row.key == quantity.key
    )


def _notes(name: str, table: Table) -> Iterator[str]:
    """Each definition once, under the quantities that it covers, whatever their maturity."""
    general = {row: re.sub(r"\b\d+-year", "T-year", row.help) for row in table.rows}
    uses = Counter(general.values())
    covered: dict[str, list[str]] = {}
    for row, definition in general.items():
        varies = uses[definition] > sum(other.help == row.help for other in table.rows)
        covered.setdefault(definition if varies else row.help, []).append(row.label)
    for definition, labels in covered.items():
        stems = labels if len(labels) == 1 else [label.partition(",")[0] for label in labels]
        yield f"{name}, {' and '.join(dict.fromkeys(stems)).lower()}: {definition}"
    yield from (f"{name}: {note}" for note in table.notes)


def _curves(
    figures: Mapping[str, Mapping[str, float]], stem: str, scale: float
) -> Iterator[Series]:
    """A term structure for each model, or a flat line for one that has only perpetual debt."""
    for name, found in figures.items():
        years = [year for year in MATURITIES if f"{stem}_{year}y" in found]
        if years:
            numbers = [scale * found[f"{stem}_{year}y"] for year in years]
            yield series(name, years, numbers, points=len(years) == 1)
        elif f"{stem}_perpetual" in found:
            level = scale * found[f"{stem}_perpetual"]
            yield series(f"{name} (perpetual)", MATURITIES, [level] * len(MATURITIES))
