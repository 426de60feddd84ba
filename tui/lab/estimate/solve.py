"""Solving for the value of one parameter at which one result equals a target."""

from dataclasses import replace
from itertools import islice

from crisislab.core.engine.job import Result
from crisislab.core.errors import InputError
from crisislab.core.estimation.estimator import Estimate
from crisislab.core.results.cells import Cell

from . import questions
from .form import Item
from .screen import EstimateScreen
from .setup import Setup


class SolveScreen(EstimateScreen):
    """An estimation whose one target is the selected cell. It asks two questions, then runs."""

    HEADING = "Solve for a cell"
    PLACEHOLDER = ""

    def first_setup(self) -> Setup:
        table, cell = self.selection.table, self.selection.cell
        if not (table and cell) or cell.locate(table)[1].role != "result":
            raise InputError("Put the table's cursor on one of the model's results first.")
        shortest = Cell(cell.table, cell.row)
        cell = shortest if shortest.locate(table) == cell.locate(table) else cell
        self._row, self._now = cell.as_row(table), cell.value(table)
        return Setup(replace(self.workspace.current.scenario, estimation={}))

    def on_mount(self) -> None:
        self.run_dialogs(self._set_up())

    async def _set_up(self) -> None:
        setup = await questions.ask_target_value(self.app, self.setup, self._row, self._now)
        if setup and setup.section.targets:
            title = "By changing which parameter?"
            if key := await questions.pick_parameter(
                self.app, setup, title, self.selection.parameter
            ):
                self.change(setup.with_bounds(key, questions.bounds_text(setup, key)))
                self.action_run()
                return
        self.app.pop_screen()

    def remember(self, result: Result | None) -> None:
        """Remember nothing: solving is quick, and must not replace a remembered estimation."""

    def tab_labels(self) -> dict[str, str]:
        return dict(islice(super().tab_labels().items(), 2))

    def hint_for(self, item: Item) -> str:
        solved = item.part == "apply" and self.result
        return _in_words(solved) if solved else super().hint_for(item)

    def adopt(self, found: Estimate) -> None:
        document = self.workspace.current
        document.adopt(replace(found.scenario, estimation=document.scenario.estimation))


def _in_words(result: Result) -> str:
    def listed(name: str) -> str:
        table = result.tables[name]
        units = [table.unit(row, table.columns[0]) for row in table.rows]
        triples = zip(table.rows, units, table.values[:, 0], strict=True)
        return "; ".join(f"{r.label} = {u.format(v)} {u.shown}".strip() for r, u, v in triples)

    return f"{listed('estimates')} gives {listed('fit')}. Enter applies it; Esc goes back."
