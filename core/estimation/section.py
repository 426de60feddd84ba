"""The `[estimation]` section: reading and checking it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.results.cells import Cell
from crisislab.core.scenario import Scenario
from crisislab.core.scenario.conversion import convert
from crisislab.core.scenario.draft import Origin
from crisislab.core.scenario.syntax import ESTIMATION_FILES, ESTIMATION_SOURCES, dotted, flatten
from crisislab.core.spec.parameters import Parameter, Range

MOST_FREE = 40
MOST_TARGETS = 400
MOST_EVALUATIONS = 100_000
WEIGHTS = ("optimal", "model", "diagonal", "relative", "equal")
SEARCHES = ("global", "local")


def _key(name: str, **options: Any) -> tuple[str, Parameter]:
    return name, Parameter(key=f"estimation.{name}", label=name, help="", **options)


_SIMPLE = dict(
    (
        *(_key(name, kind="file") for name in ESTIMATION_FILES),
        _key("hints", kind="text"),
        _key("years", kind="integer", shape="list", entries=("first", "last")),
        _key("crises", kind="switch"),
        _key("lags", kind="integer", range=Range(0, 10_000)),
        _key("samples", kind="integer", range=Range(0, 10_000)),
        _key("covariance", shape="matrix"),
        _key("weights", kind="choice", choices=WEIGHTS),
        _key("search", kind="choice", choices=SEARCHES),
        _key("evaluations", kind="integer", range=Range(1, MOST_EVALUATIONS)),
        _key("nearly", range=Range(0, 10)),
        _key("range_runs", kind="integer", range=Range(0, 1000)),
        _key("seed", kind="integer", range=Range(0, 2**53)),
    )
)
_NUMBER = _key("number")[1]
_POSITIVE = _key("number", range=Range(0, open_low=True))[1]


@dataclass(frozen=True)
class Section:
    """The section's keys, each validated on its own. docs/estimation.md says what they mean."""

    free: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    targets: Mapping[str, float] = field(default_factory=dict)
    """NaN for a target that is listed without a value, to be taken from the data."""
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    covariance: tuple[tuple[float, ...], ...] = ()
    data: str = ""
    consumption: str = ""
    curves: str = ""
    population: str = ""
    hints: str = ""
    years: tuple[int, ...] = ()
    crises: bool = True
    lags: int | None = None
    samples: int = 200
    weights: str = ""
    search: str = "global"
    evaluations: int | None = None
    seed: int = 1
    nearly: float = 0.05
    range_runs: int = 4

    @property
    def sources(self) -> dict[str, str]:
        """The files that targets are to come from, by key. More than one is a fault."""
        return {key: path for key in ESTIMATION_SOURCES if (path := getattr(self, key))}


def placed(scenario: Scenario, key: str, message: str, fix: str = "") -> Problem:
    """A problem with `estimation.KEY`, located at that key or at the nearest enclosing table."""
    name = around = f"estimation.{key}".rstrip(".")
    while around and around not in scenario.origins:
        around = around.rpartition(".")[0]
    origin = scenario.origins.get(around, Origin(str(scenario.path or "")))
    return origin.place(Problem(message, name, fix))


def read_section(scenario: Scenario) -> Section:
    """The section, or an `InputError` with every fault of its keys."""
    reader = _Reader(scenario)
    read = {name: reader.read(name, given) for name, given in scenario.estimation.items()}
    if reader.problems:
        raise InputError(*reader.problems)
    return Section(**read)


