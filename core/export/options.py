"""What a user may choose about an export, beyond its format."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict

from crisislab.core.errors import InputError, Problem
from crisislab.core.results.plotting import Look

from .formats import Format


class Choices(TypedDict, total=False):
    """The keywords of `export`, `export_chart` and `render`. docs/export.md describes them."""

    rows: str | Iterable[str] | None
    columns: str | Iterable[str] | None
    digits: int | None
    fragment: bool
    as_table: bool
    title: bool
    size: tuple[float, float] | None
    greyscale: bool


@dataclass(frozen=True)
class Options:
    rows: str | Iterable[str] | None = None
    columns: str | Iterable[str] | None = None
    digits: int | None = None
    fragment: bool = False
    """For LaTeX: tables to `\\input`, not a document."""
    as_table: bool = False
    """For PDF, PNG and SVG: the tables, not their charts."""
    title: bool = True
    size: tuple[float, float] | None = None
    greyscale: bool = False

    @property
    def look(self) -> Look:
        return Look(self.title, self.size, self.greyscale)

    @property
    def selects(self) -> bool:
        return self.rows is not None or self.columns is not None or self.digits is not None

    def check(self, format: Format, *, chart: bool = False) -> None:
        """Refuse a choice that this export would have to ignore."""
        draws = chart or (format.figure and not self.as_table)
        if self.fragment and format.name != "latex":
            raise InputError(Problem("A fragment is LaTeX.", fix="Use the extension .tex."))
        if chart and self.as_table:
            raise InputError(Problem("One chart and a table are both asked for.", fix="Keep one."))
        if draws and self.selects:
            message = "Rows, columns and digits are for tables, and this export is of charts."
            raise InputError(Problem(message, fix="" if chart else "Add --as-table for the table."))
        pictured = format.name == "html" or format.figure
        if self.look != Look() and not pictured:
            message = f"The title, size and greys are for figures, and {format.label} has none."
            raise InputError(message)
        if self.size and self.as_table and format.figure:
            raise InputError("A picture of a table takes the size that the table needs.")
