"""The application: themes, help, the command palette and quitting."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.events import Event, Key, Paste
from textual.screen import Screen

from .files.saving import confirm_quit
from .keys import PALETTE
from .main_screen import MainScreen
from .state.drafts import Draft, Drafts
from .state.workspace import Workspace
from .themes import DARK, LIGHT, remember_theme, remembered_theme
from .widgets.help import HelpScreen, key_name
from .widgets.type_ahead import TypeAhead

DRAFT_SECONDS = 1.0
"""Drafts are written at this interval, so a killed process loses no more editing than this."""


class Lab(App[None]):
    """The Textual application, which shows the scenarios of a workspace."""

    TITLE = "crisislab"
    CSS_PATH: ClassVar = sorted(Path(__file__).parent.rglob("*.tcss"))
    BINDINGS: ClassVar[list[BindingType]] = [PALETTE]
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (112, "-roomy"), (150, "-wide")]  # noqa: RUF012

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.drafts = Drafts()
        self.fault: Exception | None = None
        """The unexpected error that ended the app."""
        self._discarding = False
        self._type_ahead = TypeAhead(self, super().on_event)
        self.animation_level = "none"
        for theme in (DARK, LIGHT):
            self.register_theme(theme)
        remembered = remembered_theme()
        self.theme = remembered if remembered in self.available_themes else DARK.name

    def get_default_screen(self) -> Screen[None]:
        return MainScreen(self.workspace, self.drafts)

    def on_mount(self) -> None:
        self.set_interval(DRAFT_SECONDS, self._keep_drafts)
        self.theme_changed_signal.subscribe(self, lambda theme: remember_theme(theme.name))

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key | Paste) and not event.is_forwarded:
            self._type_ahead.add(event)
        else:
            await super().on_event(event)

    def get_key_display(self, binding: Binding) -> str:
        return key_name(binding)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        """The palette's commands: the screen's documented keys, and its own `palette_commands`."""
        active = {each.binding.tooltip: each for each in reversed(screen.active_bindings.values())}
        for purpose, (node, binding, _, _) in active.items():
            if purpose and not binding.key_display and not binding.priority:
                run = partial(self.run_action, binding.action, node)
                yield SystemCommand(purpose, f"Key: {key_name(binding)}", run)
        yield from getattr(screen, "palette_commands", tuple)()
        yield SystemCommand("Choose a theme", "Any of Textual's themes", self.action_change_theme)

    def action_help(self) -> None:
        self.push_screen(HelpScreen(getattr(self.screen, "HELP_KEYS", {})))

    def action_switch_theme(self) -> None:
        self.theme = LIGHT.name if self.current_theme.dark else DARK.name

    async def action_quit(self) -> None:
        if not any(worker.group == "quit" for worker in self.workers):
            self.run_worker(self._quit_if_confirmed(), group="quit")

    def close_drafts(self) -> list[Draft]:
        """Write and return the final drafts. There are none if the edits were discarded."""
        self._keep_drafts()
        return self.drafts.close()

    async def _quit_if_confirmed(self) -> None:
        if await confirm_quit(self, self.workspace):
            self._discarding = True
            self.exit()

    def _keep_drafts(self) -> None:
        self.drafts.keep([] if self._discarding else self.workspace.unsaved())

    def _handle_exception(self, error: Exception) -> None:
        """Record the error for the command line to report, instead of Textual's traceback."""
        self.fault = self.fault or getattr(error, "error", error)
        super()._handle_exception(error)
        self._exit_renderables.clear()
