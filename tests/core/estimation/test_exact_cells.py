"""Searches on cells whose tables say whether they are exact, and the ranges of their fits."""

import zlib
from dataclasses import replace

import numpy as np
import pytest
from toy import outputs

from crisislab.core import estimate
from crisislab.core.estimation import dispatch
from crisislab.core.estimation.dispatch import PatientFarm
from crisislab.core.farm import Farm

SOLVE = 'search = "local"\nfree = { "bond.hazard" = [0, 1] }\ntargets = { "defaults.1y.p" = %s }\n'


@pytest.fixture
def seeds(monkeypatch):
    """The seed of each run of a model that is exact for hazards up to 0.2, and else simulated."""
    used = []

    def defaults(job, real=outputs.defaults):
        table, hazard, seed = real(job), job.values["bond.hazard"], job.values["run.seed"]
        used.append(seed)
        errors = np.full(table.values.shape, 0.05 * (hazard > 0.2))
        random = np.random.default_rng([seed, zlib.crc32(repr(hazard).encode())])
        return replace(table, values=random.normal(table.values, errors), errors=errors)

    monkeypatch.setattr(outputs, "defaults", defaults)
    return used


def fit(scenario):
    return estimate(scenario, jobs=1, checkpoint=False).tables


def test_exact_cells_are_never_run_on_other_seeds(with_section, seeds):
    found = fit(with_section(SOLVE % 10))["estimates"]
    assert found.cell("bond.hazard", "estimate") == pytest.approx(-np.log(0.9))
    assert set(seeds) == {1}


def test_a_search_follows_its_target_to_where_the_cells_are_simulated(with_section, seeds):
    tables = fit(with_section(SOLVE % 30))
    assert tables["estimates"].values[0, 0] == pytest.approx(-np.log(0.7), rel=0.01)
    assert tables["fit"].cell("defaults.1y.p", "other_seeds") == pytest.approx(30, abs=0.3)
    assert "extrapolated from slopes" in tables["estimates"].notes[-1]


def test_a_search_from_simulated_cells_ends_exactly_on_exact_ones(with_section, seeds):
    tables = fit(with_section(SOLVE % 10).with_overrides({"bond.hazard": 0.4}))
    assert tables["estimates"].values[0, 0] == pytest.approx(-np.log(0.9))
    assert np.isnan(tables["fit"].cell("defaults.1y.p", "other_seeds"))


def test_near_best_fits_of_one_target_miss_it_by_up_to_one_standard_error(with_section):
    found = fit(with_section(SOLVE % 10 + 'standard_errors = { "defaults.1y.p" = 2 }'))
    row = found["estimates"].frame.loc["bond.hazard"]
    reached = -100 * np.expm1(-row[["near_low", "near_high"]].to_numpy())
    assert reached == pytest.approx([8.1, 11.9], abs=0.1)
    assert row["ci_high"] - row["ci_low"] == pytest.approx(2 * 1.96 * 0.02 / 0.9, rel=1e-4)


def test_workers_are_started_only_for_a_long_batch(monkeypatch):
    class Workers(Farm):
        workers = 4

        def stream(self, function, items, monitor=None, step=""):
            yield from enumerate("far" for _ in items)

    farm = PatientFarm(Workers())
    assert [farm.map(str, range(2)) for _ in range(3)] == [["0", "1"]] * 3
    monkeypatch.setattr(dispatch, "LONG_BATCH", 0)
    assert farm.map(str, range(2)) == ["far", "far"]
