"""The overview: the figures that a model's layout picks from its other tables, side by side."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.errors import InputError, NoSolutionError
from crisislab.core.numerics.sampling import BLANK, Simulated
from crisislab.core.results.cells import Cell
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Section, Table
from crisislab.core.spec.layout import Block, Overview
from crisislab.core.spec.model import MODE_NAMES, Policies

KEPT_NOTES = ("Simulated", "Same firms", "Matched afresh")
"""The notes that say what kind of figures these are begin so."""


class Line(NamedTuple):
    row: Row
    figure: Simulated
    paper: float = np.nan
    data: float = np.nan


def overview(job: Job) -> Table:
    """Refused if the first block's table is. Any other that has no solution is left out."""
    every = job.scenario.declaration.layout.overviews
    declared = next(each for each in every if not each.needs or job.values[each.needs])
    sources = [Cell.parse(f.cell).table for block in declared.blocks for f in block.figures]
    tables, warnings = {sources[0]: job.table(sources[0])}, []
    for name in dict.fromkeys((*sources, *(b.chart for b in declared.blocks if b.chart))):
        try:
            tables[name] = job.table(name)
        except NoSolutionError as error:
            warnings.append(f"{name} has no solution. {error}")
    lines = [line for block in declared.blocks for line in _lines(block, tables)]
    lines += _what_if(job, declared, lines, warnings)
    blank = [Cell.parse(s).table for row, f, *_ in lines if (s := row.source) and np.isnan(f.value)]
    warnings += [warning for name in (sources[0], *blank) for warning in tables[name].warnings]
    notes = (n for t in tables.values() for n in t.notes if n.startswith(KEPT_NOTES))
    charted = (tables[block.chart] for block in declared.blocks if block.chart in tables)
    return Table(
        "Overview",
        tuple(line.row for line in lines),
        (MODEL, SE, PAPER, DATA),
        np.array([(np.nan, np.nan, line.paper, line.data) for line in lines]),
        tuple(chart for table in charted for chart in table.charts[:1]),
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(dict.fromkeys(warnings)),
        sources=tables,
    ).with_figures([[line.figure] for line in lines])


def _lines(block: Block, tables: dict[str, Table]) -> Iterator[Line]:
    for figure in block.figures:
        cell = Cell.parse(figure.cell)
        with suppress(InputError, KeyError):
            table = tables[cell.table]
            row, column = cell.locate(table)
            data = table.companion(column.key, "data")
            yield Line(
                Row(
                    figure.cell.replace(".", "_"),
                    figure.label,
                    table.unit(row, column),
                    f"{row.help or table.help} {column.help}".strip(),
                    Section(block.title, block.is_curve),
                    figure.minor,
                    figure.cell,
                ),
                table.figure(row.key, column.key),
                table.published.get((row.key, column.key), np.nan),
                table.cell(row.key, data.key) if data else np.nan,
            )


def _what_if(job: Job, declared: Overview, lines: list[Line], warnings: list[str]) -> list[Line]:
    """The declared figure under the first counterfactual that is switched on."""
    chosen = next((each for each in job.scenario.counterfactuals if each.enabled), None)
    key, cell = declared.what_if.cell.replace(".", "_"), Cell.parse(declared.what_if.cell)
    baseline = next((line.row for line in lines if line.row.key == key), None)
    if not (chosen and baseline):
        return []
    offered, found = job.scenario.declaration.policies, []
    modes: tuple[Policies, ...] = offered if declared.compute else ("optimal",)
    for mode in modes:
        try:
            changed = job.under(chosen)
            if declared.compute:
                figure = job.declared(declared.compute)(job, changed, mode)
            else:
                figure = cell.figure(table := changed.table(cell.table))
                if np.isnan(figure.value):
                    warnings += [f"{chosen.name}: {warning}" for warning in table.warnings]
        except (InputError, NoSolutionError) as error:
            figure = BLANK
            warnings.append(f"{chosen.name} has no solution. {error}")
        how = f", {MODE_NAMES[mode]}" * (len(offered) > 1)
        row = replace(
            baseline,
            key=f"{chosen.name}_{mode}".replace(".", "_"),
            label=f"{declared.what_if.label}{how}",
            help=f"In the counterfactual {chosen.label}{how}. {baseline.help}",
            section=Section(f"What if: {chosen.label}"),
            minor=False,
            source="",
        )
        found.append(Line(row, figure))
    return found
