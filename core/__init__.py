"""Scenarios in, results out.

The names in `__all__` are the public interface; they load on first use, so that importing this
package costs nothing. So are the functions `sweep.sweep`, `sweep.elasticities`, `compare.compare`,
`replicate.replicate`, `report.report`, `farm.open_farm`, and `export.export`, `export_chart` and
`render`. Every other name and module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .engine.job import Result, dataset, run, solve
    from .errors import CrisislabError, InputError, NoSolutionError
    from .estimation.estimator import Estimate, estimate
    from .results.tables import Table
    from .scenario import Scenario, load

_HOMES = {
    "CrisislabError": "errors",
    "Estimate": "estimation.estimator",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "Result": "engine.job",
    "Scenario": "scenario",
    "Table": "results.tables",
    "dataset": "engine.job",
    "solve": "engine.job",
    "estimate": "estimation.estimator",
    "load": "scenario",
    "run": "engine.job",
}

__all__ = [
    "CrisislabError",
    "Estimate",
    "InputError",
    "NoSolutionError",
    "Result",
    "Scenario",
    "Table",
    "dataset",
    "estimate",
    "load",
    "run",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
