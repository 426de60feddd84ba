"""The main screen's file handling: the editor, saving, opening, and watching for changes."""

from collections.abc import Callable

from textual.content import Content
from textual.timer import Timer

from ..prompts.paths import shown_path
from ..prompts.scenario_browser import ScenarioBrowser
from ..results.screen import TableScreen
from ..state.document import DiskChange, Document
from ..state.drafts import Drafts
from . import saving
from .editor import Editor

WATCH_SECONDS = 0.5
REWRITE_SECONDS = 0.1
"""Under a held key the editor's text is rewritten at this interval, since rewriting is slow."""


class FileController:
    """Handles the current document's files. Each check of the disk also calls `check_data`."""

    def __init__(self, screen: TableScreen, drafts: Drafts, check_data: Callable[[], None]) -> None:
        self._screen, self._workspace = screen, screen.workspace
        self._drafts, self._check_data = drafts, check_data
        self._editor: Editor | None = None
        self._rewrite: Timer | None = None
        self._checked_for_draft: set[Document] = set()

    @property
    def editing(self) -> bool:
        return self._screen.has_class("-editing")

    def watch(self) -> None:
        self._screen.set_interval(WATCH_SECONDS, self._check_disk)
        self._check_disk()

    def follow(self) -> None:
        """Show the current document's name and state and, in the editor, its text."""
        document, documents = self._workspace.current, self._workspace.documents
        model = document.scenario.declaration
        mark = "• deleted on disk" if document.lost else "• edited" if document.edited else ""
        self._screen.title_bar.show_title(document.scenario.title, mark, model.source)
        pane = self._screen.query_one("ParameterPanel")
        count = f"n ▸ {documents.index(document) + 1}/{len(documents)}" if documents[1:] else ""
        if (pane.border_title, pane.border_subtitle) != (Content(document.name).markup, count):
            pane.border_title, pane.border_subtitle = Content(document.name), count
        if self.editing and not document.revision.adjusted:
            self._show_text()
        elif self.editing and self._rewrite is None:
            self._rewrite = self._screen.set_timer(REWRITE_SECONDS, self._show_text)

    def point_at(self, key: str) -> None:
        if self._editor and self.editing:
            self._editor.go_to(key)

    async def toggle_editor(self, key: str) -> bool:
        """Open the editor at a parameter's line, or close it. True if it is now open."""
        self._screen.set_mode("-editing", not self.editing)
        if self._editor is None:
            self._editor = Editor()
            await self._screen.query_one("#body").mount(self._editor, before="#results")
        if self.editing:
            editor = self._editor
            self._show_text()
            editor.area.focus()
            editor.go_to(key)
            editor.action_go_to_problem()
            self._screen.call_after_refresh(editor.area.scroll_cursor_visible, center=True)
        return self.editing

    async def save(self, *, rename: bool = False) -> None:
        document = self._workspace.current
        if await (saving.save_as if rename else saving.save)(
            self._screen.app, self._workspace, document
        ):
            faulty = ", although it has an error" if document.revision.problems else ""
            self._screen.hints.say(f"Saved {shown_path(document.path)}{faulty}.")

    def browse(self) -> None:
        self._screen.app.push_screen(ScenarioBrowser(self._workspace, self._workspace.open))

    def _show_text(self) -> None:
        self._rewrite, document = None, self._workspace.current
        if self._editor:
            self._editor.show(document.revision, document.path.name)

    def _check_disk(self) -> None:
        """Check the files for changes, unless a dialog or another screen is in front."""
        screen, document = self._screen, self._workspace.current
        if not screen.is_active:
            return
        if document not in self._checked_for_draft:
            self._checked_for_draft.add(document)
            if draft := self._drafts.left_for(document):
                screen.run_dialogs(saving.offer_draft(screen.app, document, draft))
            return
        change = document.check_disk()
        if change is DiskChange.CONFLICT:
            screen.run_dialogs(saving.ask_about_conflict(screen.app, document))
        elif change is DiskChange.RELOADED:
            screen.hints.say(f"Reloaded {document.name} after a change on disk.")
        elif change is DiskChange.LOST:
            text = f"{document.name} is no longer on disk. Press s to save it again."
            screen.hints.say(text, refusal=True)
        self._check_data()
