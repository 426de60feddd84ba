"""How a model declares its parameters, and the validated values it receives for them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias, cast

from .readings import Reading

Value: TypeAlias = "float | int | bool | str | tuple[Value, ...]"
Kind: TypeAlias = Literal["number", "integer", "switch", "choice", "text", "file"]
Shape: TypeAlias = Literal["scalar", "list", "matrix"]

PERIODS = ("monthly", "annual")


@dataclass(frozen=True)
class Range:
    """The numbers that a parameter may take. Each end is included unless marked open."""

    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False

    def __contains__(self, number: float) -> bool:
        above = number > self.low if self.open_low else number >= self.low
        below = number < self.high if self.open_high else number <= self.high
        return above and below

    def __str__(self) -> str:
        ends = []
        if math.isfinite(self.low):
            ends.append(f"{'above' if self.open_low else 'at least'} {_written(self.low)}")
        if math.isfinite(self.high):
            ends.append(f"{'below' if self.open_high else 'at most'} {_written(self.high)}")
        return " and ".join(ends) or "any number"


def _written(number: float) -> str:
    """A whole number in full, since a rounded limit would be a wrong one."""
    return f"{number:,.0f}" if number == int(number) else f"{number:,.12g}"


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One key of a scenario file."""

    key: str
    """`section.name`. The section is the parameter's group on the screen."""
    label: str
    help: str
    """One line."""
    symbol: str = ""
    """The paper's symbol."""
    unit: str = ""
    """`monthly` or `annual` for a rate; otherwise what the number counts, such as `years`."""
    kind: Kind = "number"
    """A `file` is a path, relative to the scenario file; the empty text means none."""
    shape: Shape = "scalar"
    range: Range = Range()
    choices: tuple[str, ...] = ()
    entries: tuple[str, ...] | str = ()
    """The names of a list's entries (and of a matrix's rows and columns), or the key of the
    parameter that holds them. They fix the length, and `key.name` addresses one entry."""
    among: str = ""
    """For a text that names one entry of another parameter's list, that parameter's key."""
    default: Value | None = None
    """With no default, a scenario must give the key."""
    step: float | None = None
    """One nudge of an arrow key. With none, the lab takes a round step near 2% of the value."""
    setting: bool = False
    """True for what leaves the economics alone (a seed, a sample size, the point on view):
    published figures stay when it changes, and elasticities skip it."""
    near_one: bool = False
    """True for a persistence or a discount factor, whose distance from one is what matters."""
    reading: Reading | None = None
    """For a persistence or a rate, how it is shown and typed as a length of time."""
    example: str = ""
    """For a file, an invented one to try, in the folder `data` of the shipped scenarios."""
    form: str = ""
    """Within a section, keys of different forms are alternatives: a scenario uses one form.
    The first form declared is the usual one."""
    implied: tuple[Value, tuple[str, ...]] | None = None
    """A value that replaces the default where a file or an override names any of these keys."""

    @property
    def section(self) -> str:
        return self.key.partition(".")[0]

    @property
    def brief_unit(self) -> str:
        return {"monthly": "/mo", "annual": "/yr", "years": "yr"}.get(self.unit, self.unit)

    @property
    def title(self) -> str:
        """The label with its unit: "Monthly discount factor", or "Maturity in years"."""
        if self.unit not in PERIODS:
            return f"{self.label} in {self.unit}" if self.unit else self.label
        is_acronym = self.label[1:2].isupper()
        label = self.label if is_acronym else self.label[0].lower() + self.label[1:]
        return f"{self.unit.capitalize()} {label}"


@dataclass(frozen=True)
class Field:
    """One thing that a user can adjust: a whole parameter, or one named entry of a list."""

    parameter: Parameter
    entry: str = ""
    index: int | None = None

    @property
    def key(self) -> str:
        return f"{self.parameter.key}.{self.entry}" if self.entry else self.parameter.key

    @property
    def label(self) -> str:
        return f"{self.parameter.label}, {self.entry}" if self.entry else self.parameter.label

    @property
    def title(self) -> str:
        """The label with its unit."""
        return f"{self.parameter.title}, {self.entry}" if self.entry else self.parameter.title

    @property
    def is_scalar(self) -> bool:
        return self.index is not None or self.parameter.shape == "scalar"

    @property
    def is_numeric(self) -> bool:
        """Whether it is a single number, which can be nudged, swept or estimated."""
        return self.is_scalar and self.parameter.kind in ("number", "integer")


class Values(Mapping[str, Value]):
    """Validated parameter values by key: immutable, hashable, and with typed access."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        self._values = dict(values)

    def __getitem__(self, key: str) -> Value:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return f"Values({self._values!r})"

    def number(self, key: str) -> float:
        return cast(float, self[key])

    def integer(self, key: str) -> int:
        return cast(int, self[key])

    def switch(self, key: str) -> bool:
        return cast(bool, self[key])

    def text(self, key: str) -> str:
        """The value of a `text`, `choice` or `file` parameter."""
        return cast(str, self[key])

    def numbers(self, key: str) -> tuple[float, ...]:
        return cast(tuple[float, ...], self[key])

    def integers(self, key: str) -> tuple[int, ...]:
        return cast(tuple[int, ...], self[key])

    def texts(self, key: str) -> tuple[str, ...]:
        return cast(tuple[str, ...], self[key])

    def matrix(self, key: str) -> tuple[tuple[float, ...], ...]:
        return cast(tuple[tuple[float, ...], ...], self[key])


def distinct_labels(fields: Iterable[Field]) -> dict[str, str]:
    """Each field's title by key, followed by its section where two fields share a title."""
    by_key = {field.key: field for field in fields}
    uses = Counter(field.title for field in by_key.values())
    return {
        key: f"{field.title} ({field.parameter.section})" if uses[field.title] > 1 else field.title
        for key, field in by_key.items()
    }


def entry_names(parameter: Parameter, values: Mapping[str, Value]) -> tuple[str, ...]:
    """The names of the parameter's entries in this scenario; none if its length is free."""
    if isinstance(parameter.entries, str):
        return cast(tuple[str, ...], values.get(parameter.entries, ()))
    return parameter.entries


def fields_of(parameter: Parameter, values: Mapping[str, Value]) -> tuple[Field, ...]:
    """One field for each named entry of a list; for anything else, one for the whole."""
    names = entry_names(parameter, values) if parameter.shape == "list" else ()
    return tuple(Field(parameter, name, i) for i, name in enumerate(names)) or (Field(parameter),)
