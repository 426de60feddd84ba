"""The title bar, the hint line and the footer."""

from textual.binding import Binding
from textual.content import Content
from textual.events import Click
from textual.style import Style
from textual.timer import Timer
from textual.widget import Widget

from ..keys import FOOTER_ALWAYS, FOOTER_LAST, FOOTER_SHARED
from ..state.tasks import Task
from .help import key_name
from .text import clip

SPINNER = "◐◓◑◒"
GAUGE_CELLS = 10
TITLE_CELLS = 26
"""This many cells are reserved for the title, however long the progress message is."""
QUIET_SECONDS = 0.5
"""Work that takes less time than this shows no progress bar, which would only flicker."""
MESSAGE_SECONDS = 6.0


def progress_text(task: Task, width: int, compiling: bool, doing: str) -> str:
    spinner = SPINNER[int(task.seconds * 5) % len(SPINNER)]
    if compiling:
        return f"{spinner} compiling (first use only)… {task.seconds:.0f} s"
    if task.seconds < QUIET_SECONDS or not task.step:
        return f"{spinner} {doing}…"
    done = round(min(max(task.fraction, 0), 1) * GAUGE_CELLS)
    gauge = f"{'━' * done}{'┄' * (GAUGE_CELLS - done)} {task.fraction:4.0%} · esc cancels"
    return f"{spinner} {clip(task.step, width - len(gauge) - 3)} {gauge}"


class Line(Widget):
    """Text in an area of fixed size, so that changing it needs no new layout."""

    ALLOW_SELECT = False
    text = Content()

    def show(self, text: Content | str) -> None:
        text = Content(text) if isinstance(text, str) else text
        if not text.is_same(self.text):
            self.text = text
            self.refresh()

    def render(self) -> Content:
        return self.text

    async def on_click(self, event: Click) -> None:
        """Text may stand for an action of the screen."""
        if action := event.style.meta.get("action"):
            await self.screen.run_action(action)


class TitleBar(Widget):
    """The top bar, with the title at the left and the state of the computation at the right."""

    ALLOW_SELECT = False
    _title = _aside = _state = Content()

    def show_title(self, title: str, mark: str = "", aside: str = "") -> None:
        """Show the title and a mark such as "edited". `aside` follows them if it fits."""
        self._title = Content.assemble(
            (title, "bold"), (f" {mark}" if mark else "", "$text-accent")
        )
        self._aside = Content.styled(f"  {aside}", "$foreground 60%")
        self.refresh()

    def show_state(self, text: str, style: str = "$foreground 60%") -> None:
        self._state = Content.styled(text, style)
        self.refresh()

    def show_task(self, task: Task, *, compiling: bool, doing: str = "solving") -> None:
        text = progress_text(task, self.size.width - TITLE_CELLS, compiling, doing)
        self.show_state(text, "$text-primary")

    def render(self) -> Content:
        brand = Content.assemble((" crisislab ", "bold $background on $primary"), " ")
        room = self.size.width - brand.cell_length - self._state.cell_length - 2
        title = self._title + self._aside
        title = title if title.cell_length <= room else self._title
        title = title.truncate(max(room, 1), ellipsis=True, pad=True)
        return Content.assemble(brand, title, " ", self._state, " ")


class HintLine(Line):
    """Shows help for the item under the cursor or, briefly, the outcome of a command."""

    _hint = Content()
    _timer: Timer | None = None

    def hint(self, subject: str, text: str) -> None:
        hint = Content.assemble(
            (f"{subject}  " if subject else "", "bold"), (text, "$foreground 75%")
        )
        if not hint.is_same(self._hint):
            self._hint = hint
            self.show(hint)

    def say(self, text: str, *, refusal: bool = False) -> None:
        mark, style = ("✗", "$text-error") if refusal else ("✓", "$text-success")
        self.show(Content.styled(f"{mark} {text}", style))
        if self._timer:
            self._timer.stop()
        self._timer = self.set_timer(MESSAGE_SECONDS, lambda: self.show(self._hint))


class KeyBar(Widget):
    """The footer, with as many active keys as fit. Textual's own would cut off the last ones."""

    ALLOW_SELECT = False

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def on_click(self, event: Click) -> None:
        if key := event.style.meta.get("key"):
            self.app.simulate_key(key)

    def render(self) -> Content:
        # Of a binding's keys the shortest is shown: s, or in the editor ctrl+s.
        bindings: dict[str, Binding] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled and binding.tooltip:
                rivals = (bindings.get(binding.description, binding), binding)
                bindings[binding.description] = min(rivals, key=lambda b: len(key_name(b)))
        entries = {name: _entry(binding) for name, binding in bindings.items()}
        last = [entries.pop(name) for name in FOOTER_ALWAYS if name in entries]
        room = self.size.width + 2 - sum(entry.cell_length + 2 for entry in last)
        first = []
        own = [name for name in entries if name not in (*FOOTER_SHARED, *FOOTER_LAST)]
        for name in (*own, *FOOTER_SHARED, *FOOTER_LAST):
            if name in entries and entries[name].cell_length + 2 <= room:
                first.append(entries[name])
                room -= entries[name].cell_length + 2
        gap = Content("  ")
        return Content.assemble(gap.join(first), " " * (room + 2 * bool(first)), gap.join(last))


def _entry(binding: Binding) -> Content:
    label = Content.assemble((key_name(binding), "bold $text-accent"), f" {binding.description}")
    return label.stylize(Style.from_meta({"key": binding.key}))
