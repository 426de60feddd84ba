"""What an export holds: tables, and where they came from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from crisislab.core.engine.job import Result
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario
from crisislab.core.scenario.saving import resolved_text
from crisislab.core.version import VERSION


@dataclass(frozen=True)
class Report:
    """Tables under a title, with the scenarios that gave them."""

    title: str
    tables: Mapping[str, Table]
    scenarios: tuple[Scenario, ...] = ()
    recipe: Mapping[str, Any] = field(default_factory=dict)
    preface: tuple[str, ...] = ()
    """Paragraphs that come before the tables."""

    @classmethod
    def of(cls, source: Result | Report) -> Report:
        if isinstance(source, Report):
            return source
        scenarios = (source.scenario, *source.others)
        titles = dict.fromkeys(scenario.title for scenario in scenarios)
        title = (
            " against ".join(titles) if len(titles) <= 2 else f"{len(scenarios)} scenarios compared"
        )
        return cls(title, source.tables, scenarios, source.recipe)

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


def _model_and_seed(scenario: Scenario) -> str:
    return f"{scenario.model} model" + ("" if scenario.seed is None else f", seed {scenario.seed}")
