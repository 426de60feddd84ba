"""Keeping the finished points of a sweep that is cut short, for the same sweep to resume from."""

import hashlib
import json
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import platformdirs

from crisislab.core.errors import InputError
from crisislab.core.files import digest, write_text
from crisislab.core.results.cells import Cell
from crisislab.core.scenario import Scenario
from crisislab.core.version import VERSION

from .points import Point, Reading, read_point

SAME_RUN = 1e-6


@contextmanager
def kept_points(
    scenario: Scenario, cells: Sequence[Cell], points: Sequence[Point]
) -> Iterator[dict[int, Reading]]:
    """The readings so far, which are saved in the user's cache folder if the block fails."""
    files = [digest(path) for path in scenario.data_paths]
    subject = json.dumps([VERSION, scenario.to_dict(), files, list(map(str, cells)), points])
    name = f"sweep-{hashlib.sha256(subject.encode()).hexdigest()[:20]}.json"
    path = platformdirs.user_cache_path("crisislab") / "checkpoints" / name
    readings = _saved(path, scenario, cells, points)
    if readings:
        _say(f"Resuming: {len(readings):,} of {len(points):,} points were finished before.")
    try:
        yield readings
    except BaseException:
        with suppress(OSError, InputError):
            if readings:
                path.parent.mkdir(parents=True, exist_ok=True)
                write_text(path, json.dumps(readings), overwrite=True)
                _say(f"{len(readings):,} finished points are kept. The same command resumes.")
        raise
    with suppress(OSError):
        path.unlink()


def _saved(
    path: Path, scenario: Scenario, cells: Sequence[Cell], points: Sequence[Point]
) -> dict[int, Reading]:
    """Nothing if the file is damaged, or if one of its points now gives another result."""
    with suppress(OSError, ValueError, TypeError, LookupError, AttributeError):
        readings = {
            int(index): Reading(tuple(values), reason, tuple(remarks), tuple(errors))
            for index, (values, reason, remarks, errors, _) in json.loads(path.read_bytes()).items()
        }
        index = min(readings, key=lambda each: bool(readings[each].reason))
        now = read_point(scenario, cells, points[index]).values
        if np.allclose(now, readings[index].values, rtol=SAME_RUN, equal_nan=True):
            return readings
    return {}


def _say(message: str) -> None:
    warnings.warn(message, stacklevel=1)
