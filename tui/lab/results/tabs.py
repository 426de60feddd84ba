"""The row of tabs over the results."""

from collections.abc import Mapping
from dataclasses import dataclass

from rich.cells import cell_len
from textual.content import Content
from textual.events import Click, MouseScrollDown, MouseScrollUp
from textual.message import Message
from textual.style import Style
from textual.widget import Widget


class TabStrip(Widget):
    """Shows whole tabs around the active one, and counts those that do not fit."""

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
            self.labels, self.active = labels, active
            self.refresh()

    def go_to(self, index: int) -> None:
        if 0 <= index < len(self.labels):
            self.post_message(self.Chosen(list(self.labels)[index]))

    def beside(self, steps: int) -> str:
        """The name of the tab so many on from the active one, going round at the ends."""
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
        self._first = min(self._first, active)
        while self._first < active and active >= self._stop(labels, self._first):
            self._first += 1
        while self._first and self._stop(labels, self._first - 1) == len(labels):
            self._first -= 1
        stop = max(self._stop(labels, self._first), active + 1)
        parts = [_tab(f"‹{self._first} ", self._first - 1, "$text-accent")] if self._first else []
        for index in range(self._first, stop):
            style = "bold $text-primary on $primary 20%" if index == active else "$foreground 70%"
            parts.append(_tab(f" {labels[index]} ", index, style))
        line = Content.assemble(*parts)
        if stop == len(labels):
            return line
        more = _tab(f" {len(labels) - stop}›", stop, "$text-accent")
        return line.truncate(self.size.width - more.cell_length, ellipsis=True, pad=True) + more

    def _stop(self, labels: list[str], first: int) -> int:
        """The index after the last tab that fits, leaving room for the counts."""
        room = self.size.width - (len(f"‹{first} ") if first else 0)
        for index in range(first, len(labels)):
            room -= cell_len(labels[index]) + 2
            if room < (len(f" {len(labels)}›") if index < len(labels) - 1 else 0):
                return index
        return len(labels)


def _tab(text: str, index: int, style: str) -> Content:
    return Content.styled(text, style).stylize(Style.from_meta({"tab": index}))
