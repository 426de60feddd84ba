"""Recomputing a result from its JSON export, or from the sidecar of another export."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .compare import compare
from .engine.job import Result, run
from .engine.monitor import Monitor
from .errors import InputError, Problem
from .estimation.estimator import estimate
from .export import Report
from .preview import Preview
from .replicate import replicate
from .scenario import Scenario
from .scenario.loading import load_data, read_export
from .sweep import elasticities, sweep


@dataclass(frozen=True)
class Saved:
    """What an export says about how it was made."""

    path: Path
    version: str
    scenarios: tuple[Scenario, ...]
    tables: tuple[str, ...]
    recipe: Mapping[str, Any]

    @classmethod
    def read(cls, path: Path) -> Saved:
        data = read_export(path)
        recipe, tables = (_part(data, key, {}, path) for key in ("recipe", "tables"))
        held = [data.get("scenario"), *_part(data, "others", [], path)]
        needed = recipe.get("command") != "replicate"
        scenarios = tuple(load_data(each, path) for each in held) if needed else ()
        return cls(path, str(data.get("version", "")), scenarios, tuple(tables), recipe)

    def repeat(self, monitor: Monitor | None = None) -> Report:
        """The same tables, computed afresh."""
        report = Report.of(self._compute(monitor))
        kept = {name: table for name, table in report.tables.items() if name in self.tables}
        return replace(report, tables=kept or report.tables)

    def _compute(self, monitor: Monitor | None) -> Result | Report:
        match self.recipe:
            case {"command": "estimate", "start": {**start}}:
                overrides = {str(key): value for key, value in start.items()}
                return estimate(self.scenarios[0].with_overrides(overrides), monitor=monitor)
            case {"command": "replicate", "models": [*models]}:
                return replicate(map(str, models), monitor=monitor)
            case {"command": "sweep", "vary": [*axes], "cells": [*cells]}:
                return sweep(self.scenarios[0], list(map(str, axes)), cells, monitor=monitor)
            case {"command": "data", "file": str(file), "kind": str(kind), **more}:
                hints, population = (str(more.get(key, "")) for key in ("hints", "population"))
                return Preview(file, kind, hints, "", population, self.scenarios[0]).result()
            case {"command": "rank", "cell": str(cell)}:
                return elasticities(self.scenarios[0], cell, monitor=monitor)
            case {"command": "compare", "names": [*names], "tables": [*tables]} if len(
                names
            ) == len(self.scenarios):
                headings = list(map(str, names))
                return compare(self.scenarios, map(str, tables), names=headings, monitor=monitor)
        if self.recipe:
            raise InputError(
                Problem(
                    "The command recorded in this export cannot be run.",
                    "recipe",
                    file=str(self.path),
                )
            )
        return run(self.scenarios[0], self.tables or None, monitor=monitor)


def _part(data: Mapping[str, Any], key: str, empty: Any, path: Path) -> Any:
    part = data.get(key, empty)
    if not isinstance(part, type(empty)):
        raise InputError(Problem("This part of the export is damaged.", key, file=str(path)))
    return part
