"""A table with its charts and warnings, arranged to fit the space available."""

from typing import Literal

from textual.app import ComposeResult
from textual.containers import Container
from textual.content import Content
from textual.widgets import Static

from crisislab.core.results.changes import beside_changes
from crisislab.core.results.published import beside_published
from crisislab.core.results.tables import Table

from ..charts.pager import TILE_HEIGHT, TILE_WIDTH, ChartPager
from ..widgets.bars import Line
from ..widgets.pane import Pane
from ..widgets.text import wrap
from .grid import TableGrid

View = Literal["both", "charts", "table"]

WARNING_LINES, ERROR_LINES = 3, 6
SIDE_GAP = 2


class ResultView(Pane):
    """Show a table with `show`; its cell cursor is `grid.cursor`."""

    def __init__(self) -> None:
        super().__init__()
        self.grid, self.charts = TableGrid(), ChartPager()
        self.table: Table | None = None
        """The table as the model returned it, before published figures were added."""
        self.stale = False
        self.error = ""
        self.small_view: View = "table"
        """What is shown where there is no room for both."""
        self._baseline: Table | None = None
        self._view: View = "both"
        self._notice, self._placeholder = Static(id="notice"), Line(id="placeholder")
        self._panes = Container(self.grid, self.charts, id="panes")
        self.file_warnings: tuple[str, ...] = ()
        """Warnings about the scenario itself, which are shown before the table's own."""
        self._status = self._notice_text = ""
        self._placed: tuple[str, int] | None = None

    def compose(self) -> ComposeResult:
        yield from (self._notice, self._placeholder, self._panes)

    def show(
        self,
        table: Table | None,
        baseline: Table | None = None,
        *,
        stale: bool = False,
        status: str = "",
        error: str = "",
        placeholder: Content | str = "",
    ) -> None:
        """Show a table. `status` appears in the frame, and `placeholder` if there is no table."""
        if table and (table is not self.table or baseline is not self._baseline):
            shown = beside_published(table)
            compared = any(column.shows_change for column in table.columns)
            self.grid.show(beside_changes(shown) if compared else shown, baseline)
            if self.table is None or table.name != self.table.name:
                self.charts.rewind()
        self.table, self._baseline, self.stale, self.error = table, baseline, stale, error
        self._status = status or ("stale" if stale and table else "")
        self.grid.set_stale(stale)
        self.charts.show(
            table.charts if table else (), baseline.charts if baseline else (), stale=stale
        )
        self._placeholder.show(placeholder)
        self._place()

    def turn_view(self) -> None:
        """Cycle through the views: the charts alone, the table alone, and both if they fit."""
        if self.table and self.table.charts:
            if not self.grid.display:
                self._view = "both" if self._split("both")[0] == "table" else "table"
            else:
                self._view = "both" if self._view == "table" else "charts"
            self._place()

    def prefer(self, view: View) -> None:
        self._view = view
        self._place()

    def turn_chart(self, pages: int) -> None:
        if self.charts.display:
            self.charts.turn(pages)
        else:
            self.prefer("charts")

    def on_resize(self) -> None:
        self._place()

    def _place(self) -> None:
        self._show_notice()
        placed = self._split(self._view) if self.table else ("nothing", 0)
        if placed != self._placed:
            self._placed = how, cells = placed
            self._placeholder.display, self._panes.display = how == "nothing", how != "nothing"
            self.grid.display, self.charts.display = how != "charts", how != "table"
            self._panes.set_classes(f"-{how}")
            self.grid.styles.width = cells if how == "beside" else "1fr"
            self.grid.styles.height = cells if how == "under" else "1fr"
        self._show_frame(placed[0])

    def _split(self, view: View) -> tuple[str, int]:
        """How the table and charts share the room, and the table's part of it in cells."""
        if not (self.table and self.table.charts) or view == "table":
            return "table", 0
        if view == "charts":
            return "charts", 0
        width = self.size.width
        height = self.size.height - len(self._notice_text.splitlines())
        needs = self.grid.extent(width)
        left = height - needs.height - 1
        is_overview = any(row.section for row in self.table.rows)
        if (is_overview or left < TILE_HEIGHT + 4) and needs.width + SIDE_GAP + TILE_WIDTH <= width:
            return "beside", max(needs.width, min(width // 3, width - SIDE_GAP - TILE_WIDTH))
        if left >= self.charts.least_height:
            return "under", needs.height
        if height > 2 * TILE_HEIGHT and not is_overview:
            return "under", height - max(TILE_HEIGHT, height * 2 // 5) - 1
        return self.small_view, 0

    def _show_notice(self) -> None:
        warnings = (*self.file_warnings, *(self.table.warnings if self.table else ()))
        texts = [f"✗ {self.error}"] if self.error else [f"! {each}" for each in warnings]
        width = max(self.size.width, 20)
        lines = [part for text in texts for part in wrap(" ".join(text.split()), width, "  ")]
        most = ERROR_LINES if self.error else WARNING_LINES
        most = max(most, self.size.height // (5 if self.table else 2))
        if len(lines) > most:
            more = "… d shows all"
            lines[most - 1 :] = [lines[most - 1][: width - len(more)] + more]
        text = Content("\n").join(
            [
                *(Content.styled(line, "bold $foreground") for line in self._title_lines()[1:]),
                *map(Content, lines),
            ]
        )
        if text.plain != self._notice_text:
            self._notice_text = text.plain
            self._notice.update(text)
            self._notice.set_class(bool(self.error), "-error").display = bool(text)

    def _title_lines(self) -> list[str]:
        """The title in lines. The first goes in the frame, and the rest go below it."""
        return wrap(self.table.title if self.table else "", max(self.size.width - 3, 20))

    def _show_frame(self, how: str) -> None:
        count = len(self.table.charts) if self.table else 0
        hidden = {
            "table": f"v ▸ {count} chart{'s' * (count > 1)}" * bool(count),
            "charts": "v ▸ table",
        }
        status = Content.styled(self._status, "bold $text-warning")
        notes = self.table.notes if self.table else ()
        sample = Content("simulated" * any(note.startswith("Simulated") for note in notes))
        parts = [part for part in (status, sample, Content(hidden.get(how, ""))) if part]
        frame = Content(self._title_lines()[0]), Content(" · ").join(parts)
        if tuple(part.markup for part in frame) != (self.border_title, self.border_subtitle):
            self.border_title, self.border_subtitle = frame
