"""The base of every screen of tables: the bars, tabs and result view, and their keys."""

from collections.abc import Awaitable, Iterator
from contextlib import contextmanager
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from crisislab.core.engine.job import Result
from crisislab.core.errors import CrisislabError
from crisislab.core.export import clipboard_text
from crisislab.core.results.cells import Cell
from crisislab.core.results.changes import CHANGE

from ..export.choices import ExportChoice
from ..export.clipboard import copy
from ..export.dialog import ExportDialog
from ..keys import EVERYWHERE, TABLES
from ..state.tasks import POLL_SECONDS, Runner
from ..state.workspace import Workspace
from ..widgets.bars import HintLine, KeyBar, TitleBar
from ..widgets.dialogs import explain
from ..widgets.painting import PaintsOnce
from ..widgets.picker import Choice, Picker
from .definitions import Definitions, definition
from .table_layout import PUBLISHED
from .tabs import TabStrip
from .view import ResultView


class TableScreen(PaintsOnce[None]):
    """Subclasses implement `choose_tab`, `on_view` and `exports`, and may add side `panes`."""

    BINDINGS: ClassVar[list[BindingType]] = [*TABLES, *EVERYWHERE]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.runner = Runner(self.call_later)
        self.title_bar, self.hints = TitleBar(), HintLine()
        self.tabs, self.results = TabStrip(), ResultView()

    def panes(self) -> ComposeResult:
        yield from ()

    def choose_tab(self, name: str) -> None:
        raise NotImplementedError

    def poll(self) -> None:
        """Draw the progress of the runner's task."""

    def on_view(self) -> Result | None:
        """The table on view with the scenario that gave it; None while incomplete or stale."""
        raise NotImplementedError

    def exports(self) -> list[ExportChoice]:
        raise NotImplementedError

    def tab_choices(self) -> list[Choice]:
        return [Choice(name, label) for name, label in self.tabs.labels.items()]

    def compose(self) -> ComposeResult:
        yield self.title_bar
        yield self.tabs.group_strip
        with Horizontal(id="body"):
            yield from self.panes()
            yield Vertical(self.tabs, self.results, id="results")
        yield self.hints
        yield KeyBar()

    def set_mode(self, mode: str, on: bool) -> None:
        """Set a CSS class that shows or hides panes. Only the panes are restyled, for speed."""
        if self.has_class(mode) != on:
            self.set_class(on, mode, update=False)
            self.app.stylesheet.update_nodes(self.query_one("#body").children)

    def on_mount(self) -> None:
        self.set_interval(POLL_SECONDS, self.poll)

    def on_unmount(self) -> None:
        self.runner.cancel()

    @property
    def cell(self) -> Cell | None:
        """The result under the table's cursor. On a published figure, the model's counterpart."""
        table, cursor = self.results.table, self.results.grid.cursor
        if table is None or cursor is None:
            return None
        row, column = cursor
        if row.source:
            return Cell.parse(row.source)
        key = row.key if row in table.rows else row.key.removeprefix(PUBLISHED)
        of = column.of.removeprefix(CHANGE) if column.of else column.key
        return Cell(table.name, key, of)

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """Catch a `CrisislabError` raised in the block, and show it in the hint line."""
        try:
            yield
        except CrisislabError as error:
            self.hints.say(explain(error), refusal=True)

    def run_dialogs(self, dialogs: Awaitable[object]) -> None:
        """Run a coroutine that awaits dialogs, and show any `CrisislabError` in the hint line."""

        async def run() -> None:
            with self.showing_errors():
                await dialogs

        self.run_worker(run())

    def hint_at_cell(self) -> None:
        grid = self.results.grid
        if grid.table and grid.cursor:
            text = definition(grid.table, *grid.cursor, grid.baseline)
            self.hints.hint(grid.cursor[0].heading, text)

    def on_table_grid_moved(self) -> None:
        self.hint_at_cell()

    def on_tab_strip_chosen(self, event: TabStrip.Chosen) -> None:
        if event.name:
            self.choose_tab(event.name)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self.tabs.labels) if action in ("turn_tab", "find_table") else True

    def action_turn_tab(self, steps: int) -> None:
        self.choose_tab(self.tabs.beside(steps))

    def action_turn_group(self, steps: int) -> None:
        self.tabs.turn_group(steps)

    def action_go_to_tab(self, index: int) -> None:
        self.tabs.go_to(index)

    def action_find_table(self) -> None:
        picker = Picker("Go to a table", self.tab_choices(), self.tabs.active)
        self.app.push_screen(picker, lambda name: self.choose_tab(name) if name else None)

    def action_define(self) -> None:
        view = self.results
        if view.table or view.error:
            table = view.grid.table if view.table else None
            self.app.push_screen(
                Definitions(table, view.grid.cursor, view.error, view.grid.baseline)
            )

    def action_turn_view(self) -> None:
        if self.results.table and not self.results.table.charts:
            self.hints.say("This table has no chart.", refusal=True)
        self.results.turn_view()

    def action_zoom(self) -> None:
        sides = list(self.query(".side"))
        self.set_mode("-zoomed", not self.has_class("-zoomed"))
        if not self.has_class("-zoomed"):
            self.set_focus(next((side for side in sides if side.display), self.focused))
        elif self.focused in sides:
            self.set_focus(self.results.grid)

    def action_export(self) -> None:
        with self.showing_errors():
            if not (choices := self.exports()):
                raise CrisislabError("There are no complete, up-to-date results to export.")
            chart = None if self.results.grid.display else self.results.charts.on_view
            first = next((at for at, each in enumerate(choices) if each.chart == chart), 0)
            dialog = ExportDialog(choices, first)
            self.app.push_screen(dialog, lambda report: self.hints.say(report) if report else None)

    def action_copy(self) -> None:
        with self.showing_errors():
            if not (result := self.on_view()):
                raise CrisislabError("There are no complete, up-to-date results to copy.")
            copy(self.app, clipboard_text(result))
            self.hints.say("Copied the table, ready to paste into a spreadsheet.")

    def action_turn_chart(self, pages: int) -> None:
        self.results.turn_chart(pages)
