"""A validated scenario: one model, a value for each of its parameters, and counterfactuals."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from crisislab.core.errors import InputError, Problem
from crisislab.core.spec.model import Model, Policies
from crisislab.core.spec.parameters import Field, Value, Values, fields_of
from crisislab.core.spec.registry import find_model
from crisislab.core.version import FORMAT

from .draft import Assignment, Draft, Origin, find_field
from .syntax import dotted, flatten

BASELINE = "baseline"
"""This is the key of the scenario's own column, beside those of its counterfactuals."""


@dataclass(frozen=True)
class Counterfactual:
    """A named set of overrides, with policies either held at the baseline's or solved again."""

    name: str
    policies: Policies
    set: Values
    enabled: bool = True
    title: str = ""

    @property
    def label(self) -> str:
        """Its title or, with none, its name as words: "No crisis" for `no-crisis`."""
        words = re.sub(r"(?<=[^\W_])[-_](?=[^\W_])", " ", self.name)
        return self.title or words[:1].upper() + words[1:]

    def to_dict(self) -> dict[str, Any]:
        """The `[[counterfactual]]` table of a scenario file."""
        changes = {key: plain(value) for key, value in self.set.items()}
        title = {"title": self.title} if self.title else {}
        table = {"name": self.name, **title, "policies": self.policies, "set": changes}
        return table if self.enabled else {**table, "enabled": False}


@dataclass(frozen=True, repr=False)
class Scenario:
    """Everything that decides a run's numbers. Immutable: edits return a new scenario."""

    model: str
    title: str
    values: Values
    counterfactuals: tuple[Counterfactual, ...] = ()
    estimation: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The `[estimation]` section as written, but with the whole path of each file."""
    path: Path | None = field(default=None, compare=False)
    parents: tuple[Path, ...] = field(default=(), compare=False)
    """The files that it extends, nearest first."""
    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False, repr=False)
    """The file and line of each dotted key, those under `estimation.` too."""
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What reading it, or overriding its values, had to assume or leave out."""

    def __repr__(self) -> str:
        from .reprs import scenario_text

        return scenario_text(self)

    def _repr_html_(self) -> str:
        from .reprs import scenario_html

        return scenario_html(self)

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.title

    @property
    def declaration(self) -> Model:
        return find_model(self.model)

    @property
    def data_paths(self) -> tuple[str, ...]:
        """The files that its parameters name, in the baseline or in a counterfactual."""
        keys = [each.key for each in self.declaration.parameters if each.kind == "file"]
        settings = (self.values, *(each.set for each in self.counterfactuals))
        return tuple(dict.fromkeys(str(s[key]) for s in settings for key in keys if s.get(key)))

    @property
    def headlines(self) -> tuple[str, ...]:
        """The tables that are given when none is named."""
        return self.declaration.headlines_for(self.values)

    @property
    def seeds(self) -> dict[str, int]:
        """The value of each key `SECTION.seed`; none for a model that draws no random numbers."""
        return {key: self.values.integer(key) for key in self.values if key.endswith(".seed")}

    @property
    def seed(self) -> int | None:
        """The first of `seeds`, which is the one that results are stamped with."""
        return next(iter(self.seeds.values()), None)

    def fields(self) -> tuple[Field, ...]:
        """Everything that can be adjusted, in the declared order."""
        declared = self.declaration.by_key
        return tuple(f for key in self.values for f in fields_of(declared[key], self.values))

    def find(self, key: str) -> Field:
        """The field that a key such as `preferences.eis` or `consumption.drift.crisis` names."""
        found = find_field(self.declaration, self.values, key)
        if found.parameter.key not in self.values:
            message = f"This scenario does not use the {found.parameter.form} form of its section."
            raise InputError(Problem(message, key))
        return found

    def get(self, key: str) -> Value:
        """The value of a parameter, or of one named entry of a list."""
        found = self.find(key)
        value = self.values[found.parameter.key]
        return value if found.index is None else cast(tuple[Value, ...], value)[found.index]

    def differences(self, other: Scenario) -> dict[str, Value]:
        """The overrides that turn `other`'s values into these, entry by entry where possible."""
        changes: dict[str, Value] = {}
        for key, value in self.values.items():
            before = other.values.get(key)
            if value == before:
                continue
            parameter = self.declaration.by_key[key]
            entries = fields_of(parameter, self.values)
            if before is None or entries != fields_of(parameter, other.values):
                changes[key] = value
            else:
                pairs = ((f.key, self.get(f.key)) for f in entries)
                changes |= {name: entry for name, entry in pairs if entry != other.get(name)}
        return changes

    def with_overrides(self, overrides: Mapping[str, Any], *, source: str = "") -> Scenario:
        """This scenario with some values changed. Errors name `source` as their place."""
        if not isinstance(overrides, Mapping):
            raise TypeError('Overrides map keys to values, such as {"preferences.eis": 2}.')
        origin = Origin(source)
        draft = Draft(self.declaration, self.values, self.origins)
        draft.apply(Assignment(dotted(path), given, origin) for path, given in flatten(overrides))
        values = draft.finish(origin)
        values = Values({**values, **self.declaration.after_edit(self.values, values)})
        kept = applicable(self.counterfactuals, self.declaration, values)
        dropped = (
            f"The counterfactual {each.name} is left out: its overrides do not apply to these "
            "states or keys."
            for each in self.counterfactuals
            if each not in kept
        )
        warnings = (*self.warnings, *dropped)
        return replace(
            self, values=values, origins=draft.origins, counterfactuals=kept, warnings=warnings
        )

    def pinned(self) -> Scenario:
        """This scenario with each implied value named, so that no later override changes it."""
        implied = (each.key for each in self.declaration.parameters if each.implied)
        return self.with_overrides({key: self.values[key] for key in implied})

    def under(self, counterfactual: Counterfactual) -> Scenario:
        """This scenario with a counterfactual's overrides, and no counterfactuals of its own."""
        source = f"counterfactual {counterfactual.name}"
        return replace(self, counterfactuals=()).with_overrides(counterfactual.set, source=source)

    def to_dict(self) -> dict[str, Any]:
        """The resolved scenario, laid out like a file that extends nothing."""
        data: dict[str, Any] = {"format": FORMAT, "model": self.model, "title": self.title}
        for key, value in self.values.items():
            section, _, name = key.partition(".")
            data.setdefault(section, {})[name] = plain(value)
        data["counterfactual"] = [each.to_dict() for each in self.counterfactuals]
        if self.estimation:
            data["estimation"] = copy.deepcopy(dict(self.estimation))
        return data


def applicable(
    counterfactuals: Iterable[Counterfactual], model: Model, values: Values
) -> tuple[Counterfactual, ...]:
    """The counterfactuals that still apply after a later layer has changed the states or form."""
    known = {*values, *(f.key for key in values for f in fields_of(model.by_key[key], values))}

    def applies(counterfactual: Counterfactual) -> bool:
        changes = counterfactual.set.items()
        if all(key in known and not isinstance(value, tuple) for key, value in changes):
            return True
        # A list must have the right length, and a key may bring a whole other form with it.
        draft = Draft(model, values)
        draft.apply(Assignment(key, value) for key, value in changes)
        try:
            return bool(draft.finish(Origin(), rules=False))
        except InputError:
            return False

    return tuple(filter(applies, counterfactuals))


def plain(value: Value) -> Any:
    """A value with lists for tuples, as TOML and JSON have them."""
    return [plain(entry) for entry in value] if isinstance(value, tuple) else value
