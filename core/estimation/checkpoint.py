"""Checkpoints, which record every run of the model so far.

The search is deterministic, so it resumes by starting again and looking up the recorded runs. The
result is the same as that of an uninterrupted search.
"""

import hashlib
import json
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import platformdirs

from crisislab.core.errors import InputError, Problem
from crisislab.core.files import read_text, write_text
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Value
from crisislab.core.version import FORMAT, VERSION

from .plan import Plan

LARGEST_CHECKPOINT = 2**30
"""A checkpoint file may hold this many bytes."""
SAVE_INTERVAL = 1.0
"""The file is saved at this interval in seconds, or less often if saving becomes slow."""
MOST_SAVING_SHARE = 0.05
"""Saving may take at most this share of the running time."""
KIND = "crisislab estimation checkpoint"
SEARCH = 2
"""The edition of the search. A file that names none is of the first, and is resumed by it."""
LATER_KEYS = ("simulation.method", "simulation.burn_in")
"""The first edition named its files in the cache without these keys."""


class Trial(NamedTuple):
    """A point, and which random numbers it is run with: 0 for the scenario's own seed.

    A negative draw is of a sample the size of the data.
    """

    point: tuple[float, ...]
    draw: int = 0


Outcome: TypeAlias = tuple[float, ...] | str
"""The targeted cells, or the reason why there are none."""


def usual_path(plan: Plan) -> Path:
    """The default checkpoint: a file in the user's cache folder, named after this estimation."""
    folder = platformdirs.user_cache_path("crisislab") / "checkpoints"
    problem = _problem(plan)
    earlier = {key: value for key, value in problem.items() if key not in LATER_KEYS}
    path, old = (
        folder / f"{_digest([each, plan.targets.values.tolist()])[:20]}.json"
        for each in (problem, earlier)
    )
    return old if old.exists() and not _implied(plan.scenario, earlier) else path


def _implied(scenario: Scenario, problem: dict[str, Any]) -> dict[str, Value]:
    """The values that a saved problem implies without naming them, where the scenario has others.

    A problem with a seed and no method was simulated, as a scenario file like it would be.
    """
    return {
        each.key: each.implied[0]
        for each in scenario.declaration.parameters
        if each.implied
        and each.key not in problem
        and problem.keys() & each.implied[1]
        and scenario.get(each.key) != each.implied[0]
    }


class Checkpoint:
    """The outcome of each trial, kept in a file if there is a path."""

    def __init__(self, plan: Plan, path: Path | None) -> None:
        self.path = path
        self.outcomes: dict[Trial, Outcome] = {}
        self.exact: dict[Trial, bool] = {}
        """Whether a trial's cells are free of sampling error, where their tables say."""
        self.implied: dict[str, Value] = {}
        """The overrides that the scenario needs in order to be that of the saved runs."""
        self.search = SEARCH
        self.failure = ""
        """Why the file could not be written, the last time that it was tried."""
        self._problem = _problem(plan)
        self._due = 0.0
        if path and path.exists():
            self._read(path, plan.scenario)

    def add(self, trial: Trial, outcome: Outcome, exact: bool | None = None) -> None:
        self.outcomes[trial] = outcome
        if exact is not None and self.search == SEARCH:
            self.exact[trial] = exact
        if time.monotonic() >= self._due:
            self.save()

    def clear(self) -> None:
        self.outcomes.clear()
        self.exact.clear()
        self.search = SEARCH

    def save(self) -> None:
        """Write the file. A failure is recorded but does not stop the estimation."""
        if not self.path or not self.outcomes:
            return
        began = time.monotonic()
        runs = [
            [*trial, outcome, *([self.exact[trial]] if trial in self.exact else [])]
            for trial, outcome in self.outcomes.items()
        ]
        content = {"problem": self._problem, "runs": runs}
        data = {"format": FORMAT, "kind": KIND, "digest": _digest(content), **content}
        data["search"] = self.search
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            write_text(self.path, json.dumps(data), overwrite=True)
            self.failure = ""
        except InputError as error:
            self.failure = f"No checkpoint could be saved. {error}"
        now = time.monotonic()
        self._due = now + max(SAVE_INTERVAL, (now - began) / MOST_SAVING_SHARE)

    def _read(self, path: Path, scenario: Scenario) -> None:
        def refusal(message: str, fix: str = "Delete it to start again.") -> InputError:
            return InputError(Problem(message, fix=fix, file=str(path)))

        try:
            data = json.loads(read_text(path, LARGEST_CHECKPOINT))
            if data["kind"] != KIND:
                raise KeyError("kind")
            if data["format"] > FORMAT:
                message = f"The checkpoint has format {data['format']}; crisislab {VERSION} reads"
                raise refusal(f"{message} up to format {FORMAT}.", "Upgrade crisislab to resume.")
            if data["digest"] != _digest({"problem": data["problem"], "runs": data["runs"]}):
                raise refusal(
                    "The checkpoint is damaged: its content has changed since it was saved."
                )
            self.implied = _implied(scenario, dict(data["problem"]))
            named = (key for key in self.implied if key in scenario.origins)
            difference = _difference(data["problem"], self._problem) or next(named, "")
            self._problem, self.search = data["problem"], data.get("search", 1)
            for point, draw, outcome, *exact in data["runs"]:
                trial = Trial(tuple(point), draw)
                self.outcomes[trial] = outcome if isinstance(outcome, str) else tuple(outcome)
                if exact:
                    self.exact[trial] = bool(exact[0])
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            fix = "Delete a damaged checkpoint to start again, or name another file."
            raise refusal(
                "The checkpoint is damaged, or this file is not a checkpoint.", fix
            ) from error
        if difference:
            message = (
                f"The checkpoint belongs to another estimation, which differs in {difference}."
            )
            raise refusal(message, "Delete it, or name another file.")


def _problem(plan: Plan) -> dict[str, Any]:
    """Everything that a run's outcome depends on apart from its point, as JSON values."""
    scenario = plan.scenario
    fixed = {f.key: scenario.get(f.key) for f in scenario.fields() if f.key not in plan.keys}
    problem = {
        "model": scenario.model,
        "free parameters": plan.keys,
        "targets": plan.targets.cells,
        "the size of the data": plan.data_size,
        "counterfactuals": [replace(c, title="").to_dict() for c in scenario.counterfactuals],
        **fixed,
    }
    return json.loads(json.dumps(problem))


def _difference(saved: dict[str, Any], present: dict[str, Any]) -> str:
    """The first saved key whose value differs. Keys added by a later version are ignored."""
    return next((key for key in saved if saved[key] != present.get(key)), "")


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
