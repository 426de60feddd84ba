"""A model with one of everything that the lab must be able to draw, and no economics."""

from crisislab.core.spec.model import Model, Output
from crisislab.core.spec.parameters import Parameter, Range

AWKWARD = "[/bold] <b> =1+1 a_b & 5%"
"""Text that is markup, a formula or a command somewhere."""


def _parameter(key, default, **more):
    label = key.partition(".")[2].capitalize()
    return Parameter(key=key, label=label, help=f"The {key}.", default=default, **more)


def _output(name, compute="", **more):
    compute = f"outputs:{compute or name}"
    return Output(name=name, label=name.capitalize(), help=f"The {name}.", compute=compute, **more)


MODEL = Model(
    name="zoo",
    title="One of everything",
    source="Nobody (2001)",
    package=__name__,
    scenario="zoo",
    parameters=(
        _parameter("kinds.level", 1.0, step=0.5, range=Range(0, 100)),
        _parameter("kinds.doubled", False, kind="switch"),
        _parameter("kinds.sign", "plus", kind="choice", choices=("plus", "minus")),
        _parameter("kinds.extras", (1.0, 2.0), shape="list"),
        _parameter("kinds.weights", ((1.0, 0.0), (0.0, 1.0)), shape="matrix", entries=("a", "b")),
        _parameter("kinds.data", "", kind="file"),
        _parameter("kinds.caption", "plain", kind="text"),
        *(_parameter(f"many.dial{number}", 0.0) for number in range(40)),
    ),
    outputs=(
        _output("total", headline=True),
        _output("wide"),
        _output("curves"),
        _output("slow"),
        _output("measured", needs="kinds.data"),
        *(_output(f"spare{number}", "total") for number in range(17)),
    ),
)
