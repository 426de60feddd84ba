"""The screen that ranks parameters by their effect on a result."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from crisislab.core.sweep import elasticities

from ..keys import key
from ..results.cell_picker import ask_target, target_at
from ..results.result_screen import ResultScreen
from ..state.sweep_plan import Target

KEYS = [key("r", "choose", "Rank for another result", "another result")]


class RankScreen(ResultScreen):
    """Ranks parameters as soon as it opens, for the cell that was selected on the main screen."""

    BINDINGS: ClassVar[list[BindingType]] = [*KEYS]
    HELP_KEYS: ClassVar[dict[str, list[Binding]]] = {"Elasticities": KEYS}
    PLACEHOLDER = "Press r to choose a result."

    def on_mount(self) -> None:
        scenario = self.workspace.current.scenario
        self.title_bar.show_title("Elasticities", aside=scenario.title)
        target = target_at(self.selection, scenario)
        if target.name != self.selection.output:
            self._rank(target)

    def action_choose(self) -> None:
        ask_target(self, self._rank, whole_tables=False)

    def _rank(self, target: Target) -> None:
        scenario = self.workspace.current.scenario
        self.hints.hint(target.label, "Ranked by its percent change for a comparable move of each.")
        self.compute(lambda monitor: elasticities(scenario, target.name, monitor=monitor), scenario)
