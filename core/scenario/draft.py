"""A scenario's values while layers of files and overrides are applied and checked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, cast

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.spec.model import Model
from crisislab.core.spec.parameters import Field, Parameter, Value, Values, entry_names, fields_of

from .conversion import convert, convert_entry

MOST_PROBLEMS = 50
"""Checking stops at this many problems: the file is probably not a scenario, and finding a fix for
every key would be slow.
"""


class Origin(NamedTuple):
    """Where a key was given."""

    file: str = ""
    line: int | None = None

    def place(self, problem: Problem, key: str = "") -> Problem:
        return replace(problem, key=problem.key or key, file=self.file, line=self.line)


class Assignment(NamedTuple):
    """One `key = value` as the user gave it."""

    key: str
    given: Any
    origin: Origin = Origin()
    folder: Path = Path()


def find_field(model: Model, values: Mapping[str, Value], key: str) -> Field:
    """The parameter, or the entry of one, that a key names, in any letter case."""
    if key in model.by_key:
        return Field(model.by_key[key])
    whole = [Field(parameter) for parameter in model.parameters]
    entries = [f for p in model.parameters for f in fields_of(p, values) if f.entry]
    for matches in (str.__eq__, lambda a, b: a.casefold() == b.casefold()):
        for field in (*whole, *entries):
            if matches(field.key, key):
                return field
    raise InputError(Problem("There is no such key.", key, _key_fix(key, whole, entries)))


def _key_fix(key: str, whole: list[Field], entries: list[Field]) -> str:
    if named := [f.key for f in entries if key.startswith(f.parameter.key)]:
        return f"Refer to an entry by its name: {', '.join(named)}."
    section, _, name = key.casefold().rpartition(".")
    if elsewhere := [f.key for f in whole if name in (f.key.split(".")[1], f.parameter.symbol)]:
        return f"Did you mean {' or '.join(elsewhere)}?"
    siblings = [f.key for f in whole if f.parameter.section == section]
    return suggest(key, siblings or [f.key for f in whole])


class Draft:
    """Collects values, and every problem with them, so that all can be reported at once."""

    def __init__(
        self,
        model: Model,
        values: Mapping[str, Value] | None = None,
        origins: Mapping[str, Origin] | None = None,
    ) -> None:
        self.model = model
        defaults = {p.key: p.default for p in model.parameters if p.default is not None}
        self.values: dict[str, Value] = {**defaults, **(values or {})}
        self.origins = dict(origins or {})
        self.problems: list[Problem] = []
        self._switches: dict[str, tuple[str, str]] = {}
        """By section, a key that began another form, and a key of the form that it replaced."""

    def apply(self, assignments: Iterable[Assignment]) -> dict[str, Value]:
        """Lay one file's or one caller's assignments over the values, and return them converted."""
        applied: dict[str, Value] = {}
        forms: dict[str, Parameter] = {}
        # Whole parameters first: they may name the entries that other keys address.
        for each in sorted(assignments, key=lambda each: each.key.count(".") > 1):
            if len(self.problems) >= MOST_PROBLEMS:
                break
            try:
                field = find_field(self.model, self.values, each.key)
                if field.key in applied:
                    raise InputError(Problem("This key is given twice.", fix="Keep one."))
                self._choose_form(field.parameter, forms)
                applied[field.key] = self._assign(field, each)
                self.origins[field.parameter.key] = each.origin
            except InputError as error:
                self.problems += [each.origin.place(p, each.key) for p in error.problems]
        return applied

    def finish(self, home: Origin, *, rules: bool = True) -> Values:
        """The complete and consistent values. Faults with no line of their own go to `home`.

        `rules` are the model's own, which tie the values of several keys together.
        """
        for parameter in self.model.parameters:
            if parameter.implied and parameter.key not in self.origins:
                value, signs = parameter.implied
                self.values |= {parameter.key: value} if self.origins.keys() & signs else {}
        for check in (self._missing, self._lengths, *([self._rules] if rules else [])):
            if not self.problems:
                self.problems = [self.origins.get(p.key, home).place(p) for p in check()]
        if self.problems:
            raise InputError(*self.problems)
        return Values({key: self.values[key] for key in self.model.by_key if key in self.values})

    def _assign(self, field: Field, assignment: Assignment) -> Value:
        parameter = field.parameter
        if field.index is None:
            value = self.values[field.key] = convert(parameter, assignment.given, assignment.folder)
            return value
        entries = list(cast(tuple[Value, ...], self.values.get(parameter.key, ())))
        if field.index >= len(entries):
            raise InputError(Problem("There is no list to change.", fix=f"Give {parameter.key}."))
        entries[field.index] = convert_entry(parameter, assignment.given, assignment.folder)
        self.values[parameter.key] = tuple(entries)
        return entries[field.index]

    def _choose_form(self, parameter: Parameter, forms: dict[str, Parameter]) -> None:
        """Drop the keys of rival forms that earlier layers gave; refuse rivals in one layer."""
        if not parameter.form:
            return
        first = forms.setdefault(parameter.section, parameter)
        if first.form != parameter.form:
            message = f"This key and {first.key} are alternatives."
            raise InputError(Problem(message, fix="Keep one of them."))
        for other in self.model.parameters:
            rival = other.section == parameter.section and other.form not in ("", parameter.form)
            if rival and self.values.pop(other.key, None) is not None:
                self._switches.setdefault(parameter.section, (parameter.key, other.key))

    def _rules(self) -> Iterable[Problem]:
        return self.model.check(Values(self.values))

    def _missing(self) -> Iterable[Problem]:
        formed = [p for p in self.model.parameters if p.form]
        in_use = {p.section: p.form for p in reversed(formed)}
        in_use |= {p.section: p.form for p in formed if p.key in self.values}
        missing = [
            p.key
            for p in self.model.parameters
            if p.key not in self.values and p.form in ("", in_use.get(p.section))
        ]
        for section, (new, old) in self._switches.items():
            if needed := [key for key in missing if self.model.by_key[key].section == section]:
                message = f"This key replaces {old}, and so needs {' and '.join(needed)} as well."
                yield Problem(message, new, f"Give them too, or change {old} instead.")
                return
        if missing:
            others = f" So are {', '.join(missing[1:])}." if missing[1:] else ""
            fix = f'Give a value, or inherit the paper\'s with extends = "{self.model.scenario}".'
            yield Problem(f"This key is missing.{others}", missing[0], fix)

    def _lengths(self) -> Iterable[Problem]:
        for key in dict.fromkeys(p.entries for p in self.model.parameters):
            names = cast(tuple[str, ...], self.values.get(key)) if isinstance(key, str) else None
            if names is not None and not _good_names(names):
                fix = "Give at least one name; each must differ, and contain no dot or equals sign."
                yield Problem("These names cannot label entries.", str(key), fix)
                return
        for parameter in self.model.parameters:
            names, value = entry_names(parameter, self.values), self.values.get(parameter.key)
            if not names or not isinstance(value, tuple):
                continue
            lists = [value, *value] if parameter.shape == "matrix" else [value]
            lengths = {len(cast(tuple[Value, ...], each)) for each in lists} - {len(names)}
            if lengths:
                message = f"Expected {len(names)} entries, but found {min(lengths)}."
                yield Problem(message, parameter.key, f"Give one for each of: {', '.join(names)}.")


def _good_names(names: tuple[str, ...]) -> bool:
    distinct = len({name.casefold() for name in names}) == len(names) > 0
    return distinct and all(name.strip() and not set(name) & set(".=") for name in names)
