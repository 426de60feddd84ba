"""Rankings by comparable moves, their errors, and the method that a sweep keeps."""

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load
from crisislab.core.engine.job import Job
from crisislab.core.farm import open_farm
from crisislab.core.numerics.sampling import batch_mean
from crisislab.core.results.tables import MODEL, SE, Row, Table
from crisislab.core.sweep import elasticities, sweep

HERE = open_farm(1)
INDEPENDENT = {
    "consumption.crisis_persistence": (-12.4, -12.7),
    "consumption.persistence": (2.78, 7.19),
    "consumption.crisis_rate": (-0.217, -0.545),
    "preferences.risk_aversion": (-0.615, -0.21),
    "firm.debt_issuance_cost": (-0.324, -0.563),
    "firm.bankruptcy_cost": (-1.506, -2.851),
}
"""Elasticities of mean leverage and the mean CDS rate, by two solvers that agree to 4% or 0.02."""


def test_the_benchmark_has_the_independent_elasticities_ranked_by_effect(monkeypatch):
    compute, known = Job.table, {}

    def once(job, name):
        """Both rankings read the same runs."""
        if job.values not in known:
            known[job.values] = compute(job, name)
        return known[job.values]

    monkeypatch.setattr(Job, "table", once)
    for at, cell in enumerate(["moments.leverage_mean", "moments.cds_mean"]):
        table = elasticities(load("benchmark"), cell, farm=HERE).tables["elasticities"]
        frame = table.frame
        expected = {key: figures[at] for key, figures in INDEPENDENT.items()}
        assert dict(frame.elasticity[list(expected)]) == approx(expected, rel=0.08, abs=0.03)
    assert (frame.se == 0).all()
    assert frame.effect.abs().is_monotonic_decreasing
    assert table.charts[0].series[0].y == tuple(frame.effect[:8])
    factor, cost = frame.loc["preferences.discount_factor"], frame.loc["firm.bankruptcy_cost"]
    assert factor.effect == approx(factor.elasticity * (1 - factor.value) / factor.value)
    assert cost.effect == cost.elasticity


def test_the_error_of_an_elasticity_is_its_spread_across_seeds(toy, monkeypatch):
    def simulated(job):
        batches = job.values["bond.hazard"] * (50 + 10 * luck[0]) + 1 + 0.3 * luck[1]
        return Table("T", (Row("a", "A"),), (MODEL, SE)).with_figures([[batch_mean(batches)]])

    monkeypatch.setattr("toy.outputs.spreads", simulated)
    scenario, found = load(toy), []
    for seed in range(100):
        luck = np.random.default_rng(seed).normal(size=(2, 20))
        table = elasticities(scenario, "spreads.a", farm=HERE).tables["elasticities"]
        found.append(table.figure("bond.hazard", "elasticity")[:2])
    values, errors = np.transpose(found)
    assert errors.mean() == approx(values.std(ddof=1), rel=0.2)


@pytest.mark.parametrize(
    ("axis", "method"),
    [("preferences.eis=1.4:1.6:2", "distribution"), ("simulation.seed=1:2:2", "panel")],
)
def test_a_sweep_records_the_method_of_its_points(axis, method):
    result = sweep(load("benchmark"), axis, "moments.cds_mean", farm=HERE)
    assert result.scenario.get("simulation.method") == method
    assert result.tables["sweep"].is_simulated == (method == "panel")
