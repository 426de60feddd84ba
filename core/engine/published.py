"""The papers' figures, which are shown beside results and never enter a computation.

They are data, in `scenarios/published/MODEL.toml`: a list of `[[figures]]` blocks, each with the
fields of `Figures`, and any `[[causes]]` of the gaps, each with the fields of `Cause`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import tomli

from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario, load
from crisislab.core.scenario.catalogue import SHIPPED


@dataclass(frozen=True)
class Cause:
    """One reason why the paper's tables differ from what its equations give."""

    key: str
    label: str
    set: Mapping[str, object]
    """The overrides that reproduce it."""
    evidence: str
    """What it is, and how much of that is shown and how much is conjecture."""
    tables: tuple[str, ...] = ()
    """The only tables that it changes; with none, it may change any."""
    fitted: str = ""
    """If an input was chosen to fit the published figures, the note that says so beside them."""


@dataclass(frozen=True)
class Figures:
    """Published figures for one column of one of our tables."""

    table: str
    column: str
    place: str
    """Where the paper prints them, such as "Table 4"."""
    values: Mapping[str, float]
    """By row key, in the cell's stored unit."""
    scenario: str = ""
    """The shipped scenario that they belong to. Without one they describe the paper's data,
    hold for any parameters, and `column` is the table's `data` column."""
    set: Mapping[str, object] = field(default_factory=dict)
    """Overrides that turn that scenario into the paper's case."""
    needs: tuple[str, ...] = ()
    """Keys of settings that must match as well, beyond those in `set`."""
    inferred: tuple[str, ...] = ()
    """The rows that one of our inputs was chosen to match. Agreement there is no evidence."""
    note: str = ""
    """Why ours differ, where they do."""

    @cached_property
    def case(self) -> Scenario:
        """The scenario whose results these figures are to be compared with."""
        return load(SHIPPED / f"{self.scenario}.toml", overrides=self.set)

    def with_overrides(self, overrides: Mapping[str, object]) -> Figures:
        """The same figures, for a case that also has these overrides."""
        return replace(self, set={**self.set, **overrides})

    def apply_to(self, scenario: Scenario) -> bool:
        """Whether the scenario's parameters, and this column's counterfactual, are the paper's."""
        if not self.scenario:
            return True
        case, declared = self.case, scenario.declaration.by_key
        keys = {key for key in (*case.values, *scenario.values) if not declared[key].setting}
        # Names of entries too: in another order they would put our figures under the wrong ones.
        keys |= {names for key in keys if isinstance(names := declared[key].entries, str)}
        keys |= {*self.needs, *(key for key in self.set if key in declared)}
        ours, theirs = (
            [(c.policies, c.set) for c in each.counterfactuals if c.name == self.column]
            for each in (scenario, case)
        )
        return ours == theirs and all(scenario.values.get(k) == case.values.get(k) for k in keys)


@cache
def _recorded(model: str) -> dict[str, Any]:
    path = SHIPPED / "published" / f"{model}.toml"
    return tomli.loads(path.read_text("utf-8")) if path.is_file() else {}


@cache
def published_figures(model: str) -> tuple[Figures, ...]:
    """Every block of published figures for a model."""
    return tuple(Figures(**block) for block in _recorded(model).get("figures", ()))


def causes(model: str) -> tuple[Cause, ...]:
    """The known causes of the gaps to the model's paper, in the order in which they are added."""
    return tuple(Cause(**cause) for cause in _recorded(model).get("causes", ()))


def papers_settings(model: str) -> dict[str, object]:
    """The overrides under which a replication computes as the paper did, such as by simulation."""
    return dict(_recorded(model).get("settings", {}))


def headline_cells(model: str) -> dict[str, str]:
    """The figures that a reconciliation follows from cause to cause: labels by `TABLE.ROW`."""
    return dict(_recorded(model).get("reconcile", {}))


@cache
def _explained_figures(model: str) -> tuple[Figures, ...]:
    """The blocks again, for cases that have every known cause."""
    overrides = {key: value for cause in causes(model) for key, value in cause.set.items()}
    return tuple(block.with_overrides(overrides) for block in published_figures(model))


def with_published(table: Table, scenario: Scenario) -> Table:
    """The table with the published figures that apply to the scenario filled in."""
    values, published = table.values.copy(), {}
    rows = {row.key for row in table.rows}
    columns = {column.key for column in table.columns}
    known = causes(scenario.model)
    overrides = [each for cause in known for each in cause.set.items()]
    as_published = bool(known) and all(scenario.values.get(key) == v for key, v in overrides)
    for block in (_explained_figures if as_published else published_figures)(scenario.model):
        if block.table != table.name or block.column not in columns or not block.apply_to(scenario):
            continue
        paper = table.companion(block.column, "paper")
        for row in filter(rows.__contains__, block.values):
            if not block.scenario:
                values[table.position(row, block.column)] = block.values[row]
                continue
            published[row, block.column] = float(block.values[row])
            if paper:
                values[table.position(row, paper.key)] = block.values[row]
    notes = (*table.notes, *(cause.fitted for cause in known if as_published and cause.fitted))
    return replace(table, values=values, published=published, notes=notes)
