"""What an export holds: tables, and where they came from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from crisislab.core.engine.job import Result
from crisislab.core.results.charts import Chart
from crisislab.core.results.reprs import listing
from crisislab.core.results.selection import select
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario
from crisislab.core.scenario.saving import resolved_text
from crisislab.core.version import VERSION

from .options import Options


@dataclass(frozen=True, repr=False)
class Report:
    """Tables under a title, with the scenarios that gave them."""

    title: str
    tables: Mapping[str, Table]
    scenarios: tuple[Scenario, ...] = ()
    recipe: Mapping[str, Any] = field(default_factory=dict)
    preface: tuple[str, ...] = ()
    """Paragraphs that come before the tables."""
    closing: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Paragraphs that come after them, by heading. A report that has any is a document, whose PDF
    holds its text, tables and charts."""
    options: Options = field(default_factory=Options)

    def __repr__(self) -> str:
        return "\n".join((f"Report: {self.title}", *listing(self.tables.items(), 20)))

    def __getitem__(self, name: str) -> Table:
        return self.tables[name]

    @classmethod
    def of(cls, source: Source) -> Report:
        if isinstance(source, Report):
            return source
        if isinstance(source, Table):
            return cls(source.title, {source.name or "table": source})
        scenarios = (source.scenario, *source.others)
        titles = dict.fromkeys(scenario.title for scenario in scenarios)
        title = (
            " against ".join(titles) if len(titles) <= 2 else f"{len(scenarios)} scenarios compared"
        )
        return cls(title, source.tables, scenarios, source.recipe)

    def with_options(self, options: Options) -> Report:
        """The report with only the chosen rows and columns, and with the other choices noted."""
        chosen = options.rows, options.columns, options.digits
        tables = select(self.tables, *chosen) if options.selects else self.tables
        return replace(self, tables=tables, options=options)

    @property
    def charts(self) -> tuple[Chart, ...]:
        return tuple(chart for table in self.tables.values() for chart in table.charts)

    @property
    def stamp(self) -> str:
        """The version, model and seed, in one line."""
        runs = dict.fromkeys(map(_model_and_seed, self.scenarios))
        return "; ".join((f"Made with crisislab {VERSION}", *runs)) + "."

    def sources(self) -> Iterator[tuple[str, str]]:
        """A heading and the text of a complete file, for each scenario."""
        names = self.recipe.get("names") or [scenario.title for scenario in self.scenarios]
        for name, scenario in zip(names, self.scenarios, strict=False):
            yield f"Scenario: {name}", resolved_text(scenario).strip()


Source: TypeAlias = Result | Report | Table


def _model_and_seed(scenario: Scenario) -> str:
    return f"{scenario.model} model" + ("" if scenario.seed is None else f", seed {scenario.seed}")
