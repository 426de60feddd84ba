"""The list in which an estimation is set up."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar, NamedTuple

from textual.binding import BindingType
from textual.content import Content
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from ..keys import key
from .setup import Setup

CHANGE = key("enter", "select", "Change the line, or run", "change")


class Item(NamedTuple):
    """What a line stands for: `run`, `apply`, `search`, `file`, `free` or `target`."""

    part: str
    key: str = ""
    """The free parameter or the targeted cell; with none, the line adds one."""


class EstimateForm(OptionList):
    """Free parameters and targets, under the lines that run the fit and take it up."""

    BINDINGS: ClassVar[list[BindingType]] = [CHANGE]

    def __init__(self) -> None:
        super().__init__(classes="pane side")
        self.border_title = "Set up"
        self._items: list[Item | None] = [Item("run")]

    @property
    def item(self) -> Item:
        return self._items[self.highlighted or 0] or Item("run")

    def show(self, setup: Setup, *, fitted: bool, at: Item | None = None) -> None:
        """The cursor goes to `at`, or stays on its item."""
        at, lines = at or self.item, list(_lines(setup, fitted))
        self._items = [item for item, _ in lines]
        self.set_options(Option(text, disabled=item is None) for item, text in lines)
        nearest = (each for each in (at, Item(at.part)) if each in self._items)
        self.highlighted = self._items.index(next(nearest, Item("run")))


def _lines(setup: Setup, fitted: bool) -> Iterator[tuple[Item | None, Content]]:
    yield Item("run"), Content.styled(" ▶ Run", "bold")
    if fitted:
        yield Item("apply"), Content.styled(" ✓ Use these values", "bold $text-success")
    yield Item("search"), _pair("Search", setup.section.search)
    model = setup.scenario.declaration
    if model.panel_fit or model.consumption_fit:
        yield Item("file"), _pair("Data", Path(setup.file).name or "none")
    yield None, Content.styled("\nFree parameters", "bold $text-primary")
    for name, (low, high) in setup.free.items():
        label = setup.scenario.find(name).label
        yield Item("free", name), _pair(label, f"{low:.4g}…{high:.4g}")
    yield Item("free"), Content.styled(" + add", "dim")
    yield None, Content.styled("\nTargets", "bold $text-primary")
    if setup.file:
        yield None, Content(" the moments of the data")
        return
    for cell, value in setup.section.targets.items():
        row, unit = setup.rows.get(cell), setup.unit(cell)
        shown = "?" if math.isnan(value) else f"{value * unit.scale:.4g} {unit.shown}".strip()
        yield Item("target", cell), _pair(row.label if row else cell.partition(".")[2], shown)
    yield Item("target"), Content.styled(" + add", "dim")


def _pair(label: str, value: str) -> Content:
    """A label with its value at the right of the narrowest pane; the label gives way."""
    room = max(26 - len(value), 6)
    return Content.assemble(
        " ", Content(label).truncate(room, ellipsis=True, pad=True), " ", (value, "$text-accent")
    )
