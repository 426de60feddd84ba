"""An account of how a file was read, for the user to check before anything is computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crisislab.core.numerics.arrays import Array

from .columns import Dates


class Figures(NamedTuple):
    """One variable, as it will be used."""

    name: str
    origin: str
    """The header that it came from, and the unit that it had there."""
    values: Array
    unit: str = "%"


@dataclass(frozen=True, eq=False)
class Reading:
    file: str
    format: str
    keys: tuple[str, ...]
    """A sentence on each column that holds no figures, such as the dates."""
    figures: tuple[Figures, ...]
    labels: Sequence[str]
    """Of the first few rows."""
    dates: Dates | None
    unused: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
