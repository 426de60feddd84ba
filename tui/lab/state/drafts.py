"""Drafts: copies of unsaved edits, which survive a killed process or a closed terminal."""

import hashlib
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from crisislab.core.errors import InputError
from crisislab.core.files import read_text, write_text
from crisislab.core.scenario.loading import LARGEST_SCENARIO

from .document import Document


def state_folder() -> Path:
    """Where the lab keeps what it remembers between runs."""
    return Path(os.environ.get("CRISISLAB_STATE_DIR") or platformdirs.user_state_dir("crisislab"))


class Draft(NamedTuple):
    """Edits that an earlier run left unsaved."""

    path: Path
    text: str

    def is_on_disk(self) -> bool:
        try:
            return read_text(self.path, LARGEST_SCENARIO) == self.text
        except InputError:
            return False

    def began_from(self, text: str) -> bool:
        return f"-{_digest(text)}-" in self.path.name

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()


class Drafts:
    """One file for each document with unsaved edits, written off the interface thread."""

    def __init__(self) -> None:
        self._folder = state_folder() / "drafts"
        self._kept: dict[Path, str] = {}
        self._writer = ThreadPoolExecutor(1)

    def keep(self, unsaved: Iterable[Document]) -> None:
        """Write a draft of each of these documents, and delete this run's other drafts."""
        wanted = {self._path(document): document.revision.text for document in unsaved}
        for path, text in wanted.items():
            if self._kept.get(path) != text:
                self._writer.submit(_write, path, text)
        for path in self._kept.keys() - wanted.keys():
            self._writer.submit(Draft(path, "").discard)
        self._kept = wanted

    def close(self) -> list[Draft]:
        """Finish writing, and list the drafts that this run leaves or has failed to write."""
        self._writer.shutdown()
        return [Draft(*each) for each in self._kept.items()]

    def left_for(self, document: Document) -> Draft | None:
        """The newest draft of the document from another run, if it differs from the file."""
        with suppress(OSError, InputError):
            others = set(self._folder.glob(f"{_stem(document)}-*.toml")) - set(self._kept)
            others = {path for path in others if not _is_in_use(path)}
            for path in sorted(others, key=lambda path: -path.stat().st_mtime):
                draft = Draft(path, read_text(path, LARGEST_SCENARIO))
                if draft.text != document.saved.text:
                    return draft
                draft.discard()
        return None

    def _path(self, document: Document) -> Path:
        """The draft's path, which identifies the file, its saved text and this process."""
        return self._folder / f"{_stem(document)}-{_digest(document.saved.text)}-{os.getpid()}.toml"


def _stem(document: Document) -> str:
    return _digest(str(document.path.resolve()))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def _is_in_use(draft: Path) -> bool:
    """Whether it belongs to another lab that is still running."""
    process = draft.stem.rpartition("-")[2]
    if os.name != "posix" or not process.isdecimal() or int(process) == os.getpid():
        return False
    try:
        os.kill(int(process), 0)  # Signal 0 only tests whether the process exists.
    except (OSError, OverflowError):
        return False
    return True


def _write(path: Path, text: str) -> None:
    with suppress(OSError, InputError):  # The lab works on without drafts.
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, text, overwrite=True)
