"""The screen that sets up an estimation, shows its progress, and applies the fitted values."""

from collections.abc import Awaitable
from dataclasses import replace
from threading import Event
from typing import ClassVar, NamedTuple
from weakref import WeakKeyDictionary

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from crisislab.core.engine.job import Job, Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError, CrisislabError
from crisislab.core.estimation.estimator import Estimate, estimate
from crisislab.core.estimation.report import without_blanks
from crisislab.core.results.cells import Cell
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario
from crisislab.core.tabular import DoubtError

from ..keys import key
from ..results.cell_picker import ask_target
from ..results.result_screen import ResultScreen, Selection
from ..state.document import Document
from ..state.file_stamps import Stamps, have_changed
from ..state.workspace import Workspace
from ..widgets.form import CHANGE
from . import questions
from .form import EstimateForm, Item
from .setup import Setup

KEYS = [
    key("r", "run", "Run or resume the estimation", "run"),
    key("a", "apply", "Use the fitted values in the scenario", "use"),
]
TABS = {
    "estimates": "Estimates",
    "fit": "Fit",
    "summary": "Summary",
    "implied": "Implied",
    "identification": "Identification",
    "sensitivity": "Sensitivity",
}
HINTS = {
    "run": "Search for the best fit. Esc stops and keeps the best so far; r resumes from there.",
    "apply": "Put the fitted values into the scenario, where you can save or undo them.",
    "search": "Local search starts at the current values; global also explores within the bounds.",
    "file": "A firm-month panel, a consumption series or CDS curves, which give the targets.",
    "free": "A parameter to estimate, between its lower and upper bounds.",
    "target": "Any cell of any table, and the value that it should have.",
}


class LastVisit(NamedTuple):
    """The state of the screen when the user last left it."""

    origin: Scenario
    """The document's scenario, before any change to the set-up."""
    setup: Setup
    data: Stamps
    result: Estimate | None
    outdated: bool

    def belongs_to(self, scenario: Scenario) -> bool:
        """Whether the scenario is unchanged since that visit, or has adopted its fitted values."""
        states = [(self.origin.values, self.origin.estimation)]
        if self.result and not self.outdated:
            states.append((self.result.scenario.values, self.setup.scenario.estimation))
        return (scenario.values, scenario.estimation) in states


_last: WeakKeyDictionary[Document, LastVisit] = WeakKeyDictionary()
"""The last visit for each document, so that leaving the screen loses no set-up or result."""


