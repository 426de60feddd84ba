"""The papers' figures, which are shown beside results and never enter a computation.

They are data, in `scenarios/published/MODEL.toml`: a list of `[[figures]]` blocks, each with the
fields of `Figures`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import tomli

from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario, load
from crisislab.core.scenario.catalogue import SHIPPED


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
def published_figures(model: str) -> tuple[Figures, ...]:
    """Every block of published figures for a model."""
    path = SHIPPED / "published" / f"{model}.toml"
    if not path.is_file():
        return ()
    return tuple(Figures(**block) for block in tomli.loads(path.read_text("utf-8"))["figures"])


def with_published(table: Table, scenario: Scenario) -> Table:
    """The table with the published figures that apply to the scenario filled in."""
    values, published = table.values.copy(), {}
    rows = {row.key for row in table.rows}
    columns = {column.key for column in table.columns}
    for block in published_figures(scenario.model):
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
    return replace(table, values=values, published=published)
