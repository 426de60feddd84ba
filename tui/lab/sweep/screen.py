"""The screen that sweeps one or two parameters."""

from dataclasses import replace
from typing import ClassVar
from weakref import WeakKeyDictionary

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from crisislab.core.engine.job import Result
from crisislab.core.errors import InputError
from crisislab.core.scenario.syntax import parse_value
from crisislab.core.sweep import sweep

from ..keys import key
from ..prompts.parameter_value import field_choices, heading
from ..results.cell_picker import ask_target, target_at
from ..results.result_screen import ResultScreen, Selection
from ..state.document import Document
from ..state.file_stamps import Stamps, have_changed
from ..state.sweep_plan import SweepPlan, axis_around, nudged_part, with_part
from ..state.values import typed
from ..state.workspace import Workspace
from ..widgets.dialogs import Prompt
from ..widgets.form import CHANGE
from ..widgets.picker import Choice, Picker
from .form import KEYS, PARTS, Item, SweepForm

RUN = key("r", "run", "Run the sweep", "run")
HINTS = {
    "run": "Solve the model at every point. Points with no solution are marked ×.",
    "target": "Any cell of any table, or a whole table.",
    "key": "The parameter to vary; all others stay as they are in the lab.",
    **dict.fromkeys(PARTS, "The points are evenly spaced, and include both ends."),
}

_last: WeakKeyDictionary[Document, tuple[Selection, SweepPlan, Result, Stamps]] = (
    WeakKeyDictionary()
)
"""The last finished sweep of each document, so that leaving the screen does not lose it."""


class SweepScreen(ResultScreen):
    """Sweeps parameters, starting from the parameter and cell selected on the main screen."""

    BINDINGS: ClassVar[list[BindingType]] = [RUN]
    HELP_KEYS: ClassVar[dict[str, list[Binding]]] = {"Sweep": [CHANGE, *KEYS, RUN]}
    AUTO_FOCUS = "SweepForm"
    PLACEHOLDER = "Set up the sweep, and press r to run it."
    MARKS_GAPS = True

    def __init__(self, workspace: Workspace, selection: Selection) -> None:
        super().__init__(workspace, selection)
        self.scenario = workspace.current.scenario
        self._fields = [field for field in self.scenario.fields() if field.is_numeric]
        if not self._fields:
            raise InputError("This model has no number to sweep.")
        keys = [field.key for field in self._fields]
        first = selection.parameter if selection.parameter in keys else keys[0]
        self.plan = SweepPlan(
            target_at(selection, self.scenario), (axis_around(self.scenario, first),)
        )
        self._form = SweepForm()
        self.results.small_view = "charts"
        self._recall()

    def panes(self) -> ComposeResult:
        yield self._form

    def on_mount(self) -> None:
        self.title_bar.show_title("Sweep", aside=self.scenario.title)
        self._form.show(self.plan, self.scenario)

    def on_option_list_option_highlighted(self) -> None:
        self.hints.hint("", HINTS[self._form.item.part])

    def on_option_list_option_selected(self) -> None:
        item = self._form.item
        if item.part == "run":
            self.action_run()
        elif item.part == "target":
            ask_target(
                self, lambda t: self._change(replace(self.plan, target=t)), whole_tables=True
            )
        elif item.part == "key":
            self._ask_parameter(item.axis)
        else:
            self._ask_part(item)

    def action_nudge(self, steps: int) -> None:
        part, index = self._form.item
        if part in PARTS:
            with self.showing_errors():
                axis = nudged_part(self.scenario, self.plan.axes[index], part, steps)
                self._change(self.plan.with_axis(index, axis))

    def action_run(self) -> None:
        scenario, plan = self.scenario, self.plan
        self.compute(
            lambda monitor: sweep(scenario, plan.axes, [plan.target.name], monitor=monitor),
            scenario,
        )

    def arrived(self, result: Result) -> None:
        _last[self.workspace.current] = (self.selection, self.plan, result, self.data)
        super().arrived(result)

    def _recall(self) -> None:
        """Restore the last sweep, if it was started from the same parameter and cell."""
        if last := _last.get(self.workspace.current):
            selection, plan, result, data = last
            same_place = (selection.cell, selection.parameter) == (
                self.selection.cell,
                self.selection.parameter,
            )
            if same_place and result.scenario.fields() == self.scenario.fields():
                self.plan, self.result, self.data = plan, result, data
                self.outdated = result.scenario != self.scenario or have_changed(data)

    def _change(self, plan: SweepPlan) -> None:
        if self.runner.task:
            self.action_back()
        self.plan, self.outdated = plan, True
        self._form.show(plan, self.scenario)
        self.redraw()

    def _ask_parameter(self, index: int) -> None:
        def chosen(key: str | None) -> None:
            if key is not None:
                axis = axis_around(self.scenario, key) if key else None
                self._change(self.plan.with_axis(index, axis))

        taken = [axis.key for at, axis in enumerate(self.plan.axes) if at != index]
        choices = field_choices(f for f in self._fields if f.key not in taken)
        choices = [Choice("", "nothing else")] * index + choices
        current = "".join(axis.key for axis in self.plan.axes[index : index + 1])
        self.app.push_screen(Picker("Vary which parameter?", choices, current), chosen)

    def _ask_part(self, item: Item) -> None:
        axis = self.plan.axes[item.axis]
        field, now = self.scenario.find(axis.key), typed(self.scenario.get(axis.key))

        def accept(text: str) -> None:
            changed = with_part(self.scenario, axis, item.part, parse_value(text))
            self._change(self.plan.with_axis(item.axis, changed))

        text = f"{heading(field)} is {now}, and may be {field.parameter.range}."
        if item.part == "points":
            text = f"How many values of {field.label} to solve for, counting both ends."
        self.app.push_screen(
            Prompt(PARTS[item.part], text, typed(getattr(axis, item.part)), accept)
        )
