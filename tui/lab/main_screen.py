"""The main screen: parameters, the file and the results, kept in step with the workspace."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import ClassVar

from textual.app import ComposeResult, SystemCommand
from textual.binding import BindingType
from textual.widget import Widget

from crisislab.core.engine.job import Result
from crisislab.core.scenario import Counterfactual, Scenario
from crisislab.core.spec.parameters import Parameter

from .counterfactuals.panel import CounterfactualPanel
from .export.choices import ExportChoice, computed, file_stem, scenario_exports, table_exports
from .files.controller import FileController
from .files.editor import Editor
from .files.invitation import data_browser, invitation, try_example
from .keys import ADJUST, ANALYSE, DATA, FILES, SEE
from .parameters.panel import ParameterPanel
from .prompts.parameter_value import ask_value, describe, field_choices, heading
from .results.cell_picker import table_choices
from .results.result_screen import Selection
from .results.screen import TableScreen
from .results.status import show_solver_state
from .state.counterfactuals import turn_policies
from .state.document import Document
from .state.drafts import Drafts
from .state.implied import implied_change
from .state.solver import Solver
from .state.values import next_name, nudged
from .state.workspace import Workspace
from .widgets.picker import Choice, Picker

COUNTERFACTUALS = "counterfactuals"
"""The name of the table in which a model reports its counterfactuals."""


class MainScreen(TableScreen):
    """The main screen. Commands edit the document, and `_follow` then redraws what has changed."""

    BINDINGS: ClassVar[list[BindingType]] = [*ADJUST, *SEE, *FILES, *DATA, *ANALYSE]
    AUTO_FOCUS = "ParameterPanel"

    def __init__(self, workspace: Workspace, drafts: Drafts) -> None:
        super().__init__(workspace)
        self.solver = Solver(self.runner, self._show_figures)
        self.parameters = ParameterPanel()
        self.counterfactuals = CounterfactualPanel(self)
        self.files = FileController(self, drafts, self.solver.check_data)
        self._output = ""
        self._subject: tuple[Document, str] | None = None
        self._seen: set[Document] = set()
        self._offered: tuple[bool, ...] = ()
        self._followed: Scenario | None = None
        self._first_frame_drawn = False

    @property
    def document(self) -> Document:
        return self.workspace.current

    def panes(self) -> ComposeResult:
        yield from (self.parameters, self.counterfactuals)

    def on_mount(self) -> None:
        self.workspace.listeners.append(self._follow)
        self._follow()
        self.call_after_refresh(self._begin)

    def choose_tab(self, name: str) -> None:
        self._output = name
        if not self.query_one("#results").display:  # The editor is covering the results.
            self.set_mode("-editing", False)
        self._follow()

    def tab_choices(self) -> list[Choice]:
        return table_choices(self.document.scenario)

    def palette_commands(self) -> Iterator[SystemCommand]:
        for group, names in self.document.scenario.declaration.groups.items():
            listed = ", ".join(self.tabs.labels[name] for name in names)
            if group:
                yield SystemCommand(f"Group: {group}", listed, partial(self.choose_tab, names[0]))
        for name, label, detail in self.tab_choices():
            yield SystemCommand(f"Table: {label}", detail, partial(self.choose_tab, name), False)

    def on_view(self) -> Result | None:
        self.document.revision.require_valid()
        scenario = self.document.scenario
        table = self.solver.known(scenario, self._output)
        return Result(scenario, {self._output: table}) if table else None

    def exports(self) -> list[ExportChoice]:
        """The exports, always for the current values: a stale table is computed again first."""
        scenario, name = self.document.scenario, self._output
        if result := self.on_view():
            choices = table_exports(result, result.tables[name])
        else:
            label, stem = f"Table: {self.tabs.labels[name]}", file_stem(scenario.name, name)
            choices = [ExportChoice(label, stem, computed(scenario, {name: None}))]
        return [*choices, *scenario_exports(scenario, partial(self.solver.known, scenario))]

    def poll(self) -> None:
        if self.solver.task:
            self._show_figures()

    def _begin(self) -> None:
        """Start computing after the first frame, so that loading numba cannot delay that frame."""
        self._first_frame_drawn = True
        self.files.watch()
        self._follow()

    def _follow(self) -> None:
        document, scenario = self.document, self.document.scenario
        if self._subject != (document, scenario.model):
            # Between open scenarios of one model the table stays, so that they can be compared.
            is_known = (
                self._subject and self._subject[1] == scenario.model and document in self._seen
            )
            self._output = self._output if is_known else ""
            self._subject, self._followed = (document, scenario.model), None
            self._seen.add(document)
            self.solver.forget_last_good()
        model = scenario.declaration
        labels = {n: model.output(n).label for names in model.groups.values() for n in names}
        self._output = self._output if self._output in labels else next(iter(labels))
        self.tabs.show(labels, self._output, model.groups)
        self.parameters.show(scenario, document.changes())
        self.counterfactuals.follow()
        self.files.follow()
        if self._missing_file:
            self.solver.want_nothing()
        elif self._first_frame_drawn:
            self.solver.want(scenario, self._output, self._baseline)
        self._show_figures()
        if self._followed and (news := implied_change(self._followed, scenario)):
            self.hints.say(news)
        self._followed = scenario

    def _show_figures(self) -> None:
        output, file = self.document.scenario.declaration.output(self._output), self._missing_file
        idle = invitation(output, file) if file else None
        show_solver_state(self.solver, self.document, self.results, self.title_bar, idle)
        self._show_hint()
        if self._offered != (offered := (bool(file), bool(self._modes_on_view))):
            self._offered = offered
            self.refresh_bindings()

    @property
    def _missing_file(self) -> Parameter | None:
        """The file that the table on view needs, if the scenario names none."""
        scenario = self.document.scenario
        key = scenario.declaration.output(self._output).needs if self._output else ""
        return scenario.declaration.by_key[key] if key and not scenario.get(key) else None

    @property
    def _baseline(self) -> Scenario | None:
        """The baseline, unless it lacks the file that the table on view needs."""
        scenario, baseline = self.document.scenario, self.document.pinned
        if not baseline or baseline.model != scenario.model:
            return None
        model = scenario.declaration
        return baseline if self._output in model.available(baseline.values) else None

    @property
    def _modes_on_view(self) -> list[Counterfactual]:
        """The counterfactuals of which the table on view shows one mode of two."""
        scenario, table = self.document.scenario, self.results.table
        keys = {each.key for each in table.columns if each.against} if table else set()
        has_modes = len(scenario.declaration.policies) > 1
        return [each for each in scenario.counterfactuals if has_modes and each.name in keys]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("choose_data", "try_example"):
            file = self._missing_file
            return bool(file and (file.example or action == "choose_data"))
        if action == "turn_modes":
            return bool(self._modes_on_view)
        return super().check_action(action, parameters)

    def action_turn_modes(self) -> None:
        with self.showing_errors():
            turn_policies(self.document, *self._modes_on_view)

    def action_choose_data(self) -> None:
        if file := self._missing_file:
            self.app.push_screen(data_browser(self.document, file))

    def action_try_example(self) -> None:
        with self.showing_errors():
            if file := self._missing_file:
                try_example(self.document, file)
                self.hints.say("These figures are for an invented file. Undo (u) removes it.")

    def on_counterfactual_panel_chosen(self, event: CounterfactualPanel.Chosen) -> None:
        if event.is_new and COUNTERFACTUALS in self.tabs.labels:
            self.choose_tab(COUNTERFACTUALS)
        self.results.grid.reveal(event.name)

    def _show_hint(self) -> None:
        if self.results.grid.has_focus:
            self.hint_at_cell()
        elif self.counterfactuals.has_focus:
            self.hints.hint(*self.counterfactuals.hint())
        elif field := self.parameters.field:
            self.hints.hint(heading(field), describe(field, self.document))

    def on_descendant_focus(self) -> None:
        self._show_hint()

    def on_option_list_option_highlighted(self) -> None:
        self._show_hint()
        if self.parameters.has_focus and self.parameters.field:
            self.files.point_at(self.parameters.field.parameter.key)

    def on_option_list_option_selected(self) -> None:
        if field := self.parameters.field:
            self.run_dialogs(ask_value(self.app, self.document, field))

    def on_parameter_panel_nudged(self, event: ParameterPanel.Nudged) -> None:
        document, key = self.document, event.field.key
        with self.showing_errors():
            if event.field.parameter.among:
                document.set(key, next_name(event.field, document.scenario, event.steps))
                return
            saved = document.saved.scenario
            origin = saved if event.field in saved.fields() else document.scenario
            value = nudged(event.field, document.scenario.get(key), event.steps, origin.get(key))
            document.set(key, value, burst=True)

    def on_parameter_panel_reset(self, event: ParameterPanel.Reset) -> None:
        with self.showing_errors():
            self.document.reset(event.field)

    def on_editor_typed(self, event: Editor.Typed) -> None:
        self.document.type(event.text)

    def on_editor_on_key(self, event: Editor.OnKey) -> None:
        self.parameters.go_to(event.key)

    def action_revert(self) -> None:
        self.document.revert()

    def action_undo(self) -> None:
        if not self.document.undo():
            self.hints.say("There is nothing to undo.", refusal=True)

    def action_redo(self) -> None:
        if not self.document.redo():
            self.hints.say("There is nothing to redo.", refusal=True)

    def action_find_parameter(self) -> None:
        def go_to(key: str | None) -> None:
            if key:
                self._show_side(self.parameters)
                self.parameters.go_to(key)

        choices = field_choices(self.document.scenario.fields())
        self.app.push_screen(Picker("Find a parameter", choices), go_to)

    def action_pin(self) -> None:
        self.document.pin(self.document.scenario)
        self.hints.say("These values are now the baseline, from which Δ is measured.")

    def action_unpin(self) -> None:
        self.document.pin(None)
        self.hints.say("There is no baseline now. Press p to set one.")

    def action_counterfactuals(self) -> None:
        showing = self.has_class("-counterfactuals")
        if not showing and COUNTERFACTUALS in self.tabs.labels:
            self.choose_tab(COUNTERFACTUALS)
        self._show_side(self.parameters if showing else self.counterfactuals)

    def _show_side(self, side: Widget) -> None:
        self.set_mode("-zoomed", False)
        self.set_mode("-counterfactuals", side is self.counterfactuals)
        self.set_focus(side)

    def action_stop(self) -> None:
        if self.solver.task:
            self.solver.stop()
        else:
            self.set_mode("-editing", False)
            self._show_side(self.parameters)

    def action_recompute(self) -> None:
        self.solver.start_afresh()

    async def action_edit(self) -> None:
        field = self.parameters.field
        if not await self.files.toggle_editor(field.parameter.key if field else ""):
            self._show_side(self.parameters)

    def action_save(self) -> None:
        self.run_dialogs(self.files.save())

    def action_save_as(self) -> None:
        self.run_dialogs(self.files.save(rename=True))

    def action_browse(self) -> None:
        self.files.browse()

    def action_next_scenario(self) -> None:
        if len(self.workspace.documents) == 1:
            self.hints.say("Only this scenario is open. Press o to open another.", refusal=True)
        self.workspace.show_next()

    def action_open_screen(self, place: str) -> None:
        """Push the screen at `module:Class`, giving it the workspace and a `Selection`."""
        module, _, name = place.partition(":")
        screen = getattr(import_module(f".{module}", __package__), name)
        field = self.parameters.field
        table, cell = self.results.table, self.cell
        table = table.sources.get(cell.table, table) if table and cell else table
        selection = Selection(self._output, table, cell, field.key if field else "")
        with self.showing_errors():
            self.document.revision.require_valid()
            self.app.push_screen(screen(self.workspace, selection))
