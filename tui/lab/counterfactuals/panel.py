"""The list of counterfactuals, which takes the place of the parameters."""

from collections.abc import Callable
from typing import ClassVar

from textual.binding import BindingType
from textual.content import Content
from textual.events import Click
from textual.style import Style
from textual.widgets.option_list import Option

from crisislab.core.scenario import Counterfactual

from ..keys import COUNTERFACTUAL_LIST
from ..results.screen import TableScreen
from ..state import counterfactuals
from ..state.document import Document
from ..state.values import typed
from ..widgets.dialogs import Prompt
from ..widgets.lists import Options

MODES = {
    "fixed": "Firms keep their baseline policies, and only prices change.",
    "optimal": "The whole model is solved again.",
}


class CounterfactualPanel(Options):
    """Lists and edits the current document's counterfactuals. The last line adds a new one."""

    BINDINGS: ClassVar[list[BindingType]] = [*COUNTERFACTUAL_LIST]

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
            return each.name, f"{_overrides(each)}. {MODES[each.policies]}"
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
        document = self._host.workspace.current
        with self._host.showing_errors():
            changes = Counterfactual("", "optimal", counterfactuals.edits(document))
            text = (
                f"It will set {_overrides(changes)}. The scenario goes back to the file's values."
            )
            name = f"what-if-{len(document.scenario.counterfactuals) + 1}"
            self.app.push_screen(
                Prompt(
                    "Name the counterfactual",
                    text,
                    name,
                    lambda given: counterfactuals.add_from_edits(document, given),
                )
            )

    def _edit(self, edit: Callable[[Document, Counterfactual], None]) -> None:
        if self.chosen:
            with self._host.showing_errors():
                edit(self._host.workspace.current, self.chosen)


def _overrides(counterfactual: Counterfactual) -> str:
    pairs = counterfactual.set.items()
    return ", ".join(f"{key} = {typed(value)}".replace("\n", "; ") for key, value in pairs)


def _option(each: Counterfactual) -> Option:
    mode = Content(f"    {each.policies} policies{'' if each.enabled else ', off'}")
    name = Content.styled(
        f"[{'✓' if each.enabled else ' '}] {each.name}", "" if each.enabled else "dim"
    )
    mode = mode.stylize("dim not bold").stylize(Style.from_meta({"mode": True}))
    return Option(Content.assemble(name, "\n", mode))
