"""Paths as people type and read them."""

import os
from contextlib import suppress
from pathlib import Path

from textual.suggester import Suggester

from ....core.errors import InputError
from ....core.files import from_home


def typed_path(text: str) -> Path:
    text = text.strip().strip("\"'")
    if not text or text.endswith(("/", os.sep)) or Path(text).name in ("", "..") or "\0" in text:
        raise InputError("Give the file a name.")
    return from_home(text)


def exists(path: Path) -> bool:
    """False too for a name that the system refuses; writing it then says why."""
    return os.path.exists(path)  # noqa: PTH110


def shown_path(path: Path) -> str:
    """Relative to the working folder, if it lies inside that."""
    with suppress(ValueError, OSError):
        return str(path.absolute().relative_to(Path.cwd()))
    return str(path)


class PathSuggester(Suggester):
    """Completes the name of a file or folder."""

    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)

    async def get_suggestion(self, value: str) -> str | None:
        folder, start = os.path.split(value)
        with suppress(OSError, ValueError, RuntimeError):
            for path in sorted(from_home(folder).iterdir()):
                if start and path.name.startswith(start):
                    return value + path.name[len(start) :] + (os.sep if path.is_dir() else "")
        return None
