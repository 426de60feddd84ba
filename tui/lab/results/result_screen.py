"""The base of the analysis screens, which run a long computation and show its tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType

from crisislab.core.engine.job import Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CrisislabError
from crisislab.core.results.cells import Cell
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario

from ..charts.canvas import NO_SOLUTION, PENDING
from ..export.choices import ExportChoice, file_stem, table_exports
from ..keys import BACK
from ..state.file_stamps import Stamps, data_stamps, have_changed
from ..state.workspace import Workspace
from .screen import TableScreen
from .status import COMPILING, failure_text


class Selection(NamedTuple):
    """The table, cell and parameter that were selected on the main screen."""

    output: str
    table: Table | None
    cell: Cell | None
    parameter: str


class ResultScreen(TableScreen):
    """A subclass calls `compute`. This class handles progress, cancelling, tabs and export."""

    BINDINGS: ClassVar[list[BindingType]] = [BACK]
    HELP_KEYS: ClassVar[dict[str, list[Binding]]] = {}
    """The screen's own keys, grouped by title, which are listed first in the help."""
    PLACEHOLDER = ""
    """The instruction that is shown while there is no result."""
    MARKS_GAPS = False
    """Whether to mark a missing point of a chart as having no solution."""

    def __init__(self, workspace: Workspace, selection: Selection) -> None:
        super().__init__(workspace)
        self.selection = selection
        self.result: Result | None = None
        self.outdated = False
        """Whether the settings or the data files have changed since the result was computed."""
        self.data: Stamps = {}
        """The stamps of the data files that the result was computed from."""
        self._partial: Table | None = None
        self._error: CrisislabError | None = None

    def on_mount(self) -> None:
        self.redraw()

    def compute(self, work: Callable[[Monitor], Result], *scenarios: Scenario) -> None:
        """Run `work` in the background. A change to the scenarios' data files makes it stale."""

        def done(result: Result) -> None:
            self.title_bar.show_state(f"✓ done in {task.seconds if task else 0:.1f} s")
            self._partial, self.outdated = None, False
            self.arrived(result)

        self._partial, self._error, self.outdated = None, None, True
        self.data = {path: at for each in scenarios for path, at in data_stamps(each).items()}
        self.runner.start(work, done, self.fail)
        task = self.runner.task
        self.poll()

    def arrived(self, result: Result) -> None:
        self.result = result
        self.redraw()

    def fail(self, error: CrisislabError) -> None:
        self._partial, self._error = None, error
        self.title_bar.show_state("✗ not computed", "$text-error")
        self.redraw()

    def clear(self) -> None:
        self.runner.cancel()
        self.result = self._partial = self._error = None
        self.title_bar.show_state("")
        self.redraw()

    def tab_labels(self) -> dict[str, str]:
        tables = self.result.tables if self.result else {}
        return {name: table.title for name, table in tables.items()} if len(tables) > 1 else {}

    def tab_groups(self) -> Mapping[str, Sequence[str]]:
        return {}

    def choose_tab(self, name: str) -> None:
        self.tabs.show(self.tab_labels(), name, self.tab_groups())
        self.redraw()

    def poll(self) -> None:
        if task := self.runner.task:
            self.title_bar.show_task(task, compiling=self.runner.compiling)
            self._partial = task.partial
            self.redraw()
        elif self.result and not self.outdated and have_changed(self.data):
            self.outdated = True
            self.title_bar.show_state("a data file has changed", "$text-warning")
            self.redraw()

    def redraw(self) -> None:
        labels, tables = self.tab_labels(), self.result.tables if self.result else {}
        active = (
            self.tabs.active if self.tabs.active in labels else next(iter(labels or tables), "")
        )
        self.tabs.show(labels, active, self.tab_groups())
        self.tabs.display = bool(labels)
        running = self.runner.task is not None
        waiting = COMPILING if self.runner.compiling else "Solving…"
        if self.MARKS_GAPS:
            self.results.charts.gap_mark = PENDING if self._partial else NO_SOLUTION
        self.results.show(
            self._partial or tables.get(active),
            stale=self.outdated and not self._partial,
            status=("in progress" if running else "cancelled: incomplete") if self._partial else "",
            error=failure_text(self._error),
            placeholder=waiting if running else self.PLACEHOLDER,
        )

    def on_view(self) -> Result | None:
        table = self.results.table
        if self.result and table and not (self._partial or self.outdated):
            return replace(self.result, tables={table.name: table})
        return None

    def exports(self) -> list[ExportChoice]:
        result, table = self.result, self.results.table
        if not (result and table and self.on_view()):
            return []
        choices = table_exports(result, table)
        if len(result.tables) > 1:
            stem = file_stem(result.scenario.name, str(result.recipe.get("command", "all")))
            choices.append(
                ExportChoice(f"Everything: all {len(result.tables)} tables", stem, lambda _: result)
            )
        return choices

    def action_back(self) -> None:
        if self.runner.task:
            self.poll()
            self.runner.cancel()
            self.title_bar.show_state("cancelled", "$text-warning")
            self.redraw()
        else:
            self.app.pop_screen()
