"""Running an estimation: plan, search, inference and report."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from crisislab.core.engine.job import Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.farm import open_farm
from crisislab.core.numerics.threads import serial_blas
from crisislab.core.scenario import Scenario

from .analysis import Analysis, analyse
from .checkpoint import Checkpoint, usual_path
from .diagnostics import diagnose, unsolved
from .dispatch import PatientFarm
from .plan import Plan, make_plan
from .report import EstimationReport, without_blanks
from .search import search
from .section_edits import with_estimation
from .trials import Best, Trials

STOPPED = "The estimation was stopped early: this is the best point so far, not an estimate."
STALE = "The model no longer reproduces the checkpoint's results, so the search began again."
RESUMED = (
    "The checkpoint was made with {}, so this estimation uses that too. "
    "Name another checkpoint to start afresh."
)


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """The fitted scenario, and the tables of the report."""

    stopped: bool = False
    """Whether it was cancelled. Then it has the best point so far, and no inference."""

    def __repr__(self) -> str:
        first = next(iter(self.tables.values()))
        heading = f"Estimate{', stopped early' * self.stopped}: {self.scenario.title[:70]}"
        return f"{heading}\n{without_blanks(first)!r}\nTables: {', '.join(self.tables)}"


def estimate(
    scenario: Scenario,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | bool = True,
    monitor: Monitor | None = None,
) -> Estimate:
    """Fit the scenario as its `[estimation]` section says.

    `checkpoint` is a file to resume from and to keep; `True` is one in the user's cache folder
    that is removed at the end. `monitor.partial` is given the tables of each new best point.
    Cancellation or Ctrl-C returns that point, once there is one.
    """
    plan, monitor = make_plan(scenario), monitor or Monitor()
    path = usual_path(plan) if checkpoint is True else Path(checkpoint) if checkpoint else None
    saved = Checkpoint(plan, path)
    analysis, warnings = None, list(plan.targets.warnings)
    if saved.implied:
        plan = make_plan(scenario.with_overrides(saved.implied))
        settings = ", ".join(f'{key} = "{value}"' for key, value in saved.implied.items())
        warnings.append(RESUMED.format(settings))
    farm = open_farm(jobs, scheduler)
    farm.use_files(plan.scenario.data_paths)
    with farm if jobs or scheduler else PatientFarm(farm) as farm, serial_blas():
        trials = Trials(plan, farm, saved, monitor)
        trials.improved = lambda best: _show(_report(trials, best), monitor)
        try:
            warnings += [] if trials.verify_checkpoint() else [STALE]
            found = search(trials)
            assert trials.best
            warnings += unsolved(plan.scenario_at(trials.best.point), monitor)
            analysis = analyse(trials, trials.best, found)
        except (CancelledError, KeyboardInterrupt):
            if not trials.best:
                raise
        finally:
            saved.save()
    best = trials.best
    assert best
    warnings += diagnose(plan, best, analysis) if analysis else [STOPPED]
    if analysis and checkpoint is True and path:
        with suppress(OSError):
            path.unlink()
    elif saved.failure:
        warnings.append(saved.failure)
    report = _report(trials, best, analysis, tuple(warnings))
    recipe = {
        "command": "estimate",
        "start": dict(zip(plan.keys, plan.start.tolist(), strict=True)),
    }
    return Estimate(_fitted(plan, best), report.tables(), (), recipe, stopped=analysis is None)


def _report(
    trials: Trials, best: Best, analysis: Analysis | None = None, warnings: tuple[str, ...] = ()
) -> EstimationReport:
    return EstimationReport(
        trials.plan, best, trials.rows, trials.count, trials.refused, analysis, warnings
    )


def _show(report: EstimationReport, monitor: Monitor) -> None:
    for table in report.tables().values():
        monitor.partial(table)


def _fitted(plan: Plan, best: Best) -> Scenario:
    """The scenario at the best point, with the free parameters and bounds listed in its section."""
    free = {
        key: [low, high]
        for key, low, high in zip(
            plan.keys, plan.box.lower.tolist(), plan.box.upper.tolist(), strict=True
        )
    }
    changes: dict[str, object] = {"free": free}
    if plan.section.targets:  # The data may have given or replaced their values.
        changes["targets"] = dict(
            zip(plan.targets.cells, plan.targets.values.tolist(), strict=True)
        )
    return with_estimation(plan.scenario_at(best.point), changes)
