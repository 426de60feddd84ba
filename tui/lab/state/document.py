"""An open scenario file: its edits, its pinned baseline, and whether it matches the disk."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path

from crisislab.core.errors import InputError
from crisislab.core.files import read_text, write_text
from crisislab.core.scenario import Scenario, load
from crisislab.core.scenario.catalogue import is_shipped
from crisislab.core.scenario.loading import LARGEST_SCENARIO
from crisislab.core.scenario.saving import resolved_text
from crisislab.core.spec.parameters import Field, Value

from .file_stamps import Stamp, have_changed, stamp
from .history import History
from .implied import without_implication
from .revision import Revision


class DiskChange(Enum):
    """The outcome of a change made to a document's files outside the lab."""

    RELOADED = auto()
    CONFLICT = auto()
    """Both the file and the document have changed. Call `resolve_conflict`."""
    LOST = auto()


class Document:
    """An open scenario. Each edit calls `changed`; an invalid one only raises `InputError`."""

    def __init__(self, source: str | Path, changed: Callable[[], None] = lambda: None) -> None:
        scenario = load(source)
        assert scenario.path is not None
        path = scenario.path.absolute()
        self.shipped = is_shipped(path)
        self._is_result = path.suffix.lower() == ".json"
        text = resolved_text(scenario) if self._is_result else read_text(path, LARGEST_SCENARIO)
        self.saved = Revision(path, text, scenario)
        self.pinned: Scenario | None = scenario
        self.lost = False
        """Whether the file has been deleted or can no longer be read."""
        self.in_conflict = False
        """Whether the file changed during unsaved edits, and the user has yet to choose."""
        self._history = History(self.saved)
        self._changed = changed
        self._stamps: dict[Path, Stamp] = {}
        self._note_stamps()

    @property
    def revision(self) -> Revision:
        return self._history.present

    @property
    def scenario(self) -> Scenario:
        return self.revision.scenario

    @property
    def path(self) -> Path:
        return self.saved.path

    @property
    def name(self) -> str:
        return self.path.stem if self.shipped else self.path.name

    @property
    def read_only(self) -> bool:
        """Whether saving needs a new file, as for a shipped scenario or a JSON export."""
        return self.shipped or self._is_result

    @property
    def edited(self) -> bool:
        if self.revision.written == self.saved.written:
            return self.revision.adjusted and self.scenario != self.saved.scenario
        return self.revision.text != self.saved.text

    @property
    def unsaved(self) -> bool:
        return self.lost or self.edited

    def changes(self) -> dict[str, Value]:
        """The values that differ from the file's, by key."""
        if self.scenario.model != self.saved.scenario.model:
            return {}
        return self.scenario.differences(self.saved.scenario)

    def set(self, key: str, value: object, *, burst: bool = False) -> None:
        self.adopt(self.scenario.with_overrides({key: value}), burst=key if burst else "")

    def adopt(self, scenario: Scenario, *, burst: str = "") -> None:
        """Replace the values or counterfactuals, as one step that can be undone."""
        if scenario != self.scenario:
            self._push(self.revision.with_scenario(scenario), burst)

    def type(self, text: str) -> None:
        if text != self.revision.text:
            self._push(self.revision.with_text(text), "typing")

    def reset(self, field: Field) -> None:
        saved = self.saved.scenario
        scenario = self.scenario.with_overrides({field.key: saved.get(field.key)})
        self.adopt(without_implication(scenario, saved, field.key))

    def revert(self) -> None:
        if self.edited:
            self._push(self.saved)

    def undo(self) -> bool:
        return self._after_undo_or_redo(self._history.undo())

    def redo(self) -> bool:
        return self._after_undo_or_redo(self._history.redo())

    def pin(self, scenario: Scenario | None) -> None:
        self.pinned = scenario
        self._changed()

    def save(self) -> None:
        write_text(self.path, self.revision.text, overwrite=True)
        self._history.present = self._settle(self.revision.with_text(self.revision.text))
        self._changed()

    def save_as(self, target: Path, *, overwrite: bool) -> None:
        """Write a new file and continue in it. For a shipped scenario, the new file extends it."""
        target = target.absolute()
        if is_shipped(target):
            raise InputError("A shipped scenario cannot be overwritten. Choose another name.")
        if self.shipped and self.scenario.model == self.saved.scenario.model:
            text = self.revision.extension_text(self.saved, target)
        else:
            text = self.revision.moved_text(target)
        write_text(target, text, overwrite=overwrite)
        self.shipped = self._is_result = False
        new = self._settle(replace(self.revision, path=target).with_text(text))
        self._history.rewrite(lambda old: _rebased(old, new))
        self._history.present = new
        self._changed()

    def check_disk(self) -> DiskChange | None:
        """Reload after changes to the file or to those that it extends, unless edits conflict."""
        if not have_changed(self._stamps) and (self.edited or not self.in_conflict):
            return None
        self._note_stamps()
        text = self._read()
        was_lost, self.lost = self.lost, text is None
        if text is None:
            self._changed()
            return None if was_lost else DiskChange.LOST
        if self.edited and text not in (self.saved.text, self.revision.text):
            self.in_conflict = True
            return DiskChange.CONFLICT
        mine = self.revision.text if self.edited else text
        return DiskChange.RELOADED if self._reload(text, mine) else None

    def resolve_conflict(self, *, keep_edits: bool) -> None:
        """Keep the edits for the next save, or load the file. After loading, undo restores them."""
        if (text := self._read()) is not None:
            self._reload(text, self.revision.text if keep_edits else text)

    def _reload(self, on_disk: str, text: str) -> bool:
        self._settle(self.saved.with_text(on_disk))
        old, new = self.revision, self.revision.with_text(text)
        differs = (new.text, new.scenario, new.problems) != (old.text, old.scenario, old.problems)
        if new.text != old.text:
            self._history.push(new)
        elif differs:  # A file that it extends has changed, which is not the lab's to undo.
            self._history.present = new
        self._changed()
        return differs

    def _read(self) -> str | None:
        try:
            return self.saved.text if self._is_result else read_text(self.path, LARGEST_SCENARIO)
        except InputError:
            return None

    def _settle(self, saved: Revision) -> Revision:
        self.saved, self.lost, self.in_conflict = saved, False, False
        self._note_stamps()
        return saved

    def _push(self, revision: Revision, burst: str = "") -> None:
        self._history.push(revision, burst)
        self._stamps = {path: stamp(path) for path in self._files()} | self._stamps
        self._changed()

    def _after_undo_or_redo(self, moved: bool) -> bool:
        """Read the text again after undo or redo, since a file it extends may have changed."""
        if moved:
            then = self.revision
            now = then.with_text(then.text) if then.extends_local else then
            if (now.scenario, now.problems) != (then.scenario, then.problems):
                self._history.present = now
            self._changed()
        return moved

    def _files(self) -> tuple[Path, ...]:
        return (self.path, *self.scenario.parents)

    def _note_stamps(self) -> None:
        self._stamps = {path: stamp(path) for path in self._files()}


def _rebased(old: Revision, new: Revision) -> Revision:
    """Express an earlier revision as an edit of the file that was saved under a new name."""
    if new.problems or old.scenario.model != new.scenario.model:
        return replace(old, path=new.path)
    moved = replace(
        new.scenario,
        values=old.scenario.values,
        origins={**old.scenario.origins, **new.scenario.origins},
    )
    return new.with_scenario(replace(moved, counterfactuals=old.scenario.counterfactuals))
