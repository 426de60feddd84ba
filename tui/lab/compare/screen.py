"""The screen that compares the scenarios that are ticked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import OptionList

from crisislab.core.compare import compare
from crisislab.core.compare.shared import SHARED
from crisislab.core.engine.job import Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError
from crisislab.core.scenario import Scenario, load

from ..export.choices import ExportChoice, file_stem
from ..keys import key
from ..prompts.scenario_browser import known_scenarios
from ..results.result_screen import ResultScreen, Selection
from ..state.revision import Revision
from ..state.workspace import Workspace
from ..widgets.lists import Options

DIFFERENCES = "parameters"
KEYS = [key("space", "tick", "Tick or untick a scenario", "tick")]


class Candidate(NamedTuple):
    name: str
    detail: str
    scenario: Callable[[], Scenario]


class CompareScreen(ResultScreen):
    """Compares scenarios with their unsaved edits. A table is computed when first viewed."""

    BINDINGS: ClassVar[list[BindingType]] = [*KEYS]
    HELP_KEYS: ClassVar[dict[str, list[Binding]]] = {"Compare": KEYS}
    AUTO_FOCUS = "OptionList"
    PLACEHOLDER = "Tick two or more scenarios with Space."

    def __init__(self, workspace: Workspace, selection: Selection) -> None:
        super().__init__(workspace, selection)
        self._candidates, opened = _candidates(workspace)
        self._ticked = {index: self._candidates[index].scenario() for index in opened}
        self._list = Options(*map(self._line, range(len(self._candidates))), classes="pane side")
        self._list.border_title = "Scenarios"

    def panes(self) -> ComposeResult:
        yield self._list

    def on_mount(self) -> None:
        self.title_bar.show_title("Compare")
        self.choose_tab(self.selection.output)

    def tab_labels(self) -> dict[str, str]:
        scenarios = list(self._ticked.values())
        if len(scenarios) < 2:
            return {}
        if len({each.model for each in scenarios}) > 1:
            return {SHARED: "Shared quantities"}
        differing = {key for each in scenarios for key in each.differences(scenarios[0])}
        model = scenarios[0].declaration
        names = (name for group in model.groups.values() for name in group)
        possible = [model.available(each.values) for each in scenarios]
        outputs = {n: model.output(n).label for n in names if all(n in each for each in possible)}
        return {DIFFERENCES: f"Parameters ({len(differing)})", **outputs}

    def tab_groups(self) -> Mapping[str, Sequence[str]]:
        if DIFFERENCES not in self.tab_labels():
            return {}
        (first, names), *others = next(iter(self._ticked.values())).declaration.groups.items()
        return {first: (DIFFERENCES, *names), **dict(others)}

    def choose_tab(self, name: str) -> None:
        labels = self.tab_labels()
        if not labels:
            self.clear()
            return
        first = next(each for each in labels if each != DIFFERENCES)
        name = name if name in labels else first
        self.tabs.show(labels, name, self.tab_groups())
        scenarios = self._ticked.values()
        if self.result and name in self.result.tables and not self.outdated:
            self.redraw()
        elif self.result and not self.outdated:
            self.compute(partial(_extended, self.result, self._comparison([name])), *scenarios)
        else:
            self.compute(self._comparison([first if name == DIFFERENCES else name]), *scenarios)

    def exports(self) -> list[ExportChoice]:
        choices = super().exports()
        if choices and DIFFERENCES in self.tab_labels():
            first = next(iter(self._ticked.values()))
            stem = file_stem(first.name, "compare", "headlines")
            choices.append(
                ExportChoice("The parameters and headline tables", stem, self._comparison(None))
            )
        return choices

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        candidate = self._candidates[event.option_index]
        self.hints.hint(candidate.name, candidate.detail)

    def on_option_list_option_selected(self) -> None:
        self.action_tick()

    def action_tick(self) -> None:
        index = self._list.highlighted or 0
        with self.showing_errors():
            if self._ticked.pop(index, None) is None:
                self._ticked[index] = self._candidates[index].scenario()
            self._list.replace_option_prompt_at_index(index, self._line(index))
            self.outdated = True
            self.choose_tab(self.tabs.active or self.selection.output)

    def _line(self, index: int) -> Content:
        return Content(f"[{'✓' if index in self._ticked else ' '}] {self._candidates[index].name}")

    def _comparison(self, tables: list[str] | None) -> Callable[[Monitor], Result]:
        scenarios = list(self._ticked.values())
        names = [self._candidates[index].name for index in self._ticked]
        # The tables that a comparison passes on are complete, not partial.
        return lambda m: compare(scenarios, tables, names=names, monitor=m.without_partials())


def _extended(known: Result, work: Callable[[Monitor], Result], monitor: Monitor) -> Result:
    new = work(monitor)
    tables = {**known.tables, **new.tables}
    recipe = {**new.recipe, "tables": [name for name in tables if name != DIFFERENCES]}
    return replace(new, tables=tables, recipe=recipe)


def _candidates(workspace: Workspace) -> tuple[list[Candidate], list[int]]:
    """Every scenario to choose from, and the positions of those that are ticked at the start."""
    found: list[Candidate] = []
    ticked = []
    for document in workspace.documents:
        if document is not workspace.current:  # Only the current one watches its files.
            document.check_disk()
        name, now, pinned = document.path.stem, document.scenario, document.pinned
        if pinned and pinned.values != now.values and document is workspace.current:
            ticked.append(len(found))
            found.append(Candidate(f"{name} (baseline)", "The baseline.", partial(replace, pinned)))
        if document.revision.problems:
            name += " (has an error)"
        else:
            name += " (edited)" if document.edited else ""
            ticked.append(len(found))
        found.append(Candidate(name, f"Open: {now.title}", partial(_valid, document.revision)))
    for each in known_scenarios(workspace)[len(workspace.documents) :]:
        path, detail = Path(each.key), " ".join(each.detail.split())
        found.append(Candidate(path.name.removesuffix(".toml"), detail, partial(load, path)))
    return found, ticked


def _valid(revision: Revision) -> Scenario:
    if revision.problems:
        raise InputError(revision.error_location)
    return revision.scenario
