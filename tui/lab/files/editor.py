"""The TOML editor, which marks errors at their line."""

from dataclasses import dataclass, replace
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.content import Content
from textual.message import Message
from textual.strip import Strip
from textual.widgets import Static, TextArea
from textual.widgets.text_area import TextAreaTheme

from crisislab.core.errors import InputError, Problem
from crisislab.core.scenario.syntax import parse

from ..keys import key
from ..state.revision import Revision
from ..widgets.pane import Pane

SYNTAX = {
    "comment": "editor--comment",
    "string": "editor--string",
    "number": "editor--number",
    "float": "editor--number",
    "boolean": "editor--number",
    "toml.type": "editor--key",
    "type": "editor--key",
}
"""The component class that colours each kind of token."""


class TomlArea(TextArea):
    """A text area in the colours of the app's theme, which marks the lines that have errors."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {*SYNTAX.values(), "editor--fault", "editor--mark"}
    faulty: frozenset[int] = frozenset()

    def on_mount(self) -> None:
        self._recolour()
        self.app.theme_changed_signal.subscribe(self, lambda _: self.call_later(self._recolour))

    def mark(self, lines: frozenset[int]) -> None:
        if lines != self.faulty:
            self.faulty = lines
            self.notify_style_update()
            self.refresh()

    def render_line(self, y: int) -> Strip:
        line = super().render_line(y)
        if y + round(self.scroll_y) + 1 not in self.faulty:
            return line
        at = self.gutter_width - 2  # The gap after the line's number.
        mark = Strip([Segment("✗ ", self.get_component_rich_style("editor--mark"))])
        return Strip.join([line.crop(0, at), mark, line.crop(at + 2)])

    def get_line(self, line_index: int) -> Text:
        line = super().get_line(line_index)
        if line_index + 1 in self.faulty:
            line.stylize(self.get_component_rich_style("editor--fault"))
        return line

    def _recolour(self) -> None:
        colours = {token: self.get_component_rich_style(name) for token, name in SYNTAX.items()}
        styles = {token: Style(color=style.color) for token, style in colours.items()}
        self.register_theme(TextAreaTheme(f"lab-{self.app.theme}", syntax_styles=styles))
        self.theme = f"lab-{self.app.theme}"


class Editor(Pane):
    """A document's text, with its errors below. Posts `OnKey` with the key under the cursor."""

    BINDINGS: ClassVar[list[BindingType]] = [
        key("escape", "screen.edit", "Close the editor", "close"),
        key("ctrl+g", "go_to_problem", "Go to the error", "go to error"),
    ]

    @dataclass
    class Typed(Message):
        text: str

    @dataclass
    class OnKey(Message):
        key: str

    def __init__(self) -> None:
        super().__init__()
        self.area = TomlArea(language="toml", soft_wrap=False, show_line_numbers=True, compact=True)
        self._problems: tuple[Problem, ...] = ()
        self._lines: dict[str, int] = {}
        self._text = ""

    def compose(self) -> ComposeResult:
        yield self.area
        yield Static(classes="error-message")

    def show(self, revision: Revision, title: str) -> None:
        self.border_title = Content(title)
        # If the area differs from `_text`, the user's typing has not reached the document yet.
        if revision.text != self._text and self.area.text == self._text:
            self._load(revision.text)
        problems = tuple(
            replace(each, file="") if each.file == str(revision.path) else each
            for each in revision.problems
        )
        if problems != self._problems:
            self._problems = problems
            self.area.mark(frozenset(p.line for p in problems if p.line and not p.file))
            message = self.query_one(".error-message", Static)
            message.update(Content("\n".join(f"✗ {each}" for each in problems)))
            message.display = bool(problems)
            self.call_after_refresh(self.area.scroll_cursor_visible)
            self.refresh_bindings()

    def go_to(self, key: str) -> None:
        """Move the cursor to the line that sets a parameter, if this file sets it."""
        if line := self._lines.get(key):
            self.area.move_cursor((line - 1, 0), center=True)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "go_to_problem" or bool(self.area.faulty)

    def action_go_to_problem(self) -> None:
        if self.area.faulty:
            self.area.move_cursor((min(self.area.faulty) - 1, 0), center=True)

    def on_click(self) -> None:
        if self.query_one(".error-message").is_mouse_over:
            self.action_go_to_problem()

    def on_text_area_changed(self) -> None:
        if self.area.text != self._text:
            self._note(self.area.text)
            self.post_message(self.Typed(self._text))

    def on_text_area_selection_changed(self) -> None:
        line = self.area.cursor_location[0] + 1
        keys = [key for key, at in self._lines.items() if at == line]
        if keys and self.area.has_focus:
            self.post_message(self.OnKey(keys[-1]))

    def _load(self, text: str) -> None:
        cursor, scroll = self.area.cursor_location, self.area.scroll_offset
        self._note(text)
        self.area.load_text(text)
        self.area.move_cursor(self.area.clamp_visitable(cursor))
        self.area.scroll_to(*scroll, animate=False, immediate=True)

    def _note(self, text: str) -> None:
        self._text = text
        try:
            lines = parse(text, "").lines
        except InputError:
            return
        self._lines = {".".join(map(str, path)): line for path, line in lines.items()}
