"""The registry of models. Each is a package whose `MODEL` declares it."""

from importlib import import_module

from ..declarations import Model
from ..errors import InputError, Problem, suggest

REGISTRY: dict[str, str] = {
    "crisis": ".crisis",
    "cycles": ".cycles",
    "chapter11": ".chapter11",
    "habit": ".habit",
    "learning": ".learning",
    "stochvol": ".stochvol",
}
"""The package of each model, by the name that scenario files use."""


def find_model(name: str) -> Model:
    """The declarations of the model called `name`."""
    if name not in REGISTRY:
        raise InputError(Problem(f"There is no model {name!r}.", "model", suggest(name, REGISTRY)))
    model: Model = import_module(REGISTRY[name], __name__).MODEL
    return model
