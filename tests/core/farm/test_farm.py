import os
import subprocess
import sys
import warnings
from contextlib import closing
from functools import partial
from itertools import islice

import farm_tasks
import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from farm_tasks import wait_until, waiting_pids

from crisislab.core import InputError, NoSolutionError, load
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.farm import Farm, FarmError, open_farm
from crisislab.core.farm.base import Task
from crisislab.core.results.cells import Cell
from crisislab.core.sweep import sweep
from crisislab.core.sweep.points import read_point


def small_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    )


@pytest.fixture(scope="module")
def cluster():
    with small_cluster(2) as started:
        yield started


@pytest.fixture(scope="module", params=["here", "local", "dask"])
def farm(request):
    if request.param == "dask":
        opened = open_farm(scheduler=request.getfixturevalue("cluster").scheduler_address)
    else:
        opened = open_farm({"here": 1, "local": 2}[request.param])
    with opened:
        yield opened


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_results_come_in_the_order_of_the_items(farm):
    assert farm.map(farm_tasks.square, range(9)) == [n * n for n in range(9)]
    assert farm.map(farm_tasks.square, []) == []


def test_progress_rises_to_one(farm):
    seen = []
    farm.map(farm_tasks.square, range(4), Monitor(lambda fraction, _: seen.append(fraction)))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


def test_an_error_keeps_its_type_and_the_farm_goes_on(farm):
    with pytest.raises(NoSolutionError) as caught:
        farm.map(farm_tasks.refuse, [1])
    assert caught.value.reason == "a-reason"
    assert farm.map(farm_tasks.square, [3]) == [9]


def test_a_sweep_is_the_same_as_in_one_process(farm, toy):
    arguments = load(toy), ["bond.hazard=0.1:0.7:7"], ["defaults"]
    here, there = (sweep(*arguments, farm=f).tables["sweep"] for f in (open_farm(1), farm))
    np.testing.assert_array_equal(there.values, here.values)
    assert there.warnings == here.warnings != ()


def test_a_result_arrives_while_another_item_still_runs(farm, tmp_path):
    ready, held = tmp_path / "ready", tmp_path / "held"
    ready.touch()
    with closing(farm.stream(farm_tasks.wait_for, [ready, held])) as stream:
        assert next(stream) == (0, ready)
        held.touch()
        assert list(stream) == [(1, held)]


def test_a_worker_killed_midway_changes_no_result(farm, toy, tmp_path):
    read = partial(read_point, load(toy), [Cell("defaults", "5y", "q")])
    points = [{"bond.hazard": n / 100} for n in range(1, 13)]
    marker = tmp_path / "died"
    if farm.workers == 1:  # This process is not to die.
        marker.touch()
    found = farm.map(partial(farm_tasks.die_once, marker, read, points[6]), points)
    assert marker.exists()
    assert repr(found) == repr(list(map(read, points)))  # NaN equals NaN only as text.


def test_local_workers_have_one_thread_and_end_with_the_farm():
    with open_farm(2) as local:
        pids, threads = zip(*local.map(farm_tasks.describe, range(4)), strict=True)
    assert set(threads) == {1}
    assert len(set(pids) - {os.getpid()}) == 2
    assert all(map(is_gone, pids))


def test_an_item_that_kills_every_worker_is_given_up():
    with open_farm(2) as local, pytest.raises(FarmError, match="died 3 times"):
        local.map(farm_tasks.die, [1])


def test_cancelling_ends_busy_workers_at_once(tmp_path):
    monitor = Monitor(cancelled=lambda: bool(waiting_pids(tmp_path)))
    with open_farm(2) as local:
        with pytest.raises(CancelledError):
            local.map(farm_tasks.wait_for, [tmp_path / "never"], monitor)
        assert all(map(is_gone, waiting_pids(tmp_path)))
        assert local.map(farm_tasks.square, [2]) == [4]


def test_cancelling_reaches_into_a_run_in_this_process(toy):
    asked = iter([False] * 3)
    slow = partial(read_point, load(toy), [Cell("spreads", "senior")])
    with pytest.raises(CancelledError):
        open_farm(1).map(slow, [{"run.delay": 2}], Monitor(cancelled=lambda: next(asked, True)))


def test_workers_die_with_a_parent_that_is_killed(tmp_path):
    script = (
        "import sys, farm_tasks; from crisislab.core.farm import open_farm;"
        "open_farm(2).map(farm_tasks.wait_for, sys.argv[1:])"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path / "x"], env=environment
    ) as parent:
        try:
            wait_until(lambda: waiting_pids(tmp_path))
        finally:
            parent.kill()
    (worker,) = waiting_pids(tmp_path)
    wait_until(lambda: is_gone(worker), patience=20)  # Well before its task would give up.


