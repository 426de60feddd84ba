import json
import shutil
from pathlib import Path

import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from toy import outputs

from crisislab.core import InputError, estimate
from crisislab.core.engine.monitor import Monitor
from crisislab.core.estimation import estimator
from crisislab.core.estimation.estimator import STALE, STOPPED

SECTION = """\
free = { "bond.hazard" = [0, 1], "bond.premium" = [0.5, 9] }
targets = { "defaults.1y.p" = 9, "defaults.5y.p" = 40, "defaults.5y.q" = 70 }
evaluations = 32
"""


@pytest.fixture
def scenario(with_section):
    return with_section(SECTION)


@pytest.fixture
def runs(monkeypatch):
    """The hazard of each run of the model. `runs.limit` of them end in Ctrl-C."""

    class Runs(list):
        limit = None

    def counted(job, real=outputs.defaults):
        if len(made) == made.limit:
            made.limit = None
            raise KeyboardInterrupt
        made.append(job.values["bond.hazard"])
        return real(job)

    made = Runs()
    monkeypatch.setattr(outputs, "defaults", counted)
    return made


def same(one, other):
    pairs = zip(one.tables.values(), other.tables.values(), strict=True)
    return all(np.array_equal(a.values, b.values, equal_nan=True) for a, b in pairs)


def test_ctrl_c_keeps_the_best_point_and_going_on_repeats_no_work(
    scenario, runs, tmp_path, monkeypatch
):
    monkeypatch.setattr(estimator, "usual_path", lambda _plan: tmp_path / "cache" / "run.json")
    unbroken = estimate(scenario, jobs=1, checkpoint=False)
    needed, runs.limit = len(runs), len(runs) + 30
    shown = []
    stopped = estimate(scenario, jobs=1, monitor=Monitor(partial=shown.append))
    assert stopped.stopped
    assert STOPPED in stopped.tables["estimates"].warnings
    objectives = [t.cell("objective", "value") for t in shown if t.name == "summary"]
    assert stopped.tables["summary"].cell("objective", "value") <= min(objectives) < objectives[0]
    assert same(estimate(scenario, jobs=1), unbroken)
    assert len(runs) == 2 * needed + 1  # One saved run is made again, as a check.
    assert not list((tmp_path / "cache").rglob("*.json"))


def test_cancelling_returns_the_best_point_too(scenario):
    shown = []
    monitor = Monitor(partial=shown.append, cancelled=lambda: len(shown) > 6)
    assert estimate(scenario, jobs=1, checkpoint=False, monitor=monitor).stopped


def test_local_processes_give_the_same_result_as_one(scenario):
    assert same(*(estimate(scenario, jobs=jobs, checkpoint=False) for jobs in (1, 2)))


def test_a_cluster_gives_the_same_result_though_a_worker_is_killed_midway(scenario):
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs=options,
        silence_logs=50,
    ) as cluster:
        victims = [psutil.Process(cluster.workers[0].pid)]

        def kill_one(fraction, step):
            if step == "Global search" and fraction > 0.1 and victims:
                victims.pop().kill()

        address, monitor = cluster.scheduler_address, Monitor(progress=kill_one)
        found = estimate(scenario, scheduler=address, checkpoint=False, monitor=monitor)
    assert not victims
    assert same(found, estimate(scenario, jobs=1, checkpoint=False))


def test_a_checkpoint_of_format_1_always_opens(scenario, runs, tmp_path):
    path = shutil.copy(Path(__file__).with_name("checkpoint-format-1.json"), tmp_path)
    found = estimate(scenario, jobs=1, checkpoint=path)
    assert not found.tables["estimates"].warnings
    assert len(runs) < found.tables["summary"].cell("runs", "value")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:200], "is not a checkpoint"),
        (lambda text: text.replace("0.02", "0.03", 1), "changed since it was saved"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "has format 2"),
        (lambda _: json.dumps([1, 2]), "is not a checkpoint"),
    ],
)
def test_a_damaged_or_newer_checkpoint_is_refused_by_name_and_left_alone(
    scenario, tmp_path, spoil, words
):
    path = tmp_path / "run.json"
    spoilt = spoil(Path(__file__).with_name("checkpoint-format-1.json").read_text())
    path.write_text(spoilt)
    with pytest.raises(InputError, match=f"run.json: .*{words}"):
        estimate(scenario, jobs=1, checkpoint=path)
    assert path.read_text() == spoilt


def test_the_checkpoint_of_another_estimation_is_refused(scenario, tmp_path):
    estimate(scenario, jobs=1, checkpoint=tmp_path / "run.json")
    other = scenario.with_overrides({"bond.loss.senior": 0.5})
    with pytest.raises(InputError, match=r"differs in bond.loss.senior"):
        estimate(other, jobs=1, checkpoint=tmp_path / "run.json")


def test_saved_runs_are_dropped_once_the_model_has_changed(scenario, tmp_path, monkeypatch):
    before = estimate(scenario, jobs=1, checkpoint=tmp_path / "run.json")
    monkeypatch.setattr(outputs, "hazard", lambda job: 2 * job.values["bond.hazard"])
    after = estimate(scenario, jobs=1, checkpoint=tmp_path / "run.json")
    assert STALE in after.tables["estimates"].warnings
    assert after.scenario.get("bond.hazard") == pytest.approx(
        before.scenario.get("bond.hazard") / 2, rel=1e-4
    )


def test_a_checkpoint_that_cannot_be_written_costs_only_a_warning(scenario, toy):
    found = estimate(scenario, jobs=1, checkpoint=toy / "under-a-file.json")
    assert not found.stopped
    assert "No checkpoint could be saved" in found.tables["estimates"].warnings[0]
