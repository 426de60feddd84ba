"""A modal screen over a dimmed picture of the screen below."""

from functools import cache
from typing import TypeVar

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.screen import ModalScreen
from textual.strip import Strip

from .painting import PaintsOnce

T = TypeVar("T")

DIMMING = 0.65


class OverBackdrop(ModalScreen[T], PaintsOnce[T]):
    """A modal screen that draws a dimmed snapshot of the screen below.

    A translucent screen would redraw everything below it in each frame, which freezes a large
    terminal for a tenth of a second.
    """

    _picture: list[Strip] | None = None

    def on_resize(self) -> None:
        if self._picture and (self._picture[0].cell_length, len(self._picture)) != self.size:
            self._picture = []  # The screen below keeps its old size while it is covered.

    def render_line(self, y: int) -> Strip:
        if self._picture is None:
            self._picture = self._take_picture()
        if y < len(self._picture):
            return self._picture[y]
        return Strip.blank(self.size.width, self.rich_style)

    def _take_picture(self) -> list[Strip]:
        stack, veil = self.app.screen_stack, self.styles.background
        if self not in stack:
            return []

        @cache
        def veiled(style: Style | None) -> Style:
            ink, paper = (style.color, style.bgcolor) if style else (None, None)
            colours = (Color.from_rich_color(each) if each else veil for each in (ink, paper))
            return Style.from_color(*(colour.blend(veil, DIMMING).rich_color for colour in colours))

        below = stack[stack.index(self) - 1]._compositor.render_strips()
        return [
            Strip([Segment(text, veiled(style)) for text, style, _ in line], line.cell_length)
            for line in below
        ]
