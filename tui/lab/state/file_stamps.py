"""Detecting that a file has changed from its stamp: its modification time and size."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from crisislab.core.scenario import Scenario
from crisislab.core.scenario.syntax import ESTIMATION_FILES

Stamp: TypeAlias = tuple[int, int] | None
Stamps: TypeAlias = Mapping[Path, Stamp]


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def data_stamps(scenario: Scenario) -> Stamps:
    """The stamps of every data file that the scenario names, since results depend on them too."""
    names = [*scenario.data_paths, *(scenario.estimation.get(key) for key in ESTIMATION_FILES)]
    return {Path(name): stamp(Path(name)) for name in names if name and isinstance(name, str)}


def have_changed(stamps: Stamps) -> bool:
    return any(stamp(path) != before for path, before in stamps.items())
