"""The things that a screen can export."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from crisislab.core import export
from crisislab.core.engine.job import Job, Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario

from ..prompts.paths import shown_path

Source = Callable[[Monitor], Result | export.Report]


@dataclass(frozen=True)
class ExportChoice:
    """Tables or a chart that can be exported. They are computed only if the user chooses them."""

    label: str
    stem: str
    """The suggested file name, without its extension."""
    source: Source
    chart: Chart | None = None

    @property
    def formats(self) -> tuple[str, ...]:
        return export.CHART_FORMATS if self.chart else tuple(export.FORMATS)

    def write(self, path: Path, monitor: Monitor, *, overwrite: bool) -> str:
        """Write the export, and return a message naming what was written and left out."""
        report = export.Report.of(self.source(monitor))
        monitor.report(1.0, "Writing")
        if self.chart:
            return _wrote(export.export_chart(report, self.chart, path, overwrite=overwrite))
        return " ".join((_wrote(export.export(report, path, overwrite=overwrite)), *report.preface))

    def text(self, format: str, monitor: Monitor) -> str:
        if export.FORMATS[format].binary:
            raise InputError("Only a text format can be copied.")
        if self.chart:
            return export.render_chart(self.source(monitor), self.chart, format).decode("utf-8-sig")
        return export.render(self.source(monitor), format).decode("utf-8-sig")


@dataclass(frozen=True, kw_only=True)
class DatasetExport(ExportChoice):
    """A result too long for a table, streamed to its file."""

    dataset: str

    @property
    def formats(self) -> tuple[str, ...]:
        return ("csv",)

    def write(self, path: Path, monitor: Monitor, *, overwrite: bool) -> str:
        (scenario,) = export.Report.of(self.source(monitor)).scenarios
        job = Job(scenario, monitor)
        return _wrote(export.export_dataset(job, self.dataset, path, overwrite=overwrite))

    def text(self, format: str, monitor: Monitor) -> str:
        raise InputError("A dataset is too long for the clipboard. Export it to a file.")


def _wrote(files: tuple[Path, ...]) -> str:
    return f"Wrote {' and '.join(map(shown_path, files))}."


def file_stem(*parts: str) -> str:
    return re.sub(r"[^\w]+", "-", " ".join(parts)).strip("-").lower()[:80] or "export"


def table_exports(result: Result, table: Table) -> list[ExportChoice]:
    """The export choices for one table of a result and for each of its charts."""
    alone, name = replace(result, tables={table.name: table}), result.scenario.name
    choices = [ExportChoice(f"Table: {table.title}", file_stem(name, table.name), lambda _: alone)]
    for chart in table.charts:
        stem = file_stem(name, chart.title)
        choices.append(ExportChoice(f"Chart: {chart.title}", stem, lambda _: alone, chart))
    return choices


def scenario_exports(
    scenario: Scenario, known: Callable[[str], Table | None]
) -> Iterator[ExportChoice]:
    """The export choices for the headline tables, for all tables, and for each dataset.

    `known` returns a table if it has already been computed.
    """
    model = scenario.declaration
    every = list(model.available(scenario.values))
    for label, suffix, names in (
        (f"The headline tables ({len(scenario.headlines)})", "", list(scenario.headlines)),
        (f"Everything: all {len(every)} tables, with their charts", "all", every),
    ):
        ready = {name: known(name) for name in names}
        yield ExportChoice(label, file_stem(scenario.name, suffix), computed(scenario, ready))
    for each in model.datasets:
        stem, source = file_stem(scenario.name, each.name), computed(scenario, {})
        yield DatasetExport(f"Dataset: {each.label}", stem, source, dataset=each.name)


def computed(scenario: Scenario, tables: dict[str, Table | None]) -> Source:
    """A source that computes the missing tables, and names any that have no solution."""

    def source(monitor: Monitor) -> export.Report:
        job = Job(scenario, monitor)
        job.adopt(filter(None, tables.values()))
        found, left_out = job.solvable_tables(tables)
        return replace(export.Report.of(Result(scenario, found)), preface=left_out)

    return source
