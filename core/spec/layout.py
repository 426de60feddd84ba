"""How a model is presented: its overview, its groups of tables, and what a report says of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

OVERVIEW = "overview"
"""The name of the table that gathers a model's main figures."""


class Figure(NamedTuple):
    """One line of an overview."""

    cell: str
    """`TABLE.ROW` or `TABLE.ROW.COLUMN`. The line is left out if the table has no such cell."""
    label: str
    """It must stand alone, and be short: 80 columns leave about 18 letters."""
    minor: bool = False
    """Whether a small screen may leave it out."""


class Block(NamedTuple):
    """Some figures under a heading."""

    title: str
    figures: tuple[Figure, ...]
    chart: str = ""
    """The table whose first chart goes with them."""
    is_curve: bool = False
    """Whether they are the points of one curve."""


@dataclass(frozen=True)
class Overview:
    """What answers "what did my change do?" at a glance. Its tables must be quick."""

    blocks: tuple[Block, ...]
    what_if: Figure
    """The figure that is shown under the scenario's first counterfactual."""
    compute: str = ""
    """If given, `module:function` gives that figure for (baseline job, changed job, mode), and it
    is shown in every mode. Otherwise it is read from the changed job, where firms adapt."""
    needs: str = ""
    """The key of a file that must be named for this overview to be the one shown."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    overviews: tuple[Overview, ...] = ()
    """The first that applies is used."""
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """The names of the tables, under the label of each group of tabs."""
    key_parameters: tuple[str, ...] = ()
    """These come first in the lab."""
    caveats: tuple[str, ...] = ()
    """What a reader of any report must know."""
    references: tuple[str, ...] = ()


def curve(cell: str, label: str, points: Mapping[str, str], *major: str) -> tuple[Figure, ...]:
    """A figure for each point. `{}` stands for its key in `cell`, and for its name in `label`."""
    return tuple(
        Figure(cell.format(key), label.format(name), key not in major)
        for key, name in points.items()
    )


def by_maturity(cell: str, label: str) -> tuple[Figure, ...]:
    years = {f"{n}y": f"{n}-year" for n in (1, 2, 3, 5, 7, 10)}
    return curve(cell, label, years, "1y", "5y", "10y")
