"""Edits to a document's counterfactuals."""

from collections.abc import Iterable
from dataclasses import replace

from crisislab.core.errors import InputError
from crisislab.core.scenario import Counterfactual, Scenario, load_text
from crisislab.core.scenario.conversion import convert_text
from crisislab.core.scenario.saving import updated_text
from crisislab.core.spec.parameters import Values

from .document import Document


def switch(document: Document, chosen: Counterfactual) -> None:
    _exchange(document, chosen, [replace(chosen, enabled=not chosen.enabled)])


def turn_policies(document: Document, chosen: Counterfactual) -> None:
    modes = document.scenario.declaration.policies
    if len(modes) == 1:
        raise InputError(f"In this model every counterfactual has {modes[0]} policies.")
    following = modes[(modes.index(chosen.policies) + 1) % len(modes)]
    _exchange(document, chosen, [replace(chosen, policies=following)])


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


def add_from_edits(document: Document, name: str) -> None:
    """Move the edits into a new counterfactual, and reset the scenario to the file's values."""
    scenario, name = document.scenario, convert_text(name.strip())
    if any(each.name == name for each in scenario.counterfactuals):
        raise InputError(f"A counterfactual named {name!r} already exists.")
    new = Counterfactual(name, scenario.declaration.policies[0], edits(document))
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
