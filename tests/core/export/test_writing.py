import errno
import json
import os
from pathlib import Path

import pandas as pd
import pytest

from crisislab.core import InputError, load, run
from crisislab.core.compare import compare
from crisislab.core.engine.job import Job
from crisislab.core.errors import CancelledError
from crisislab.core.export import (
    Report,
    existing,
    export,
    export_chart,
    export_dataset,
    find_format,
    render,
)
from crisislab.core.farm import open_farm
from crisislab.core.rerun import Saved
from crisislab.core.sweep import elasticities, sweep


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "données 1").mkdir()
    return tmp_path / "données 1"


def test_a_csv_has_its_scenario_beside_it(result, folder):
    assert export(result, folder / "A.CSV") == (folder / "A.CSV", folder / "A.CSV.json")
    assert load(folder / "A.CSV.json") == result.scenario


def test_a_chart_is_written_with_its_tables_origin(charted, folder):
    data, sidecar = export_chart(charted, Report.of(charted).charts[1], folder / "bars.csv")
    assert data.read_text().startswith("series,category,%")
    assert list(json.loads(sidecar.read_text())["tables"]) == ["spreads"]


@pytest.mark.parametrize("name", ["a.csv", "a.csv.json"])
def test_neither_a_file_nor_a_sidecar_is_overwritten_unasked(result, folder, name):
    (folder / name).write_text("mine")
    assert existing(folder / "a.csv") == (folder / name,)
    with pytest.raises(InputError, match="exists already"):
        export(result, folder / "a.csv")
    assert [file.read_text() for file in folder.iterdir()] == ["mine"]
    export(result, folder / "a.csv", overwrite=True)
    assert (folder / name).read_text() != "mine"


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(errno.ENOSPC, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
@pytest.mark.parametrize("sound_writes", [0, 1])
def test_a_fault_while_writing_leaves_the_old_files(
    result, folder, monkeypatch, fault, raised, sound_writes
):
    old = {folder / "a.csv": "old", folder / "a.csv.json": "old too"}
    for file, text in old.items():
        file.write_text(text)
    calls = iter(range(sound_writes))

    def sync(_descriptor):
        if next(calls, None) is None:
            raise fault

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(raised):
        export(result, folder / "a.csv", overwrite=True)
    assert {file: file.read_text() for file in folder.iterdir()} == old


@pytest.mark.parametrize(
    ("path", "format", "message"),
    [
        ("missing/a.md", None, "folder does not exist"),
        ("a.doc", None, "does not name a format"),
        ("a.json", "csv", "does not match"),
        ("a", "jsno", "Did you mean json"),
        ("", "json", "A folder or a device"),
        ("a" * 300 + ".md", None, "too long"),
    ],
)
def test_a_bad_destination_is_refused_with_its_cause(result, folder, path, format, message):
    with pytest.raises(InputError, match=message):
        export(result, folder / path, format, overwrite=True)


def test_a_format_goes_by_its_name_or_its_ending():
    assert [find_format(name).name for name in ("md", "TeX", "latex")] == [
        "markdown",
        "latex",
        "latex",
    ]


def test_a_dataset_streams_into_one_csv(toy, folder, monkeypatch):
    monkeypatch.setattr("crisislab.core.export.csv.PIECE", 30)
    job = Job(load(toy))
    export_dataset(job, "days", folder / "days.csv")
    whole = pd.concat(job.dataset("days"), ignore_index=True)
    pd.testing.assert_frame_equal(pd.read_csv(folder / "days.csv"), whole, rtol=1e-14)


def test_a_dataset_cancelled_midway_leaves_no_file(toy, folder, monkeypatch):
    def half(_job):
        yield pd.DataFrame({"day": [1]})
        raise CancelledError

    monkeypatch.setattr("toy.outputs.days", half)
    with pytest.raises(CancelledError):
        export_dataset(Job(load(toy)), "days", folder / "days.csv")
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "make",
    [
        lambda scenario: run(scenario, ["counterfactuals", "defaults"]),
        lambda scenario: sweep(scenario, ["bond.hazard=0.1:0.7:3", "bond.premium=1:2:2"]),
        lambda scenario: elasticities(scenario, "defaults.1y", farm=open_farm(1)),
        lambda scenario: compare([scenario, scenario.with_overrides({"bond.hazard": 0.3})]),
    ],
    ids=["run", "sweep", "rank", "compare"],
)
def test_a_json_export_runs_again_to_the_same_bytes(toy, folder, make):
    (path,) = export(make(load(toy, {"bond.premium": 1 / 3})), folder / "result.json")
    toy.unlink()
    assert render(Saved.read(path).repeat(), "json") == path.read_bytes()


def test_a_result_of_format_1_always_opens_and_gives_its_numbers():
    """The file is never to be made again: it stands for those that users hold."""
    path = Path(__file__).parent / "result-format-1.json"
    then = json.loads(path.read_text())["tables"]["calibration"]["rows"]
    now = Saved.read(path).repeat().tables["calibration"]
    assert then
    for row, cells in then.items():
        assert now.cell(row, "model") == pytest.approx(cells["model"], rel=1e-9)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format": 2}, "has format 2"),
        ({"tables": 3}, "damaged"),
        ({"scenario": None}, "holds no scenario"),
        ({"recipe": {"command": "sweep", "vary": 3}}, "cannot be run"),
    ],
)
def test_a_damaged_or_newer_export_is_refused(result, folder, damage, message):
    path = folder / "result.json"
    path.write_text(json.dumps(json.loads(render(result, "json")) | damage))
    with pytest.raises(InputError, match=message):
        Saved.read(path).repeat()
