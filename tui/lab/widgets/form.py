"""The list in which an analysis is set up."""

from collections.abc import Iterable
from typing import ClassVar, Generic, TypeVar

from textual.binding import BindingType
from textual.content import Content
from textual.widgets.option_list import Option

from ..keys import key
from .lists import Options

T = TypeVar("T")

CHANGE = key("enter", "select", "Change the selected line, or run", "change")


class Form(Options, Generic[T]):
    """A side pane in which each line stands for an item, or for None if it is a heading.

    It is a list rather than a set of text boxes, so that the screen's letter keys keep working.
    """

    BINDINGS: ClassVar[list[BindingType]] = [CHANGE]

    def __init__(self, first: T) -> None:
        super().__init__(classes="pane side")
        self.border_title = "Set up"
        self._first = first
        self._items: list[T | None] = [first]

    @property
    def item(self) -> T:
        """The item under the cursor."""
        return self._items[self.highlighted or 0] or self._first

    def show_lines(self, lines: Iterable[tuple[T | None, Content]], *preferred: T) -> None:
        """Replace the lines, and move the cursor to the first of `preferred` that is among them."""
        listed = list(lines)
        self._items = [item for item, _ in listed]
        self.set_options(Option(text, disabled=item is None) for item, text in listed)
        self.highlighted = next((self._items.index(i) for i in preferred if i in self._items), 0)


def form_heading(text: str) -> tuple[None, Content]:
    return None, Content.styled(f"\n{text}", "bold $text-primary")
