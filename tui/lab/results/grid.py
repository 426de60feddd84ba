"""The widget that shows a table's numbers, under a cell cursor."""

from typing import ClassVar

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.events import Click
from textual.geometry import Region, Size, clamp
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from crisislab.core.results.changes import NOISE, NOISE_NOTE
from crisislab.core.results.tables import Column, Row, Table

from ..widgets.text import clip, wrap
from .table_layout import (
    SECTION,
    BodyLine,
    Sheet,
    TextColumn,
    fit,
    is_published,
    text_columns,
    within,
)

FAR = 10**6
_PARTS = (
    "heading section spark rule more label result se paper data up down note stale stripe row "
    "cursor"
)


class TableGrid(ScrollView, can_focus=True):
    """A table with fixed labels and headings. It scrolls by whole columns, to cut no number."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"grid--{part}" for part in _PARTS.split()}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(key, action, show=False)
        for key, action in {
            "up": "move(-1, 0)",
            "down": "move(1, 0)",
            "left": "move(0, -1)",
            "right": "move(0, 1)",
            "home": f"move({-FAR}, {-FAR})",
            "end": f"move({FAR}, 0)",
            "pageup": "turn(-1)",
            "pagedown": "turn(1)",
            "enter": "screen.define",
        }.items()
    ]

    class Moved(Message):
        """Posted when the cursor moves to another cell."""

    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self.baseline: Table | None = None
        self._columns: list[TextColumn] = []
        self._sheet = Sheet([], 0, [], [[""]], [])
        self._header: list[str] = []
        self._shown: list[int] = []
        self._notes: list[str] = []
        self._extents: dict[int, Size] = {}
        self._stale = False
        self._fitted_to = Size()
        self._wanted_column = ""
        self._row = self._column = self._first = 0

    @property
    def cursor(self) -> tuple[Row, Column] | None:
        """The row and column under the cursor. In a Δ column, the column whose change it shows."""
        if not (self.table and self.table.rows and self._columns):
            return None
        return self.table.rows[self._row], self._sheet.columns[self._column].column

    def show(self, table: Table, baseline: Table | None = None) -> None:
        """Show a table. The cursor keeps its place in a new version of the same one."""
        held = self.cursor
        if self.table is None or table.name != self.table.name:
            held, self._row, self._column, self._first = None, 0, 0, 0
            self.scroll_to(y=0, animate=False, immediate=True)
        at_start = self._row == self._column == 0
        self.table, self._columns, self._column = table, text_columns(table, baseline), 0
        self.baseline, self._extents = baseline, {}
        self._row = clamp(self._row, 0, max(len(table.rows) - 1, 0))
        self._fit()
        if held and not at_start:
            rows, columns = [r.key for r in table.rows], [c.column.key for c in self._sheet.columns]
            self._row = rows.index(held[0].key) if held[0].key in rows else self._row
            self._column = columns.index(held[1].key) if held[1].key in columns else 0
            self._follow_cursor()
        self.reveal(self._wanted_column)

    def reveal(self, key: str) -> None:
        """Move the cursor to the column with this key: now, or once a table has one."""
        keys = [each.column.key for each in self._sheet.columns]
        self._wanted_column = "" if key in keys else key
        if key in keys:
            self._column = keys.index(key)
            self._follow_cursor()

    def set_stale(self, stale: bool) -> None:
        if stale != self._stale:
            self._stale = stale
            self.refresh()

    def extent(self, width: int) -> Size:
        """The size of the table and its notes when laid out within `width`."""
        if self.table is None:
            return Size()
        if width not in self._extents:
            sheet, notes = fit(self.table, self._columns, width - 1), self._wrapped_notes(width - 1)
            height = len(sheet.header(sheet.visible(0, width - 1))) + 1 + len(sheet.lines)
            self._extents[width] = Size(sheet.width + 1, height + len(notes))
        return self._extents[width]

    def action_move(self, down: int, across: int) -> None:
        if self.table is None or self.cursor is None:
            self.scroll_relative(y=down, animate=False)
            return
        rows = self._sheet.rows
        if down > 0 and self._row == rows[-1]:  # Scroll on into the notes.
            self.scroll_relative(y=down, animate=False)
            return
        self._row = rows[clamp(rows.index(self._row) + down, 0, len(rows) - 1)]
        self._column = clamp(self._column + across, 0, len(self._columns) - 1)
        self._follow_cursor()
        lines = [at for at, line in enumerate(self._sheet.lines) if line.row == self._row]
        lowest = lines[-1] + 1 + self._top - self.size.height
        top = lines[0] if self._row != rows[0] else 0
        self.scroll_to(y=min(max(self.scroll_y, lowest), top), animate=False, immediate=True)
        self.post_message(self.Moved())

    def action_turn(self, pages: int) -> None:
        self.action_move(pages * max(self.size.height - self._top, 1), 0)

    async def on_click(self, event: Click) -> None:
        meta = event.style.meta
        if "row" in meta or "column" in meta:
            rows = self._sheet.rows or [self._row]
            down = rows.index(meta.get("row", self._row)) - rows.index(self._row)
            self.action_move(down, meta.get("column", self._column) - self._column)
            if event.chain == 2 and "row" in meta:
                await self.run_action("screen.define")

    def render_lines(self, crop: Region) -> list[Strip]:
        if self.size != self._fitted_to:  # No Resize comes if it was hidden at the time.
            self._fit()
        return super().render_lines(crop)

    def on_focus(self) -> None:
        self.post_message(self.Moved())

    def render_line(self, y: int) -> Strip:
        sheet = self._sheet
        at = y - self._top + round(self.scroll_y)
        if y < len(self._header):
            segments = [Segment(self._header[y], self._style("heading"))]
        elif y < self._top:
            segments = self._rule()
        elif at < len(sheet.lines):
            line = sheet.lines[at]
            segments = self._section(line) if line.row == SECTION else self._body_line(line)
        else:
            note = "".join(self._notes[at - len(sheet.lines) :][:1])
            segments = [Segment(note, self._style("note"))]
        return Strip(segments).adjust_cell_length(self.size.width, self._style("note"))

    @property
    def _room(self) -> int:
        return max(self.size.width - 1, 1)  # The scrollbar's place is always kept.

    @property
    def _top(self) -> int:
        """The number of header lines, which do not scroll."""
        sheet = self._sheet
        ruled_by_section = (
            sheet.lines and sheet.lines[0].row == SECTION and sheet.width <= self._room
        )
        return len(self._header) + (not ruled_by_section)

    def _wrapped_notes(self, width: int) -> list[str]:
        notes = self.table.notes if self.table else ()
        if any(NOISE in cell for column in self._columns for cell in column.cells):
            notes = (NOISE_NOTE, *notes)
        return [""] * bool(notes) + [line for note in notes for line in wrap(note, width, "  ")]

    def _fit(self) -> None:
        self._fitted_to = self.size
        if self.table:
            self._sheet = fit(self.table, self._columns, self._room)
            self._notes = self._wrapped_notes(self._room)
            self._follow_cursor()
            if self.size.height and any(row.minor for row in self.table.rows):
                self._sheet = within(self._sheet, self.table, self.size.height - self._top)
                self._row = max((r for r in self._sheet.rows if r <= self._row), default=0)
                self._follow_cursor()

    def _follow_cursor(self) -> None:
        sheet, room = self._sheet, self._room
        self._first = sheet.first_to_show(self._column, self._first, room)
        self._shown = sheet.shown(self._first, room)
        self._header = sheet.header(self._shown)
        self.virtual_size = Size(0, self._top + len(sheet.lines) + len(self._notes))
        self.refresh()

    def _style(self, part: str, behind: str = "", **meta: int) -> Style:
        style = self.get_component_rich_style(f"grid--{part}")
        if behind:
            style += Style(bgcolor=self.get_component_rich_style(f"grid--{behind}").bgcolor)
        return style + Style.from_meta(meta) if meta else style

    def _rule(self) -> list[Segment]:
        """The line under the headings, which counts the columns that are out of sight."""
        shown = self._sheet.visible(self._first, self._room)
        after = len(self._sheet.widths) - shown.stop
        hidden = shown.stop - len(self._shown)
        left = f" ‹ {hidden} more " if hidden else ""
        right = f" {after} more ›" if after else ""
        width = self._room if left or right else self._sheet.width
        before = min(self._sheet.label_width, width - len(left + right))
        return [
            Segment("─" * before, self._style("rule")),
            Segment(left, self._style("more", column=shown.start - 1)),
            Segment("─" * (width - before - len(left + right)), self._style("rule")),
            Segment(right, self._style("more", column=shown.stop)),
        ]

    def _section(self, line: BodyLine) -> list[Segment]:
        width = min(self._sheet.width, self._room)
        title = clip(line.label, max(width, self._room) - len(line.spark) - 2)
        rule = "─" * (width - cell_len(title) - len(line.spark) - 1 - bool(line.spark))
        return [
            Segment(title, self._style("section")),
            Segment(f" {rule} ", self._style("rule")),
            Segment(line.spark, self._style("stale" if self._stale else "spark")),
        ]

    def _body_line(self, line: BodyLine) -> list[Segment]:
        row, label, has_numbers, _ = line
        sheet, current = self._sheet, self.has_focus and row == self._row
        is_striped = row % 2 and sheet.lines[0].row != SECTION
        behind = "row" if current else "stripe" if is_striped else ""
        label = set_cell_size(label, sheet.label_width)
        segments = [Segment(label, self._style("label", behind, row=row))]
        for index in self._shown:
            column = sheet.columns[index]
            text, part = column.cells[row] if has_numbers else "", column.role
            if NOISE in text:
                part = "se"
            elif part == "change":
                part = "down" if "-" in text else "up" if "+" in text else "se"
            elif self.table and is_published(self.table.rows[row]):
                part = "paper"
            style = self._style("stale" if self._stale else part, behind, row=row, column=index)
            text = text.rjust(column.width + 1)
            segments.append(Segment(" " * (sheet.widths[index] - len(text)), style))
            if current and index == self._column and has_numbers:
                style += self._style("cursor")
            segments.append(Segment(text, style))
        return segments
