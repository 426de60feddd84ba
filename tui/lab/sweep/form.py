"""The list in which a sweep is set up."""

import math
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from textual.binding import BindingType
from textual.content import Content

from crisislab.core.scenario import Scenario

from ..keys import key
from ..state.sweep_plan import SweepPlan
from ..state.values import typed
from ..widgets.form import Form, form_heading

PARTS = {"start": "From", "stop": "To", "points": "Points"}
KEYS = [
    key("right", "screen.nudge(1)", "Nudge an end or the number of points", "adjust", "←→"),
    key("left", "screen.nudge(-1)", ""),
]


class Item(NamedTuple):
    """What a line sets: `run`, `target`, or the `key` or one of the `PARTS` of an axis."""

    part: str
    axis: int = 0


class SweepForm(Form[Item]):
    """The sweep's axes and the result that it reports."""

    BINDINGS: ClassVar[list[BindingType]] = [*KEYS]

    def __init__(self) -> None:
        super().__init__(Item("run"))

    def show(self, plan: SweepPlan, scenario: Scenario) -> None:
        self.show_lines(_lines(plan, scenario), self.item)


def _lines(plan: SweepPlan, scenario: Scenario) -> Iterator[tuple[Item | None, Content]]:
    points = math.prod(axis.points for axis in plan.axes)
    yield Item("run"), Content.styled(f" ▶ Run {points:,} points", "bold")
    yield form_heading("Result")
    yield Item("target"), Content(f" {plan.target.label}")
    for index, title in enumerate(("Vary", "Also vary (for a grid)")):
        yield form_heading(title)
        if index == len(plan.axes):
            yield Item("key", index), Content(" nothing else")
            return
        axis = plan.axes[index]
        yield Item("key", index), Content(f" {scenario.find(axis.key).label}")
        for part, label in PARTS.items():
            yield Item(part, index), Content(f"   {label:<8}{typed(getattr(axis, part))}")
