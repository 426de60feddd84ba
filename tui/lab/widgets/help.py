"""The help screen, made from the declared keys."""

from collections.abc import Mapping, Sequence

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.content import Content
from textual.keys import format_key
from textual.widgets import Static

from ..keys import HELP
from .dialogs import TextDialog

KEY_WIDTH = 10
MARKS = {
    "*": "A value that differs from the file's",
    "Δ": "The change from the baseline",
    "stale": "Dimmed results are for earlier values",
    "– ×": "A blank cell; a point with no solution",
    "click": "A tab, cell, chart, ‹ › or footer key",
    "2 clicks": "Type a value, or see a cell's definition",
}


def key_name(binding: Binding) -> str:
    """The binding's first key, as people write it."""
    name = binding.key.split(",")[0]
    named = {"escape": "esc", "enter": "⏎", "tab": "tab", "f1": "F1", "f5": "F5"}
    return binding.key_display or named.get(name) or format_key(name).replace("ctrl+", "^")


class HelpScreen(TextDialog):
    """Every key, with those of the screen on view first."""

    def __init__(self, own: Mapping[str, Sequence[Binding]]) -> None:
        super().__init__("Help")
        self._groups = {**own, **HELP}

    def paragraphs(self) -> ComposeResult:
        groups = [
            _group(title, [(key_name(each), each.tooltip) for each in bindings if each.tooltip])
            for title, bindings in self._groups.items()
        ]
        groups.append(_group("Marks and the mouse", list(MARKS.items())))
        with Container(classes="columns"):
            half = sum(group.plain.count("\n") + 2 for group in groups) / 2
            columns: tuple[list[Content], list[Content]] = ([], [])
            for group in groups:
                filled = sum(each.plain.count("\n") + 2 for each in columns[0])
                columns[filled + (group.plain.count("\n") + 2) / 2 > half].append(group)
            for column in columns:
                yield Static(Content("\n\n").join(column))


def _group(title: str, lines: list[tuple[str, str]]) -> Content:
    rows = (Content.assemble((f"{k:<{KEY_WIDTH}}", "bold $text-accent"), text) for k, text in lines)
    return Content("\n").join([Content.styled(title, "bold $text-primary"), *rows])
