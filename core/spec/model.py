"""What a model tells the rest of the program about itself.

Declarations import nothing heavy: the lab draws its first frame from them, before numba loads.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from crisislab.core.errors import InputError, Problem, suggest

from .data_fits import ConsumptionFit, CurveFit, DataFile, PanelFit
from .layout import Layout
from .parameters import Parameter, Value, Values

Policies: TypeAlias = Literal["fixed", "optimal"]
MODE_NAMES: dict[Policies, str] = {"fixed": "policies fixed", "optimal": "firms adapt"}


class Size(NamedTuple):
    """How large a dataset will be."""

    keys: tuple[str, ...]
    """It has as many rows as the product of these settings and `factor`."""
    factor: int
    row_bytes: int

    def require(self, values: Values, limit: float, what: str) -> None:
        rows = self.factor * math.prod(values.integer(key) for key in self.keys)
        if (size := rows * self.row_bytes) > limit:
            message = (
                f"The dataset would have {rows:,} rows, about {size / 1e9:,.1f} GB, and {what} "
                f"{limit / 1e9:,.1f} GB."
            )
            raise InputError(Problem(message, fix=f"Lower {' or '.join(self.keys)}."))


@dataclass(frozen=True, kw_only=True)
class Output:
    """A named result, computed on demand."""

    name: str
    label: str
    """A word or two, for a tab."""
    help: str
    """One line."""
    compute: str
    """`module:function`, the module relative to the model's package; after a leading dot, to the
    package above. The function takes a `Job` and returns a `Table`; for a dataset, an iterator of
    pandas frames."""
    headline: bool = False
    """Whether `run` gives it when no table is named; see `Model.headlines_for`."""
    needs: str = ""
    """The key of a `file` parameter that must be set for the output to exist."""
    size: Size | None = None
    """For a dataset that its settings can make very large."""


@dataclass(frozen=True, kw_only=True)
class Model:
    """A model: its parameters, its outputs, and the rules that tie parameters together."""

    name: str
    title: str
    source: str
    """The paper, by author and year."""
    package: str
    scenario: str
    """The shipped scenario that holds the paper's parameters."""
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    """The first is the one that a sweep reports unless it is told otherwise."""
    layout: Layout = field(default_factory=Layout)
    solved: str = ""
    """If the model has a public object for its solution, `module:Class`, made from a `Job`."""
    datasets: tuple[Output, ...] = ()
    """Results too long for a table, such as a simulated panel."""
    policies: tuple[Policies, ...] = ("optimal",)
    """The modes that its counterfactuals offer, the default first."""
    check: Callable[[Values], Iterable[Problem]] = lambda _: ()
    """Faults that involve several keys. It runs once each key is valid alone."""
    after_edit: Callable[[Values, Values], Mapping[str, Value]] = lambda _before, _after: {}
    """Values that follow from overrides, given those before and after them."""
    data_files: tuple[DataFile, ...] = ()
    panel_fit: PanelFit | None = None
    consumption_fit: ConsumptionFit | None = None
    curve_fit: CurveFit | None = None

    @cached_property
    def by_key(self) -> dict[str, Parameter]:
        return {parameter.key: parameter for parameter in self.parameters}

    @property
    def headlines(self) -> tuple[str, ...]:
        """The headline outputs that need no data."""
        return tuple(each.name for each in self.outputs if each.headline and not each.needs)

    def headlines_for(self, values: Values) -> tuple[str, ...]:
        """Those that are computed from a data file, if one is named; otherwise the usual ones."""
        own = (each.name for each in self.outputs if each.headline and values.get(each.needs))
        return tuple(own) or self.headlines

    @property
    def fits(self) -> dict[str, PanelFit | ConsumptionFit | CurveFit]:
        """The files that it can be fitted to, by their keys in the `[estimation]` section."""
        kinds = {
            "data": self.panel_fit,
            "consumption": self.consumption_fit,
            "curves": self.curve_fit,
        }
        return {key: fit for key, fit in kinds.items() if fit}

    @property
    def groups(self) -> Mapping[str, tuple[str, ...]]:
        """The tables in the order of the lab's tabs. One group with no label has them all, if the
        model declares none."""
        return self.layout.groups or {"": tuple(output.name for output in self.outputs)}

    def available(self, values: Values) -> tuple[str, ...]:
        """The names of the outputs, less those that need a data file that is not named."""
        return tuple(each.name for each in self.outputs if not each.needs or values.get(each.needs))

    def output(self, name: str) -> Output:
        return self._find(name, self.outputs, "table")

    def dataset(self, name: str) -> Output:
        return self._find(name, self.datasets, "dataset")

    def _find(self, name: str, outputs: tuple[Output, ...], what: str) -> Output:
        for output in outputs:
            if output.name == name:
                return output
        fix = suggest(name, (output.name for output in outputs))
        raise InputError(Problem(f"The {self.name} model has no {what} {name!r}.", fix=fix))
