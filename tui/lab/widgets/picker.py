"""A dialog for choosing from a list."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from .bars import Line
from .dialogs import Dialog
from .lists import Options


class Choice(NamedTuple):
    """One line of a `Picker`."""

    key: str
    label: str
    detail: str = ""


class Picker(Dialog[str]):
    """Returns the key of the chosen item. Typing filters the list."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(key, f"move('{move}')", show=False)
        for key, move in (
            ("up", "cursor_up"),
            ("down", "cursor_down"),
            ("pageup", "page_up"),
            ("pagedown", "page_down"),
        )
    ]
    KEYS = "↑↓ move · enter choose · esc cancel"
    LABEL_WIDTH, LONGEST_DETAIL = 34, 48

    def __init__(
        self, title: str, choices: Sequence[Choice], current: str = "", *, question: str = ""
    ) -> None:
        super().__init__(title)
        self.choices, self._current, self._question = choices, current, question
        self._shown: list[Choice] = []

    def body(self) -> ComposeResult:
        if self._question:
            yield Static(Content(self._question), classes="explanation")
        yield Input(placeholder="Type to narrow the list", compact=True)
        options = Options(compact=True)
        options.can_focus = False
        yield options
        yield Line()

    def on_mount(self) -> None:
        self.narrow("")

    def on_input_changed(self, event: Input.Changed) -> None:
        self.narrow(event.value)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        """If the list truncates details, show the highlighted item's detail in full below it."""
        line = self.query_one(Line)
        line.display = any(len(each.detail) > self.LONGEST_DETAIL for each in self.choices)
        line.show("".join(each.detail for each in self._shown[event.option_index :][:1]))

    def on_input_submitted(self) -> None:
        self.query_one(OptionList).action_select()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.chose(self._shown[event.option_index].key)

    def chose(self, key: str) -> None:
        self.close(key)

    def matching(self, text: str) -> list[Choice]:
        """The choices that contain every word of `text`. Those that match by label come first."""
        words = text.casefold().split()

        def holds(*parts: str) -> bool:
            return all(word in " ".join(parts).casefold() for word in words)

        found = [each for each in self.choices if holds(each.label, each.detail)]
        return sorted(found, key=lambda each: not holds(each.label))

    def narrow(self, text: str) -> None:
        self._shown = self.matching(text)
        labels = [Content(each.label) for each in self._shown]
        width = min(max((label.cell_length for label in labels), default=0), self.LABEL_WIDTH)
        options = self.query_one(OptionList).set_options(
            Option(label.extend_right(width - label.cell_length) + _detail(each.detail))
            for label, each in zip(labels, self._shown, strict=True)
        )
        keys = [each.key for each in self._shown]
        if keys:
            at_current = not text and self._current in keys
            options.highlighted = keys.index(self._current) if at_current else 0

    async def action_move(self, move: str) -> None:
        await self.query_one(OptionList).run_action(move)


def _detail(text: str) -> Content:
    return Content.styled(f"  {text}", "dim")
