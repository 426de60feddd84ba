"""The row of groups across the screen, and the row of one group's tabs over the results."""

from collections.abc import Callable, Mapping, Sequence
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


class GroupStrip(Widget):
    """The groups, each after the number key that opens it."""

    ALLOW_SELECT = False

    def __init__(self, chosen: Callable[[int], None]) -> None:
        super().__init__()
        self._chosen = chosen
        self._groups: list[str] = []
        self._active = 0
        self.display = False

    def show(self, groups: list[str], active: int) -> None:
        self._groups, self._active, self.display = groups, active, len(groups) > 1
        self.refresh()

    def on_click(self, event: Click) -> None:
        if "tab" in event.style.meta:
            self._chosen(event.style.meta["tab"])

    def render(self) -> Content:
        parts = []
        for index, group in enumerate(self._groups):
            active = "bold $background on $primary" if index == self._active else ""
            parts += [
                _tab(f" {index + 1} ", index, active or "bold $text-accent"),
                _tab(f"{group} ", index, active or "$foreground 85%"),
            ]
        return Content.assemble(*parts)


class TabStrip(Widget):
    """Shows the tabs of the active group if they fit, or else those around the active tab and a
    count of the rest. It keeps `group_strip` in step."""

    ALLOW_SELECT = False

    @dataclass
    class Chosen(Message):
        name: str

    def __init__(self) -> None:
        super().__init__()
        self.labels: Mapping[str, str] = {}
        self.active = ""
        self.group_strip = GroupStrip(self._open_group)
        self._groups: dict[str, list[str]] = {}
        self._first = 0

    def show(
        self,
        labels: Mapping[str, str],
        active: str,
        groups: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        """Show tabs, given as labels by name. `groups` sorts the names, and sets their order."""
        grouped = {
            title: [n for n in names if n in labels] for title, names in (groups or {}).items()
        }
        grouped = {title: names for title, names in grouped.items() if names} or {"": [*labels]}
        labels = {name: labels[name] for names in grouped.values() for name in names}
        if (labels, active, grouped) != (self.labels, self.active, self._groups):
            before = self._shown
            others, self.labels, self.active = labels != self.labels, labels, active
            self._groups = grouped
            self.group_strip.show([*grouped], self._group)
            self.refresh(layout=others or self._shown != before)
            if others:
                self.refresh_bindings()

    @property
    def _group(self) -> int:
        return next((at for at, g in enumerate(self._groups.values()) if self.active in g), 0)

    @property
    def _shown(self) -> list[str]:
        return [*self._groups.values(), []][self._group]

    def go_to(self, index: int) -> None:
        """By number. Numbers beyond the groups go on through the tables of the last one."""
        groups = list(self._groups.values())
        if index < len(groups) > 1:
            self._open_group(index)
        elif groups:
            self._choose(groups[-1], index - len(groups) + 1)

    def turn_group(self, steps: int) -> None:
        if len(self._groups) > 1:
            self._open_group((self._group + steps) % len(self._groups))

    def _open_group(self, index: int) -> None:
        """Go to its first table or, if it is open already, to its next."""
        names = list(self._groups.values())[index]
        self._choose(
            names, (names.index(self.active) + 1) % len(names) if self.active in names else 0
        )

    def _choose(self, names: list[str], index: int) -> None:
        if 0 <= index < len(names):
            self.post_message(self.Chosen(names[index]))

    def beside(self, steps: int) -> str:
        """The name of the tab `steps` places from the active one, wrapping around at the ends."""
        names = list(self.labels)
        return names[(names.index(self.active) + steps) % len(names)] if names else ""

    def on_click(self, event: Click) -> None:
        self._choose(self._shown, event.style.meta.get("tab", -1))

    def on_mouse_scroll_down(self, _event: MouseScrollDown) -> None:
        self.post_message(self.Chosen(self.beside(1)))

    def on_mouse_scroll_up(self, _event: MouseScrollUp) -> None:
        self.post_message(self.Chosen(self.beside(-1)))

    def render(self) -> Content:
        if self.active not in self.labels:
            return Content()
        labels, active = [self.labels[n] for n in self._shown], self._shown.index(self.active)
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
        for index, label in enumerate(map(self.labels.__getitem__, self._shown)):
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
