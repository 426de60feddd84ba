"""Dialogs: a question, a line to type, and a page to read."""

from collections.abc import Callable, Mapping
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.events import Key
from textual.suggester import Suggester
from textual.widgets import Button, Input, Static

from crisislab.core.errors import CrisislabError, InputError

from .backdrop import OverBackdrop

T = TypeVar("T")


def explain(error: CrisislabError) -> str:
    """The error's message, without the key that the user is already looking at."""
    if not isinstance(error, InputError):
        return str(error)
    return "\n".join(
        str(each) if each.file else f"{each.message} {each.fix}".strip() for each in error.problems
    )


def button(label: Content | str, name: str) -> Button:
    return Button(label, id=name, compact=True)


class Dialog(OverBackdrop[T | None]):
    """A titled box over the screen. Escape dismisses it with None. Subclasses implement `body`."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,ctrl+c", "cancel", show=False)]
    KEYS = "esc cancel"

    def __init__(self, title: str) -> None:
        super().__init__()
        self._heading = title

    def body(self) -> ComposeResult:
        yield from ()

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = Content(self._heading)
            box.border_subtitle = Content(self.KEYS)
            yield from self.body()

    def show_error(self, error: CrisislabError | None) -> None:
        """Show an error in the body's `.error-message` widget, or clear it if `error` is None."""
        message = self.query_one(".error-message", Static)
        message.update(Content(f"✗ {explain(error)}" if error else ""))
        message.display = error is not None

    def close(self, result: T | None) -> None:
        """Dismiss, unless a quick second key has done so already."""
        if self.is_active:
            self.dismiss(result)

    def action_cancel(self) -> None:
        self.close(None)


class Question(Dialog[str]):
    """Returns the key of the chosen answer. Pressing an answer's first letter also chooses it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "app.focus_previous", show=False),
        Binding("right", "app.focus_next", show=False),
    ]

    def __init__(self, title: str, text: str, answers: Mapping[str, str]) -> None:
        super().__init__(title)
        self._text, self._answers = text, answers

    def body(self) -> ComposeResult:
        yield Static(Content(self._text))
        with Horizontal(classes="buttons"):
            for name, label in self._answers.items():
                yield button(Content(label).stylize("underline", 0, 1), name)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.close(event.button.id)

    def on_key(self, event: Key) -> None:
        for name, label in self._answers.items():
            if event.key == label[0].lower():
                event.stop()  # Or it would go on to work as a key of the screen below.
                self.close(name)


class Prompt(Dialog[str]):
    """Asks for one line of text. If `accept` raises an error, stays open and shows it."""

    KEYS = "enter accept · esc cancel"

    def __init__(
        self,
        title: str,
        text: str,
        value: str,
        accept: Callable[[str], object],
        suggester: Suggester | None = None,
    ) -> None:
        super().__init__(title)
        self._text, self._value, self._accept, self._suggester = text, value, accept, suggester

    def body(self) -> ComposeResult:
        yield Static(Content(self._text), classes="explanation")
        yield from self.entry(self._value)
        yield Static(classes="error-message")

    def entry(self, value: str) -> ComposeResult:
        yield Input(value, suggester=self._suggester, compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.submit(event.value)

    def submit(self, text: str) -> None:
        try:
            self._accept(text)
        except CrisislabError as error:
            self.show_error(error)
        else:
            self.close(text)


class TextDialog(Dialog[None]):
    """A dialog of scrolling text. Subclasses implement `paragraphs`."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,d,question_mark,f1,enter", "cancel", show=False)
    ]
    KEYS = "↑↓ scroll · esc close"

    def paragraphs(self) -> ComposeResult:
        yield from ()

    def body(self) -> ComposeResult:
        with VerticalScroll():
            yield from self.paragraphs()