def test_a_worker_of_another_version_refuses():
    with pytest.raises(FarmError, match=r"this process has 0\.0\.1"):
        Task(farm_tasks.square, 2, version="0.0.1").run()


@pytest.mark.parametrize(
    ("jobs", "scheduler", "message"),
    [(0, None, "from 1 to 256"), (10_000, None, "from 1 to 256"), (2, "any", "alternatives")],
)
def test_bad_settings_are_refused(jobs, scheduler, message):
    with pytest.raises(InputError, match=message):
        open_farm(jobs, scheduler)


def test_a_scheduler_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="-m pip install distributed"):
        open_farm(scheduler="any")


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    def time_out(*_arguments, **_options):
        raise OSError("Timed out")

    monkeypatch.setattr("distributed.Client", time_out)
    with pytest.raises(InputError, match="No Dask scheduler answers at there"):
        open_farm(scheduler="there")


def test_no_thread_of_a_worker_waits_on_standard_input():
    with open_farm(2) as local:
        assert local.map(farm_tasks.standard_input, [1]) == [True]


@pytest.mark.parametrize(
    ("change", "words"),
    [(lambda path: path.write_text("other"), "has another file"), (os.remove, "cannot read this")],
)
def test_a_worker_without_the_same_data_file_refuses(cluster, tmp_path, change, words):
    (path := tmp_path / "firms.csv").write_text("mine")
    with open_farm(scheduler=cluster.scheduler_address) as farm:
        farm.use_files([str(path)])
        assert farm.map(farm_tasks.square, [2]) == [4]
        change(path)
        with pytest.raises(InputError, match=f"firms.csv: A worker {words}"):
            farm.map(farm_tasks.square, [2])


def test_a_sweep_names_its_data_files_to_the_farm():
    scenario, farm = load("portfolio"), open_farm(1)
    sweep(scenario, ["preferences.eis=1.4:1.5:2"], ["crisis_risk"], farm=farm)
    assert list(farm.files) == [scenario.get("data.firms")]


def test_a_cluster_of_another_version_is_named_before_any_work(cluster, monkeypatch):
    monkeypatch.setattr("crisislab.core.farm.cluster.VERSION", "9.9")
    with pytest.raises(InputError, match=r"The worker at .* has crisislab .* this is 9\.9"):
        open_farm(scheduler=cluster.scheduler_address)


@pytest.mark.parametrize("loss", ["no worker for 0 s", "scheduler at .* was lost"])
def test_the_loss_of_the_last_worker_or_of_the_scheduler_ends_the_wait(tmp_path, monkeypatch, loss):
    monkeypatch.setattr("crisislab.core.farm.cluster.WORKER_PATIENCE", 0)
    monkeypatch.setattr("crisislab.core.farm.cluster.COUNT_INTERVAL", 0.1)
    with small_cluster(1) as own, open_farm(scheduler=own.scheduler_address) as farm:
        ending = [
            partial(own.scale, 0) if "worker" in loss else partial(own.sync, own.scheduler.close)
        ]

        def end_once(*_progress):
            if waiting_pids(tmp_path) and ending:
                ending.pop()()
                (tmp_path / "go").touch()

        items = [tmp_path / "go", tmp_path / "never"]
        with warnings.catch_warnings(record=True) as said, pytest.raises(FarmError, match=loss):
            warnings.simplefilter("always")
            farm.map(farm_tasks.wait_for, items, Monitor(end_once))
        (tmp_path / "never").touch()
    assert "scheduler" in loss or any("last Dask worker is gone" in str(w.message) for w in said)


class Failing(Farm):
    """It is lost after a number of items, and counts those it was given."""

    def __init__(self, lasts):
        self.lasts, self.given = lasts, 0

    def _arrivals(self, function, items, monitor):
        self.given = len(items)
        yield from islice(super()._arrivals(function, items, monitor), self.lasts)
        if len(items) > self.lasts:
            raise FarmError("Lost.")


def test_a_sweep_that_loses_its_farm_resumes_from_its_finished_points(toy, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda _name: tmp_path)
    same = partial(sweep, load(toy), ["bond.hazard=0.1:0.7:7"], ["defaults"], resume=True)
    with pytest.warns(match="5 finished points are kept"), pytest.raises(FarmError):
        same(farm=Failing(5))
    with pytest.warns(match="Resuming: 5 of 7"):
        resumed = same(farm=(second := Failing(9)))["sweep"]
    afresh = same(farm=(third := Failing(9)))["sweep"]
    assert (second.given, third.given) == (2, 7)
    np.testing.assert_array_equal(resumed.values, afresh.values)
    assert resumed.warnings == afresh.warnings
