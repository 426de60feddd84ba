"""Choosing a result for a sweep, a ranking or an estimation target."""

from collections.abc import Callable

from crisislab.core.engine.job import Job
from crisislab.core.errors import CrisislabError
from crisislab.core.results.cells import Cell, cells_of
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario

from ..state.sweep_plan import Target
from ..widgets.picker import Choice, Picker
from .result_screen import ResultScreen, Selection


def table_choices(scenario: Scenario) -> list[Choice]:
    """The lines of a `Picker` that asks for one of the model's tables."""
    model = scenario.declaration
    outputs = (model.output(name) for names in model.groups.values() for name in names)
    return [Choice(each.name, each.label, each.help) for each in outputs]


def target_at(selection: Selection, scenario: Scenario) -> Target:
    """The cell that the cursor was on or, if there was none, the whole table."""
    if selection.table and selection.cell:
        try:
            return Target(str(selection.cell), selection.cell.label(selection.table))
        except CrisislabError:  # A column of data that goes with no result.
            pass
    return _whole(scenario, selection.output)


def ask_target(
    screen: ResultScreen, chosen: Callable[[Target], None], *, whole_tables: bool
) -> None:
    """Ask for a table, compute it to learn its cells, and ask for one of those."""
    scenario = screen.workspace.current.scenario

    def ask_cell(table: Table) -> None:
        screen.title_bar.show_state("")
        screen.redraw()
        targets = [_whole(scenario, table.name)] * whole_tables + _cells(table)
        by_name = {each.name: each for each in targets}
        picker = Picker("Which result?", [Choice(t.name, t.label, t.name) for t in targets])
        screen.app.push_screen(picker, lambda name: chosen(by_name[name]) if name else None)

    def fetch(name: str | None) -> None:
        if screen.selection.table and name == screen.selection.table.name:
            ask_cell(screen.selection.table)
        elif name:
            screen.runner.start(lambda m: Job(scenario, m).table(name), ask_cell, screen.fail)

    outputs = table_choices(scenario)
    screen.app.push_screen(Picker("From which table?", outputs, screen.selection.output), fetch)


def _whole(scenario: Scenario, output: str) -> Target:
    return Target(output, f"All of {scenario.declaration.output(output).label}")


def _cells(table: Table) -> list[Target]:
    cells: tuple[Cell, ...] = cells_of(table)
    return [Target(str(cell), cell.label(table)) for cell in cells]
