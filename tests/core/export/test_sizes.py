"""Requests that are allowed one by one, and too large together."""

import gc
import weakref
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from crisislab.core import InputError, Result, Table, dataset, load
from crisislab.core.engine.job import KEPT_COUNTERFACTUALS, Job
from crisislab.core.export import export, export_dataset
from crisislab.core.results.tables import Column, Row
from crisislab.core.spec.parameters import Values

HUGE = {"simulation.years": 100_000, "simulation.firms": 10_000}


def test_a_terabyte_panel_is_refused_before_any_work(tmp_path):
    with pytest.raises(InputError, match=r"1,200.0 GB.* Lower simulation.years or simulation.fi"):
        export_dataset(Job(load("benchmark", HUGE)), "panel", tmp_path / "panel.csv")
    with pytest.raises(InputError, match="the limit in memory"):
        dataset(load("benchmark", {"simulation.firms": 1000}), "panel")
    assert not list(tmp_path.iterdir())


def test_a_panel_must_fit_on_the_disk(tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _folder: SimpleNamespace(free=5e8))
    with pytest.raises(InputError, match=r"the disk has only 0\.5 GB"):
        export_dataset(Job(load("benchmark")), "panel", tmp_path / "panel.csv")


@pytest.mark.parametrize(
    ("scenario", "name", "settings"),
    [
        ("benchmark", "panel", {"simulation.years": 50, "simulation.firms": 20}),
        ("cycles", "economies", {"simulation.years": 10, "simulation.economies": 2}),
    ],
)
def test_the_estimate_of_a_dataset_is_near_its_size(tmp_path, scenario, name, settings):
    job = Job(load(scenario, {"simulation.firms": 100} | settings))
    size = export_dataset(job, name, tmp_path / "rows.csv")[0].stat().st_size
    job.require_room(name, 1.5 * size)
    with pytest.raises(InputError):
        job.require_room(name, size / 1.5)


def test_a_sheet_wider_than_excel_allows_is_refused(toy, tmp_path):
    columns = tuple(Column(f"c{n}", str(n)) for n in range(2**14))
    wide = Table("Wide", (Row("a", "A"),), columns, np.ones(len(columns)))
    with pytest.raises(InputError, match="16,385 columns, and Excel allows 16,384"):
        export(Result(load(toy), {"wide": wide}), tmp_path / "wide.xlsx")


def test_only_a_few_counterfactuals_keep_their_solutions(toy):
    job = Job(load(toy))
    (safer,) = job.scenario.counterfactuals
    changes = (replace(safer, set=Values({"bond.hazard": n / 100})) for n in range(1, 41))
    jobs = [weakref.ref(job.under(each)) for each in changes]
    gc.collect()
    assert sum(each() is not None for each in jobs) == KEPT_COUNTERFACTUALS