class _Reader:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.problems: list[Problem] = []

    def read(self, name: str, given: Any) -> Any:
        return self._attempt(name, self._value, name, given)

    def _attempt(self, key: str, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except InputError as error:
            self.problems += [placed(self.scenario, key, p.message, p.fix) for p in error.problems]
        return None

    def _value(self, name: str, given: Any) -> Any:
        if name == "free":
            return self._table(name, given, self._free, MOST_FREE)
        if name == "targets":
            return self._table(name, given, self._target, MOST_TARGETS)
        if name == "standard_errors":
            return self._table(name, given, self._error, MOST_TARGETS)
        if name not in _SIMPLE:
            known = ["free", "targets", "standard_errors", *_SIMPLE]
            raise InputError(Problem("There is no such key.", fix=suggest(name, known)))
        value = convert(_SIMPLE[name], given, Path())
        if name == "years" and not (len(given) == 2 and given[0] < given[1]):
            raise InputError(Problem("Expected two years in order.", fix="Write [1947, 2019]."))
        return value

    def _table(
        self, name: str, given: Any, entry: Callable[[str, Any], tuple[str, Any]], most: int
    ) -> dict[str, Any]:
        """A table of entries, or a list of their names alone."""
        if isinstance(given, Mapping):
            pairs = [(dotted(path), value) for path, value in flatten(given)]
        elif isinstance(given, list | tuple) and all(isinstance(each, str) for each in given):
            pairs = [(key, None) for key in given]
        else:
            raise InputError(Problem("Expected a table.", fix=f"Write [estimation.{name}]."))
        if len(pairs) > most:
            raise InputError(f"There are {len(pairs)} entries; the limit is {most}.")
        table: dict[str, Any] = {}
        for key, value in pairs:
            if read := self._attempt(f"{name}.{key}", entry, key, value):
                if read[0] in table:
                    self.problems.append(
                        placed(self.scenario, f"{name}.{key}", "This key is given twice.")
                    )
                table[read[0]] = read[1]
        return table

    def _free(self, key: str, given: Any) -> tuple[str, tuple[float, float]]:
        found = self.scenario.find(key)
        if not found.is_scalar or found.parameter.kind != "number":
            fix = "For a list, name one entry, as in consumption.drift.boom."
            raise InputError(Problem("Only a single real number can be estimated.", fix=fix))
        if given is None:
            return found.key, usual_bounds(self.scenario, found.key)
        if not isinstance(given, list | tuple) or len(given) != 2:
            raise InputError(Problem("Expected two bounds.", fix="Write [lowest, highest]."))
        ends = replace(_NUMBER, range=found.parameter.range)
        low, high = (_number(ends, end) for end in given)
        if low >= high:
            raise InputError(
                Problem(
                    "The lower bound must be below the upper bound.", fix="Write [lowest, highest]."
                )
            )
        return found.key, (low, high)

    def _target(self, key: str, given: Any) -> tuple[str, float]:
        return self._cell(key), math.nan if given is None else _number(_NUMBER, given)

    def _error(self, key: str, given: Any) -> tuple[str, float]:
        return self._cell(key), _number(_POSITIVE, given)

    def _cell(self, key: str) -> str:
        cell = Cell.parse(key)
        self.scenario.declaration.output(cell.table)
        return str(cell)


def _number(parameter: Parameter, given: Any) -> float:
    return float(str(convert(parameter, given, Path())))


def usual_bounds(scenario: Scenario, key: str) -> tuple[float, float]:
    """Default bounds for a free parameter.

    They are the model's suggested bounds, widened to include the current value. If it suggests
    none, they are value ± min(5 |value|, 100 steps), cut to the parameter's range. For a value of
    zero, 1 takes the place of 5 |value|.
    """
    model, value = scenario.declaration, float(str(scenario.get(key)))
    fits = sorted(model.fits.items(), key=lambda each: not scenario.estimation.get(each[0]))
    for name, fit in fits:
        if key in fit.free and (name != "curves" or scenario.estimation.get(name)):
            return min(fit.free[key][0], value), max(fit.free[key][1], value)
    parameter = scenario.find(key).parameter
    allowed = parameter.range
    reach = min(5 * abs(value) or 1.0, 100 * (parameter.step or math.inf))
    low, high = max(allowed.low, value - reach), min(allowed.high, value + reach)
    inset = 1e-4 * (high - low)  # An open end is itself not allowed.
    low = low if low in allowed else min(low + inset, value)
    high = high if high in allowed else max(high - inset, value)
    return float(f"{low:.12g}"), float(f"{high:.12g}")