class EstimateScreen(ResultScreen):
    """Estimates parameters, starting from the scenario's own `[estimation]` section."""

    BINDINGS: ClassVar[list[BindingType]] = [*KEYS]
    HELP_KEYS: ClassVar[dict[str, list[Binding]]] = {"Estimate": [CHANGE, *KEYS]}
    AUTO_FOCUS = "EstimateForm"
    PLACEHOLDER = "Choose free parameters and targets,\nthen press r to run."
    HEADING = "Estimate"

    def __init__(self, workspace: Workspace, selection: Selection) -> None:
        super().__init__(workspace, selection)
        self.setup = self.first_setup()
        self.form = EstimateForm()
        self._stop = Event()
        self._so_far: dict[str, Table] = {}

    def first_setup(self) -> Setup:
        scenario = self.workspace.current.scenario
        if (last := _last.get(self.workspace.current)) and last.belongs_to(scenario):
            before, self.result, self.data = last.setup.scenario, last.result, last.data
            same_counterfactuals = before.counterfactuals == scenario.counterfactuals
            self.outdated = last.outdated or have_changed(last.data) or not same_counterfactuals
            now = replace(before, title=scenario.title, counterfactuals=scenario.counterfactuals)
            return replace(last.setup, scenario=now)
        setup = Setup(scenario)
        table, cells = self.selection.table, [Cell.parse(name) for name in setup.section.targets]
        rows = {row.key for row in table.rows} if table else ()
        on_view = [c for c in cells if table and c.table == table.name and c.row in rows]
        return setup.knowing(tuple(cell.as_row(table) for cell in on_view if table))

    def panes(self) -> ComposeResult:
        yield self.form

    def on_mount(self) -> None:
        self.title_bar.show_title(self.HEADING, aside=self.setup.scenario.title)
        self.form.show(self.setup, fitted=self.result is not None and not self.outdated)

    def tab_labels(self) -> dict[str, str]:
        return {name: TABS[name] for name in (self.result.tables if self.result else ())}

    def on_option_list_option_highlighted(self) -> None:
        self.hints.hint(self.form.item.key, self.hint_for(self.form.item))

    def hint_for(self, item: Item) -> str:
        return HINTS[item.part]

    def on_option_list_option_selected(self) -> None:
        match self.form.item:
            case ("run", _):
                self.action_run()
            case ("apply", _):
                self.action_apply()
            case ("search", _):
                self.change(self.setup.with_other_search())
            case ("file", _):
                self._ask(questions.ask_file(self.app, self.setup))
            case ("free", name):
                self._ask(questions.ask_bounds(self.app, self.setup, name))
            case ("target", ""):
                ask_target(self, lambda target: self._ask_value(target.name), whole_tables=False)
            case (_, name):
                self._ask_value(name)

    def change(self, setup: Setup) -> None:
        self.runner.cancel()
        self.title_bar.show_state("")
        self.setup, self.outdated = setup, True
        self.remember(self.result)
        self.form.show(setup, fitted=False)
        self.redraw()

    def action_run(self) -> None:
        if self.runner.task:
            return
        scenario, stop = self.setup.scenario, Event()
        so_far: dict[str, Table] = {}
        self._stop, self._so_far, self.result = stop, so_far, None
        # One parameter gives nothing to run in parallel, and this process has the model loaded.
        jobs = 1 if len(self.setup.free) == 1 else None

        def work(monitor: Monitor) -> Estimate:
            own = Monitor(
                monitor.progress,
                lambda table: so_far.update({table.name: without_blanks(table)}),
                lambda: stop.is_set() or monitor.cancelled(),
            )
            try:
                found = estimate(scenario, jobs=jobs, monitor=own)
            except CancelledError:
                raise CrisislabError("Stopped before any point was solved.") from None
            return replace(found, tables={n: without_blanks(t) for n, t in found.tables.items()})

        self.form.show(self.setup, fitted=False)
        self.compute(work, scenario)

    def poll(self) -> None:
        """Show the best fit so far, as if it were the result."""
        if self.runner.task and (tables := dict(self._so_far)).keys() >= {"summary"}:
            self.result, self.outdated = Result(self.setup.scenario, tables), False
            summary = tables["summary"]
            figures = (f"{r.heading} {r.unit.format(v)}" for r, _, v in summary.results() if r.unit)
            self.hints.hint("Best so far", " · ".join(" ".join(f.split()) for f in figures))
        super().poll()

    def arrived(self, result: Result) -> None:
        self._so_far = {}
        self.setup = self.setup.knowing(result.tables["fit"].rows)
        self.remember(result)
        if isinstance(result, Estimate) and result.stopped:
            self.title_bar.show_state("stopped · r resumes", "$text-warning")
        self.form.show(self.setup, fitted=True, at=Item("apply"))
        super().arrived(result)

    def remember(self, result: Result | None) -> None:
        document = self.workspace.current
        found = result if isinstance(result, Estimate) else None
        _last[document] = LastVisit(document.scenario, self.setup, self.data, found, self.outdated)

    def fail(self, error: CrisislabError) -> None:
        self._so_far, self.result = {}, None
        super().fail(error)
        if isinstance(error, DoubtError):
            self._ask(questions.ask_how_to_read(self.app, self.setup, error), then_run=True)

    def on_view(self) -> Result | None:
        return super().on_view() if isinstance(self.result, Estimate) else None

    def action_back(self) -> None:
        """The first Esc stops the search and keeps its best point. A second cancels at once."""
        if self.runner.task and self._so_far and not self._stop.is_set():
            self._stop.set()
        else:
            super().action_back()

    def action_apply(self) -> None:
        if not isinstance(self.result, Estimate) or self.outdated:
            self.hints.say("There are no fitted values yet. Press r to run.", refusal=True)
            return
        with self.showing_errors():
            self.adopt(self.result)
            self.app.pop_screen()

    def adopt(self, found: Estimate) -> None:
        """Apply the fitted values and the set-up, so that the file records how they were found."""
        fitted = replace(found.scenario, estimation=self.setup.scenario.estimation)
        self.workspace.current.adopt(replace(fitted, title=self.setup.scenario.title))

    def _ask(self, question: Awaitable[Setup | None], *, then_run: bool = False) -> None:
        async def wait() -> None:
            if setup := await question:
                self.change(setup)
                if then_run:
                    self.action_run()

        self.run_dialogs(wait())

    def _ask_value(self, name: str) -> None:
        cell, scenario = Cell.parse(name), self.setup.scenario

        def ask(table: Table) -> None:
            self.title_bar.show_state("")
            with self.showing_errors():
                row, now = cell.as_row(table), cell.value(table)
                self._ask(questions.ask_target_value(self.app, self.setup, row, now))

        self.runner.start(lambda monitor: Job(scenario, monitor).table(cell.table), ask, self.fail)
