"""The registry of models. Each is a package whose `MODEL` declares it."""

from importlib import import_module

from crisislab.core.errors import InputError, Problem, suggest

from .model import Model

REGISTRY: dict[str, str] = {
    "crisis": "crisislab.core.models.crisis",
    "cycles": "crisislab.core.models.cycles",
    "chapter11": "crisislab.core.models.chapter11",
    "habit": "crisislab.core.models.habit",
    "learning": "crisislab.core.models.learning",
    "stochvol": "crisislab.core.models.stochvol",
}
"""The package of each model, by the name that scenario files use."""


def find_model(name: str) -> Model:
    """The declarations of the model called `name`."""
    if name not in REGISTRY:
        raise InputError(Problem(f"There is no model {name!r}.", "model", suggest(name, REGISTRY)))
    model: Model = import_module(REGISTRY[name]).MODEL
    return model
