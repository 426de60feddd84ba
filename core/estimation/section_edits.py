"""Changing a scenario's `[estimation]` section as the command line and the lab ask."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from crisislab.core.files import whole_path
from crisislab.core.scenario import Scenario
from crisislab.core.scenario.draft import Origin
from crisislab.core.scenario.syntax import ESTIMATION_FILES

_SEARCH_KEYS = ("search", "evaluations", "seed", "nearly", "range_runs")
_TYPED_KEYS = ("standard_errors", "covariance")


def with_estimation(scenario: Scenario, changes: Mapping[str, Any], source: str = "") -> Scenario:
    """The scenario with some keys of its section replaced, or removed by `None`.

    Paths are relative to the working folder. Errors name `source` as their place.
    """
    files = {name: str(whole_path(changes[name])) for name in ESTIMATION_FILES if changes.get(name)}
    section = {**scenario.estimation, **changes, **files}
    stale = tuple(f"estimation.{name}." for name in changes)
    origins = {key: at for key, at in scenario.origins.items() if not f"{key}.".startswith(stale)}
    origins |= {f"estimation.{name}": Origin(source) for name in changes}
    kept = {name: value for name, value in section.items() if value is not None}
    return replace(scenario, estimation=kept, origins=origins)


def with_file(scenario: Scenario, name: str, path: str | os.PathLike[str]) -> Scenario:
    """With this file as the section's `data`, `consumption` or `curves`.

    A section that was written for another kind of fit keeps only its settings of the search.
    """
    before = next(
        (key for key in ("consumption", "curves") if scenario.estimation.get(key)), "data"
    )
    same_kind = name == before
    return with_estimation(scenario if same_kind else _cleared(scenario), {name: path})


def with_targets(scenario: Scenario, targets: Mapping[str, Any], source: str = "") -> Scenario:
    """With these targets in place of the section's own and of its data."""
    dropped = dict.fromkeys(
        (*ESTIMATION_FILES, *_TYPED_KEYS, "hints", "years", "crises", "lags", "weights")
    )
    return with_estimation(scenario, {**dropped, "targets": dict(targets)}, source)


def with_hint(scenario: Scenario, hint: str) -> Scenario:
    """With one more hint on how to read the data."""
    before = scenario.estimation.get("hints")
    return with_estimation(scenario, {"hints": f"{before}; {hint}" if before else hint})


def _cleared(scenario: Scenario) -> Scenario:
    stale = (name for name in scenario.estimation if name not in _SEARCH_KEYS)
    return with_estimation(scenario, dict.fromkeys(stale))
