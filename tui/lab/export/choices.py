"""The things that a screen can export."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from crisislab.core import export
from crisislab.core.engine.job import Job, Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError
from crisislab.core.export import Choices
from crisislab.core.report import report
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
    kind: Literal["tables", "charts", "report"] = "tables"
    """Without one `chart`, what a PDF or a picture of it holds."""

    @property
    def draws(self) -> bool:
        return bool(self.chart) or self.kind == "charts"

    @property
    def formats(self) -> tuple[str, ...]:
        if self.chart:
            return export.CHART_FORMATS
        limited = {"charts": ("pdf", "png", "svg"), "report": ("html", "pdf")}
        return limited.get(self.kind, tuple(export.FORMATS))

    def write(self, path: Path, monitor: Monitor, choices: Choices, *, overwrite: bool) -> str:
        """Write the export, and return a message naming what was written and left out."""
        made = export.Report.of(self.source(monitor))
        monitor.report(1.0, "Writing")
        if self.chart:
            files = export.export_chart(made, self.chart, path, overwrite=overwrite, **choices)
            return _wrote(files)
        files = export.export(made, path, overwrite=overwrite, **self._shaped(choices))
        return " ".join((_wrote(files), *(() if made.closing else made.preface)))

    def _shaped(self, choices: Choices) -> Choices:
        return {**choices, "as_table": not self.draws}

    def text(self, format: str, monitor: Monitor, choices: Choices) -> str:
        if export.FORMATS[format].binary:
            raise InputError("Only a text format can be copied.")
        source = self.source(monitor)
        if self.chart:
            return export.render_chart(source, self.chart, format, **choices).decode("utf-8-sig")
        return export.render(source, format, **self._shaped(choices)).decode("utf-8-sig")


@dataclass(frozen=True, kw_only=True)
class DatasetExport(ExportChoice):
    """A result too long for a table, streamed to its file."""

    dataset: str

    @property
    def formats(self) -> tuple[str, ...]:
        return ("csv",)

    def write(self, path: Path, monitor: Monitor, choices: Choices, *, overwrite: bool) -> str:
        (scenario,) = export.Report.of(self.source(monitor)).scenarios
        job = Job(scenario, monitor)
        return _wrote(export.export_dataset(job, self.dataset, path, overwrite=overwrite))

    def text(self, format: str, monitor: Monitor, choices: Choices) -> str:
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
    if len(table.charts) > 1:
        label, stem = (
            f"All {len(table.charts)} of its charts",
            file_stem(name, table.name, "charts"),
        )
        choices.append(ExportChoice(label, stem, lambda _: alone, kind="charts"))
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
        (f"Everything: all {len(every)} tables", "all", every),
    ):
        ready = {name: known(name) for name in names}
        yield ExportChoice(label, file_stem(scenario.name, suffix), computed(scenario, ready))
    yield ExportChoice(
        "A report: changes, overview, headlines and caveats",
        file_stem(scenario.name, "report"),
        lambda monitor: report(scenario, monitor=monitor.without_partials()),
        kind="report",
    )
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
