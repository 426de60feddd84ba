"""Reading and checking `[[counterfactual]]` tables."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.spec.model import Model
from crisislab.core.spec.parameters import Values

from .conversion import convert_choice, convert_switch, convert_text
from .draft import Assignment, Draft, Origin
from .scenario import BASELINE, Counterfactual, applicable
from .syntax import COUNTERFACTUAL_KEYS, Document, dotted, flatten

MOST_COUNTERFACTUALS = 50
"""Each counterfactual adds a column to a table, and may need a full solution of the model."""

T = TypeVar("T")


def read_counterfactuals(
    document: Document,
    folder: Path,
    model: Model,
    values: Values,
    inherited: tuple[Counterfactual, ...],
) -> tuple[tuple[Counterfactual, ...], list[str]]:
    """The inherited counterfactuals, amended by the document's, and warnings about these.

    A table with an inherited name changes only the keys that it gives; `counterfactual = []`
    drops them all.
    """
    tables = document.data.get("counterfactual")
    merged = {each.name: each for each in applicable(inherited, model, values)}
    if tables is None:
        return tuple(merged.values()), []
    home = Origin(
        document.file, document.line("counterfactual") or document.line("counterfactual", 0)
    )
    if not isinstance(tables, list) or not all(isinstance(t, Mapping) for t in tables):
        fix = "Start each with [[counterfactual]], in double brackets."
        raise InputError(home.place(Problem("Expected a list of tables.", "counterfactual", fix)))
    if len(tables) > MOST_COUNTERFACTUALS:
        message = f"There are {len(tables)} counterfactuals; the limit is {MOST_COUNTERFACTUALS}."
        raise InputError(home.place(Problem(message, "counterfactual")))
    own: dict[str, Counterfactual] = {}
    warnings = []
    for index in range(len(tables)):
        table = _Table(document, index)
        name = table.read("name", read_name, None)
        if name in own:
            raise table.fault("name", f"Two counterfactuals are called {name!r}.", "Rename one.")
        own[name] = table.counterfactual(name, merged.get(name), model, values, folder)
        warnings += table.warnings
    return tuple((merged | own).values()) if tables else (), warnings


def read_name(given: Any) -> str:
    name = convert_text(given)
    if not name.strip() or name == BASELINE:
        raise InputError(Problem(f"{name!r} cannot name a counterfactual.", fix="Choose another."))
    return name


class _Table:
    """One `[[counterfactual]]` table. Its errors carry their line numbers."""

    def __init__(self, document: Document, index: int) -> None:
        self.document, self.index = document, index
        self.data: Mapping[str, Any] = document.data["counterfactual"][index]
        self.warnings: list[str] = []
        for key in self.data:
            if key not in COUNTERFACTUAL_KEYS:
                nearest = suggest(key, COUNTERFACTUAL_KEYS)
                fix = "Overrides go inside set = { … }." if "." in key else nearest
                raise self.fault(key, "There is no such key.", fix)

    def origin(self, *path: str | int) -> Origin:
        return Origin(self.document.file, self.document.line("counterfactual", self.index, *path))

    def fault(self, key: str, message: str, fix: str) -> InputError:
        return InputError(self.origin(key).place(Problem(message, f"counterfactual.{key}", fix)))

    def read(self, key: str, convert: Callable[[Any], T], default: T | None) -> T:
        if key not in self.data:
            if default is None:
                raise self.fault(key, "This key is missing.", f"Add {key} = …")
            return default
        try:
            return convert(self.data[key])
        except InputError as error:
            raise self.fault(key, error.problems[0].message, error.problems[0].fix) from error

    def counterfactual(
        self, name: str, parent: Counterfactual | None, model: Model, values: Values, folder: Path
    ) -> Counterfactual:
        policies = self.read(
            "policies",
            lambda given: convert_choice(given, model.policies),
            parent.policies if parent else model.policies[0],
        )
        enabled = self.read("enabled", convert_switch, parent.enabled if parent else True)
        changes = self.data.get("set", parent.set if parent else None)
        if not isinstance(changes, Mapping):
            raise self.fault("set", "Expected overrides.", 'Write set = { "section.key" = 0 }.')
        draft = Draft(model, values)
        applied = draft.apply(
            Assignment(dotted(path), given, self.origin("set", *path), folder)
            for path, given in flatten(changes)
        )
        # A rule may be broken by a later edit of the baseline, which must still save and open.
        for problem in model.check(draft.finish(self.origin("set"), rules=False)):
            placed = draft.origins.get(problem.key, self.origin("set")).place(problem)
            if enabled:
                self.warnings.append(f"{placed} The counterfactual {name} will be blank.")
        title = self.read("title", convert_text, parent.title if parent else "")
        return Counterfactual(name, policies, Values(applied), enabled, title)
