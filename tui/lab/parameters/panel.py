"""The list of parameters, grouped by section."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from textual.binding import BindingType
from textual.content import Content
from textual.events import Click
from textual.message import Message
from textual.style import Style
from textual.widgets.option_list import Option

from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Field

from ..keys import PARAMETER_LIST
from ..state.values import brief, can_nudge, reading
from ..widgets.lists import Options
from ..widgets.text import clip

LEAST_VALUE_CELLS = 7
KEY_SECTION = "key parameters"


class Entry(NamedTuple):
    """One line of the list: a field or, if `field` is None, the heading of a section or list."""

    label: str
    field: Field | None = None
    value: str = ""
    changed: bool = False
    title: str = ""
    """The label with its unit, which replaces the plain label where there is room."""
    symbol: str = ""
    is_section: bool = False
    unit: str = ""
    """The unit in brief, for where the title does not fit."""
    reading: str = ""
    """The value as a length of time, shown under it."""


class ParameterPanel(Options):
    """Shows the parameters' values, and posts a message when the user nudges or resets one."""

    BINDINGS: ClassVar[list[BindingType]] = [*PARAMETER_LIST]

    @dataclass
    class Nudged(Message):
        field: Field
        steps: int

    @dataclass
    class Reset(Message):
        field: Field

    def __init__(self) -> None:
        super().__init__(classes="pane side")
        self._entries: list[Entry] = []
        self._drawn: list[tuple[Entry, bool, int]] = []

    @property
    def field(self) -> Field | None:
        """The field under the cursor."""
        return None if self.highlighted is None else self._entries[self.highlighted].field

    def show(self, scenario: Scenario, changed: Collection[str]) -> None:
        before, entries = self.field, list(_entries(scenario, changed))
        same_lines = [each.field for each in entries] == [each.field for each in self._entries]
        if not same_lines:
            self.clear_options()
        self._entries = entries
        if not same_lines:
            self._drawn = []
            self.add_options(
                Option("\n" * bool(each.reading), disabled=each.field is None) for each in entries
            )
            self.action_first()
            self.go_to(before.key if before else "")
        self._draw()

    def go_to(self, key: str) -> None:
        """Move the cursor to a field, or to a list's first entry unless already in that list."""
        if self.field and self.field.parameter.key == key:
            return
        for index, entry in enumerate(self._entries):
            if entry.field and key in (entry.field.key, entry.field.parameter.key):
                self.highlighted = index
                return

    def action_nudge(self, steps: int) -> None:
        if self.field:
            self.post_message(self.Nudged(self.field, steps))

    def action_reset(self) -> None:
        if self.field:
            self.post_message(self.Reset(self.field))

    def on_click(self, event: Click) -> None:
        """A click moves the cursor or presses an arrow. A double click asks for a value."""
        event.prevent_default()
        index = event.style.meta.get("option")
        if index is not None and self._entries[index].field:
            self.highlighted = index
            if steps := event.style.meta.get("nudge"):
                self.action_nudge(steps)
            elif event.chain == 2:
                self.action_select()

    def on_resize(self) -> None:
        self._draw()

    def on_option_list_option_highlighted(self) -> None:
        self._draw()
        above = self._entries[: self.highlighted or 0]
        if not any(entry.field for entry in above):
            self.scroll_home(animate=False)

    def _draw(self) -> None:
        width = self.scrollable_content_region.width
        lines = [(each, i == self.highlighted, width) for i, each in enumerate(self._entries)]
        for index, line in enumerate(lines):
            if self._drawn[index : index + 1] != [line]:
                self.replace_option_prompt_at_index(index, _prompt(*line))
        self._drawn = lines


def _entries(scenario: Scenario, changed: Collection[str]) -> Iterator[Entry]:
    sections: dict[str, list[Field]] = {}
    first, every = scenario.declaration.layout.key_parameters, scenario.fields()
    if leading := [field for key in first for field in every if field.parameter.key == key]:
        sections[KEY_SECTION] = leading
    for field in every:
        if field.parameter.key not in first:
            sections.setdefault(field.parameter.section, []).append(field)
    for section, fields in sections.items():
        words = re.sub(r"_|(?<=[a-z])(?=\d)", " ", section)  # chapter11 is "Chapter 11".
        yield Entry(words.capitalize(), is_section=True)
        for parameter, group in groupby(fields, key=lambda each: each.parameter):
            whole = scenario.values[parameter.key]
            title, symbol, unit = parameter.title, parameter.symbol, parameter.brief_unit
            for field in group:
                if field.index == 0:
                    yield Entry(parameter.label, title=title, symbol=symbol, unit=unit)
                moved = field.key in changed or parameter.key in changed
                value = (
                    whole[field.index or 0] if field.entry and isinstance(whole, tuple) else whole
                )
                text, time = brief(field, value), reading(field, value)
                if field.entry:
                    yield Entry(f"  {field.entry}", field, text, moved, reading=time)
                else:
                    yield Entry(field.label, field, text, moved, title, symbol, False, unit, time)


def _prompt(entry: Entry, current: bool, width: int) -> Content:
    if entry.is_section:
        rule = "─" * (width - cell_len(entry.label) - 1)
        return Content.assemble((entry.label, "bold $text-primary"), " ", (rule, "$foreground 15%"))
    room = width - 3  # The cursor's arrows, and the mark of a change.
    value = entry.value
    if not (entry.field and entry.field.is_numeric):  # Part of a number would mislead.
        value = clip(value, max(room - cell_len(entry.label) - 1, LEAST_VALUE_CELLS))
    room -= cell_len(value)
    label, unit, below = entry.title, "", entry.reading
    if not 0 < cell_len(label) <= room:  # The label may be cut, but never its unit.
        unit = f" {entry.unit}" if entry.unit else ""
        if unit and entry.field and below:
            unit, below = "", f"{entry.field.parameter.unit}; {below}"
        label = clip(entry.label, room - cell_len(unit))
    fits = entry.symbol and cell_len(label + entry.symbol + unit) < room - 1
    symbol = f" {entry.symbol}{unit}" if fits else unit
    steps = entry.field and can_nudge(entry.field)
    arrows = [
        Content(arrow).stylize(Style.from_meta({"nudge": by})) if current and steps else " "
        for arrow, by in (("‹", -1), ("›", 1))
    ]
    faint = "not bold" if current else "$foreground 60%"
    plain = current or not entry.changed
    return Content.assemble(
        ("*" if entry.changed else " ", "" if plain else "bold $text-accent"),
        (label, "" if entry.field else "$foreground"),
        (symbol, faint),
        " " * (room - cell_len(label + symbol)),
        arrows[0],
        (value, "" if plain else "bold $text-accent"),
        arrows[1],
        (f"\n{below.rjust(width - 1)}" if below else "", faint),
    )
