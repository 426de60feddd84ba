"""Files of format 1 always open, whole. Never make these again: they stand for users' files."""

import json
import tomllib
from pathlib import Path

import pytest

from crisislab.core import load
from crisislab.core.export import render
from crisislab.core.rerun import Saved
from crisislab.core.scenario.syntax import flatten

FOLDER = Path(__file__).parent / "fixtures" / "format-1"

models = pytest.mark.parametrize(
    "model", ["crisis", "cycles", "chapter11", "habit", "learning", "stochvol"]
)


def lost(then, now):
    """The keys of the old data that the new lack or give another value. New keys may be added."""
    present = dict(flatten(now))
    return [key for key, value in flatten(then) if key not in present or present[key] != value]


@models
def test_a_scenario_opens_with_every_value(model):
    path = FOLDER / f"{model}.toml"
    scenario = load(path)
    assert (scenario.model, scenario.warnings) == (model, ())
    assert lost(tomllib.loads(path.read_text("utf-8")), scenario.to_dict()) == []


@models
def test_a_result_runs_again_with_every_value_cell_and_unit(model):
    path = FOLDER / f"{model}.json"
    then = json.loads(path.read_text("utf-8"))
    now = json.loads(render(Saved.read(path).repeat(), "json"))
    assert then["tables"]
    assert then.keys() <= now.keys()
    assert lost(then["scenario"], now["scenario"]) == []
    for name, table in then["tables"].items():
        again = now["tables"][name]
        assert table.keys() <= again.keys()
        assert lost(table["units"], again["units"]) == []
        for (row, column), figure in flatten(table["rows"]):
            assert figure is None or again["rows"][row][column] is not None
