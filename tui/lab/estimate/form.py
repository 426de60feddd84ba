"""The list in which an estimation is set up."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from textual.content import Content

from ..widgets.form import Form, form_heading
from .setup import Setup


class Item(NamedTuple):
    """What a line stands for: `run`, `apply`, `search`, `file`, `free` or `target`."""

    part: str
    key: str = ""
    """The key of the free parameter or targeted cell. It is empty on the line that adds one."""


class EstimateForm(Form[Item]):
    """The free parameters and targets, below the lines that run the fit and apply its values."""

    def __init__(self) -> None:
        super().__init__(Item("run"))

    def show(self, setup: Setup, *, fitted: bool, at: Item | None = None) -> None:
        """Show the set-up. The cursor moves to `at` if given, and otherwise stays on its item."""
        at = at or self.item
        self.show_lines(_lines(setup, fitted), at, Item(at.part))


def _lines(setup: Setup, fitted: bool) -> Iterator[tuple[Item | None, Content]]:
    yield Item("run"), Content.styled(" ▶ Run", "bold")
    if fitted:
        yield Item("apply"), Content.styled(" ✓ Use these values", "bold $text-success")
    yield Item("search"), _pair("Search", setup.section.search)
    if setup.scenario.declaration.fits:
        yield Item("file"), _pair("Data", Path(setup.file).name or "none")
    yield form_heading("Free parameters")
    for name, (low, high) in setup.free.items():
        label = setup.scenario.find(name).label
        yield Item("free", name), _pair(label, f"{low:.4g}…{high:.4g}")
    yield Item("free"), Content.styled(" + add", "dim")
    yield form_heading("Targets")
    if setup.file:
        what = "curves" if setup.section.curves else "moments"
        yield None, Content(f" the {what} of the data")
        return
    for cell, value in setup.section.targets.items():
        row, unit = setup.rows.get(cell), setup.unit(cell)
        shown = "?" if math.isnan(value) else f"{value * unit.scale:.4g} {unit.shown}".strip()
        yield Item("target", cell), _pair(row.label if row else cell.partition(".")[2], shown)
    yield Item("target"), Content.styled(" + add", "dim")


def _pair(label: str, value: str) -> Content:
    """A label with its value, right-aligned for the narrowest pane. A long label is truncated."""
    room = max(26 - len(value), 6)
    return Content.assemble(
        " ", Content(label).truncate(room, ellipsis=True, pad=True), " ", (value, "$text-accent")
    )
