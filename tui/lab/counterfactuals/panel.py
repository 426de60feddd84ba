"""The list of counterfactuals, which takes the place of the parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import ClassVar

from textual.binding import BindingType
from textual.content import Content
from textual.events import Click
from textual.message import Message
from textual.style import Style
from textual.widgets.option_list import Option

from crisislab.core.scenario import Counterfactual
from crisislab.core.spec.model import MODE_NAMES

from ..keys import COUNTERFACTUAL_LIST
from ..results.screen import TableScreen
from ..state import counterfactuals
from ..state.document import Document
from ..state.values import brief, reading, typed
from ..widgets.dialogs import Prompt, Question
from ..widgets.lists import Options

MODES = {
    "fixed": "Firms keep their baseline policies, and only prices change.",
    "optimal": "The whole model is solved again.",
}
QUESTION = (
    "If they do, firms choose their debt and default again, and the whole model is solved. If not, "
    "they keep the baseline's policies, and only prices change. The answers can differ a great "
    "deal, even in sign. Later, ←→ shows the other."
)
ANSWERS = {"optimal": "Adapt", "fixed": "Fixed policies"}


class CounterfactualPanel(Options):
    """Lists and edits the current document's counterfactuals. The last line adds a new one."""

    BINDINGS: ClassVar[list[BindingType]] = [*COUNTERFACTUAL_LIST]

    @dataclass
    class Chosen(Message):
        name: str
        is_new: bool = False

    def __init__(self, host: TableScreen) -> None:
        super().__init__(classes="pane side")
        self.border_title = "Counterfactuals"
        self._host = host
        self._shown: tuple[Counterfactual, ...] | None = None

    @property
    def chosen(self) -> Counterfactual | None:
        at = self.highlighted
        return self._shown[at] if self._shown and at is not None and at < len(self._shown) else None

    def follow(self) -> None:
        listed = self._host.workspace.current.scenario.counterfactuals
        if listed != self._shown:
            self._shown, at = listed, self.highlighted or 0
            self.set_options([*map(_option, listed), Option("+ New, from your edits")])
            self.highlighted = min(at, len(listed))

    def hint(self) -> tuple[str, str]:
        if each := self.chosen:
            return each.label, f"{_overrides(each)}. {MODES[each.policies]}"
        return "New", "Turn the parameters that you have changed into a counterfactual."

    def on_click(self, event: Click) -> None:
        if event.style.meta.get("mode"):
            event.prevent_default()
            self.highlighted = event.style.meta["option"]
            self.action_policies()

    def action_select(self) -> None:
        if self.chosen:
            self._edit(counterfactuals.switch)
        else:
            self.action_add()

    def action_policies(self) -> None:
        self._edit(counterfactuals.turn_policies)

    def action_remove(self) -> None:
        self._edit(counterfactuals.remove)

    def action_add(self) -> None:
        self._host.run_dialogs(self._add(self._host.workspace.current))

    async def _add(self, document: Document) -> None:
        changes = Counterfactual("", "optimal", counterfactuals.edits(document))
        text = f"It will set {_overrides(changes)}. The scenario goes back to the file's values."
        taken = {each.name for each in document.scenario.counterfactuals}
        usual = next(n for at in count(len(taken) + 1) if (n := f"what-if-{at}") not in taken)
        check = partial(counterfactuals.new_name, document)
        name = await self.app.push_screen_wait(
            Prompt("Name the counterfactual", text, usual, check)
        )
        if name is None:
            return
        modes = document.scenario.declaration.policies
        answer: str | None = modes[0]
        if len(modes) > 1:
            answer = await self.app.push_screen_wait(Question("Do firms adapt?", QUESTION, ANSWERS))
        if mode := next((each for each in modes if each == answer), None):
            title = _described(document, changes) if name == usual else ""
            counterfactuals.add_from_edits(document, name, mode, title)
            self.highlighted = len(document.scenario.counterfactuals) - 1
            self.post_message(self.Chosen(name.strip(), is_new=True))

    def on_option_list_option_highlighted(self) -> None:
        if self.has_focus:
            self.on_focus()

    def on_focus(self) -> None:
        if self.chosen:
            self.post_message(self.Chosen(self.chosen.name))

    def _edit(self, edit: Callable[[Document, Counterfactual], None]) -> None:
        if self.chosen:
            with self._host.showing_errors():
                edit(self._host.workspace.current, self.chosen)


def _overrides(counterfactual: Counterfactual) -> str:
    pairs = counterfactual.set.items()
    return ", ".join(f"{key} = {typed(value)}".replace("\n", "; ") for key, value in pairs)


def _described(document: Document, changes: Counterfactual) -> str:
    """A title that says what a single edit is; empty if there are more."""
    (key, value), *others = changes.set.items()
    field = document.scenario.find(key)
    return "" if others else f"{field.label}: {reading(field, value) or brief(field, value)}"


def _option(each: Counterfactual) -> Option:
    mode = Content(f"    {MODE_NAMES[each.policies]}{'' if each.enabled else ', off'}")
    name = Content.styled(
        f"[{'✓' if each.enabled else ' '}] {each.label}", "" if each.enabled else "dim"
    )
    mode = mode.stylize("dim not bold").stylize(Style.from_meta({"mode": True}))
    return Option(Content.assemble(name, "\n", mode))
