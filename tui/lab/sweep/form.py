"""The list in which a sweep is set up."""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from textual.binding import BindingType
from textual.content import Content
from textual.widgets.option_list import Option

from crisislab.core.scenario import Scenario

from ..keys import key
from ..state.sweep_plan import SweepPlan
from ..state.values import typed
from ..widgets.lists import Options

PARTS = {"start": "From", "stop": "To", "points": "Points"}
KEYS = [
    key("enter", "select", "Change the line, or run", "change"),
    key("right", "screen.nudge(1)", "Nudge an end or the number of points", "adjust", "←→"),
    key("left", "screen.nudge(-1)", ""),
]


class Item(NamedTuple):
    """What a line sets: `run`, `target`, or the `key` or one of the `PARTS` of an axis."""

    part: str
    axis: int = 0


class SweepForm(Options):
    """A list and not text boxes, so that the screen's letter keys keep working."""

    BINDINGS: ClassVar[list[BindingType]] = [*KEYS]

    def __init__(self) -> None:
        super().__init__(classes="pane side")
        self.border_title = "Set up"
        self._items: list[Item | None] = []

    @property
    def item(self) -> Item:
        return self._items[self.highlighted or 0] or Item("run")

    def show(self, plan: SweepPlan, scenario: Scenario) -> None:
        lines, at = list(_lines(plan, scenario)), self.highlighted or 0
        self._items = [item for item, _ in lines]
        self.set_options(Option(text, disabled=item is None) for item, text in lines)
        self.highlighted = min(at, len(lines) - 1)


def _lines(plan: SweepPlan, scenario: Scenario) -> Iterator[tuple[Item | None, Content]]:
    points = 1
    for axis in plan.axes:
        points *= axis.points
    yield Item("run"), Content.styled(f" ▶ Run {points:,} points", "bold")
    yield None, _heading("Result")
    yield Item("target"), Content(f" {plan.target.label}")
    for index, title in enumerate(("Vary", "And, for a grid")):
        yield None, _heading(title)
        if index == len(plan.axes):
            yield Item("key", index), Content(" nothing else")
            return
        axis = plan.axes[index]
        yield Item("key", index), Content(f" {scenario.find(axis.key).label}")
        for part, label in PARTS.items():
            yield Item(part, index), Content(f"   {label:<8}{typed(getattr(axis, part))}")


def _heading(text: str) -> Content:
    return Content.styled(f"\n{text}", "bold $text-primary")
