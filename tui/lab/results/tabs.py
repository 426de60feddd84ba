"""The row of tabs over the results."""

from collections.abc import Mapping
from dataclasses import dataclass

from rich.cells import cell_len
from textual.content import Content
from textual.events import Click, MouseScrollDown, MouseScrollUp
from textual.geometry import Size
from textual.message import Message
from textual.style import Style
from textual.widget import Widget

LINES_PER_TAB_ROW = 16
"""One row of tabs is allowed for this many lines of the screen's height."""


class TabStrip(Widget):
    """Shows every tab if they fit, or else those around the active one and a count of the rest."""

    ALLOW_SELECT = False

    @dataclass
    class Chosen(Message):
        name: str

    def __init__(self) -> None:
        super().__init__()
        self.labels: Mapping[str, str] = {}
        self.active = ""
        self._first = 0

    def show(self, labels: Mapping[str, str], active: str) -> None:
        """Show tabs, given as labels by name."""
        if (list(labels.items()), active) != (list(self.labels.items()), self.active):
            others, self.labels, self.active = labels != self.labels, labels, active
            self.refresh(layout=others)
            if others:
                self.refresh_bindings()

    def go_to(self, index: int) -> None:
        if 0 <= index < len(self.labels):
            self.post_message(self.Chosen(list(self.labels)[index]))

    def beside(self, steps: int) -> str:
        """The name of the tab `steps` places from the active one, wrapping around at the ends."""
        names = list(self.labels)
        return names[(names.index(self.active) + steps) % len(names)] if names else ""

    def on_click(self, event: Click) -> None:
        self.go_to(event.style.meta.get("tab", -1))

    def on_mouse_scroll_down(self, _event: MouseScrollDown) -> None:
        self.post_message(self.Chosen(self.beside(1)))

    def on_mouse_scroll_up(self, _event: MouseScrollUp) -> None:
        self.post_message(self.Chosen(self.beside(-1)))

    def render(self) -> Content:
        if self.active not in self.labels:
            return Content()
        labels, active = list(self.labels.values()), list(self.labels).index(self.active)
        if rows := self._rows(self.size.width):
            lines = (Content.assemble(*(_label(labels, at, active) for at in row)) for row in rows)
            return Content("\n").join(lines)
        self._first = min(self._first, active)
        while self._first < active and active >= self._stop(labels, self._first):
            self._first += 1
        while self._first and self._stop(labels, self._first - 1) == len(labels):
            self._first -= 1
        stop = max(self._stop(labels, self._first), active + 1)
        parts = [_tab(f"‹{self._first} ", self._first - 1, "$text-accent")] if self._first else []
        line = Content.assemble(
            *parts, *(_label(labels, at, active) for at in range(self._first, stop))
        )
        if stop == len(labels):
            return line
        more = _tab(f" {len(labels) - stop}›", stop, "$text-accent")
        return line.truncate(self.size.width - more.cell_length, ellipsis=True, pad=True) + more

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._rows(width)) or 1

    def _rows(self, width: int) -> list[list[int]]:
        """Every tab in rows, if the screen is tall enough for that many."""
        rows: list[list[int]] = []
        room = 0
        for index, label in enumerate(self.labels.values()):
            if cell_len(label) + 2 > room:
                rows.append([])
                room = width
            rows[-1].append(index)
            room -= cell_len(label) + 2
        return rows if len(rows) <= max(1, self.app.size.height // LINES_PER_TAB_ROW) else []

    def _stop(self, labels: list[str], first: int) -> int:
        """The index after the last tab that fits, leaving room for the counts."""
        room = self.size.width - (len(f"‹{first} ") if first else 0)
        for index in range(first, len(labels)):
            room -= cell_len(labels[index]) + 2
            if room < (len(f" {len(labels)}›") if index < len(labels) - 1 else 0):
                return index
        return len(labels)


def _label(labels: list[str], index: int, active: int) -> Content:
    style = "bold $text-primary on $primary 20%" if index == active else "$foreground 70%"
    return _tab(f" {labels[index]} ", index, style)


def _tab(text: str, index: int, style: str) -> Content:
    return Content.styled(text, style).stylize(Style.from_meta({"tab": index}))
