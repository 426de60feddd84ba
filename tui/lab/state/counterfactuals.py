"""Edits to a document's counterfactuals."""

from collections.abc import Iterable
from dataclasses import replace

from crisislab.core.errors import InputError
from crisislab.core.scenario import Counterfactual, Scenario, load_text
from crisislab.core.scenario.counterfactuals import read_name
from crisislab.core.scenario.saving import updated_text
from crisislab.core.spec.model import Policies
from crisislab.core.spec.parameters import Values

from .document import Document


def switch(document: Document, chosen: Counterfactual) -> None:
    _exchange(document, chosen, [replace(chosen, enabled=not chosen.enabled)])


def turn_policies(document: Document, *chosen: Counterfactual) -> None:
    modes = document.scenario.declaration.policies
    if len(modes) == 1:
        raise InputError(f"In this model every counterfactual has {modes[0]} policies.")
    turned = tuple(
        replace(each, policies=modes[modes.index(each.policies) - 1]) if each in chosen else each
        for each in document.scenario.counterfactuals
    )
    _adopt(document, replace(document.scenario, counterfactuals=turned))


def remove(document: Document, chosen: Counterfactual) -> None:
    _exchange(document, chosen, [])
    if any(each.name == chosen.name for each in document.scenario.counterfactuals):
        raise InputError(f"{chosen.name} is inherited, so it was switched off, not removed.")


def edits(document: Document) -> Values:
    """The overrides that a new counterfactual would get."""
    if not (changes := document.changes()):
        raise InputError(
            "Change some parameters first: a new counterfactual is made of your edits."
        )
    return Values(changes)


def new_name(document: Document, typed: str) -> str:
    """The name as it will be kept. Raises `InputError` if a new counterfactual cannot have it."""
    name = read_name(typed.strip())
    if any(each.name == name for each in document.scenario.counterfactuals):
        raise InputError(f"A counterfactual named {name!r} already exists.")
    return name


def add_from_edits(
    document: Document, name: str, policies: Policies | None = None, title: str = ""
) -> None:
    """Move the edits into a new counterfactual, and reset the scenario to the file's values."""
    scenario = document.scenario
    mode = policies or scenario.declaration.policies[0]
    new = Counterfactual(new_name(document, name), mode, edits(document), title=title)
    unedited = replace(scenario, values=document.saved.scenario.values)
    _adopt(document, replace(unedited, counterfactuals=(*scenario.counterfactuals, new)))


def _exchange(document: Document, old: Counterfactual, new: Iterable[Counterfactual]) -> None:
    groups = (new if each == old else [each] for each in document.scenario.counterfactuals)
    chosen = tuple(each for group in groups for each in group)
    _adopt(document, replace(document.scenario, counterfactuals=chosen))


def _adopt(document: Document, wanted: Scenario) -> None:
    """Apply the change through the file's text, so that the lab holds only what can be saved."""
    document.revision.require_valid()
    try:
        text = updated_text(document.revision.written, document.path, wanted)
        document.adopt(load_text(text, document.path))
    except InputError as error:
        raise InputError(*(replace(p, file="", line=None) for p in error.problems)) from error
