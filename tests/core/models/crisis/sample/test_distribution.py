import json
import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose

from crisislab.core import NoSolutionError, load, run
from crisislab.core.engine.job import Job
from crisislab.core.export import export
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.economy import read_chain
from crisislab.core.models.crisis.pricing.options import equity_smile
from crisislab.core.models.crisis.sample.declines import WithinBound
from crisislab.core.models.crisis.sample.history import BLOCK, draw_history
from crisislab.core.models.crisis.sample.postwar import sample_chain
from crisislab.core.numerics.memo import forget
from crisislab.core.scenario.loading import load_text
from crisislab.core.scenario.saving import updated_text

EXACT = [
    *("moments", "spreads", "skews", "counterfactuals", "counterfactual_spreads", "credit"),
    *("counterfactual_skews", "defaults", "losses", "asset_skews", "comparable", "stress"),
]


def moments(overrides, name="benchmark"):
    return run(load(name, overrides), "moments").tables["moments"].frame["model"]


def test_the_tilted_chain_matches_the_independent_figures(job):
    chain = sample_chain(job.values)
    expected = [
        [0.98131, 0.01853, 0.00016],
        [0.01845, 0.98141, 0.00014],
        [0.10346, 0.09191, 0.80463],
    ]
    assert_allclose(chain.transition, expected, atol=3e-4)
    assert_allclose(chain.shocks, [0.00002, 0.00394, 0.2909], atol=1e-4, rtol=0.02)


def test_the_moments_match_a_panel_of_two_million_years(job):
    independent = {
        "leverage_mean": (16.116, 0.005),
        "leverage_sd": (13.777, 0.01),
        "return_mean": (0.7322, 0.01),
        "return_sd": (6.640, 0.01),
        "cds_mean": (0.5656, 0.01),
        "cds_sd": (1.498, 0.02),
        "iv_mean": (23.466, 0.005),
        "iv_sd": (8.266, 0.015),
        "skew_mean": (3.891, 0.005),
        "skew_sd": (1.333, 0.015),
        "market_sd": (3.760, 0.02),
    }
    for row, (figure, tolerance) in independent.items():
        assert job.table("moments").cell(row, "model") == pytest.approx(figure, rel=tolerance), row


@pytest.mark.parametrize(
    ("fall", "panel"), [(0.05, [18.26, 15.96, 0.7626, 2.005]), (0.1, [20.46, 18.09, 1.025, 2.816])]
)
def test_deep_declines_match_the_independent_panels(fall, panel):
    table = run(load("benchmark", {"simulation.worst_fall": fall}), "moments").tables["moments"]
    ours = table.frame["model"][["leverage_mean", "leverage_sd", "cds_mean", "cds_sd"]]
    assert (np.abs(ours / panel - 1) < [0.01, 0.03, 0.01, 0.03]).all()
    assert not table.frame["se"].any()


def test_a_bound_that_never_binds_gives_the_chain_itself(job):
    chain = read_chain(job.values)
    chain = type(chain)(
        chain.states, chain.transition, np.array([3, 3, 2.9]) / 100, np.full(3, 0.004), chain.shares
    )
    counts = WithinBound(chain, 0.02).counts(chain.shares)
    stay = chain.transition[2, 2]
    assert counts.blocks == pytest.approx(1)
    assert_allclose(counts.moves, BLOCK * chain.shares[:, None] * chain.transition, rtol=1e-6)
    assert_allclose(counts.shocks / BLOCK, 0, atol=1e-5)
    assert counts.spells @ np.arange(1, BLOCK + 1) == pytest.approx(BLOCK * chain.shares[2], 1e-4)
    assert_allclose(counts.tails[:50], chain.shares[2] * (1 - stay) * stay ** np.arange(50), 1e-6)
    assert_allclose(counts.heads[:50], counts.tails[:50], rtol=1e-6)


def test_the_lengths_of_crises_are_those_of_the_kept_blocks():
    values = load("benchmark", {"simulation": {"years": 300_000}}).values
    edges = np.flatnonzero(np.diff(np.r_[0, draw_history(values).states == 2, 0]))
    lengths, chain = edges[1::2] - edges[::2], sample_chain(values)
    for months in (0, 2, 5, 10):
        kinds = (chain.incidental, chain.required)
        expected = 300_000 / 73 * sum(kind.per_block * kind.lasting[months] for kind in kinds)
        assert abs((lengths > months).sum() - expected) < 3.5 * np.sqrt(expected)


@pytest.mark.parametrize("name", ["population", "long-run-risk"])
def test_the_population_matches_a_long_panel_with_the_market_too(name):
    exact = moments({"simulation": {"method": "distribution", "firms": 8}}, name)
    panel = run(load(name, {"simulation": {"years": 150_000, "firms": 8}}), "moments")
    frame = panel.tables["moments"].frame
    assert ((exact - frame["model"]).abs() < 3.5 * frame["se"]).all()


def test_the_market_of_one_firm_is_that_firm():
    figures = moments({"simulation": {"method": "distribution", "firms": 1}})
    assert figures["market_sd"] == pytest.approx(figures["return_sd"])


def test_the_stress_path_is_the_mean_of_simulated_ones(job):
    exact = job.table("stress")
    simulated = Job(load("benchmark", {"simulation.years": 40_000})).table("stress")
    misses = np.abs(exact.values - simulated.values)[:, :6] / simulated.errors[:, :6]
    assert np.median(misses) < 1.5
    assert misses.max() < 5


def test_no_table_depends_on_the_seed_or_has_an_error():
    one, other = (
        run(load("firms-adapt", {"simulation": {"method": "distribution", "seed": seed}}), EXACT)
        for seed in (1, 2)
    )
    for name, table in one.tables.items():
        np.testing.assert_array_equal(table.values, other.tables[name].values)
        assert not table.deviations
        assert not any("Simulated" in note for note in table.notes)
    assert (one.tables["moments"].frame["se"] == 0).all()


def test_a_result_does_not_depend_on_what_came_before():
    forget()
    cold = moments({"preferences.risk_aversion": 8})
    moments({"consumption.crisis_rate": 0.02})
    assert_allclose(moments({"preferences.risk_aversion": 8}), cold, rtol=1e-12)


def test_the_moments_are_smooth_in_a_parameter():
    rates = [
        moments({"consumption.crisis_persistence": p})["cds_mean"]
        for p in np.linspace(0.9770, 0.9776, 7)
    ]
    steps = np.diff(rates)
    assert (steps < 0).all()
    assert np.abs(np.diff(steps, 2)).max() < 0.03 * np.abs(steps).min()


def test_splitting_a_state_in_two_changes_nothing(job):
    chain, copies = read_chain(job.values), [0, 0, 1, 2, 2]
    split = {
        "states": ["boom", "boom2", "recession", "crisis", "crisis2"],
        "drift": [job.values["consumption.drift"][i] for i in copies],
        "volatility": [job.values["consumption.volatility"][i] for i in copies],
        "transition": (chain.transition[np.ix_(copies, copies)] * [0.5, 0.5, 1, 0.3, 0.7]).tolist(),
    }
    assert_allclose(moments({"consumption": split}), moments({}), rtol=2e-4)


def test_smiles_from_few_points_are_those_of_every_point(job):
    prices, sample = job.once(pipeline.prices), job.once(pipeline.sample)
    every = equity_smile(prices.claims, prices.grid.points)
    for state in range(3):
        assert_allclose(
            sample.means_in(state, prices.smile), sample.means_in(state, every), rtol=3e-4
        )
    assert_allclose(sample.moments(prices.iv), sample.moments(every[:, 4]), rtol=5e-4)


def test_a_sample_that_the_economy_almost_never_gives_is_refused():
    with pytest.raises(NoSolutionError) as refusal:
        moments({"simulation.worst_fall": 0.004})
    assert refusal.value.reason == "no-postwar-sample"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"earnings.correlation": 0.9}, "consumption shocks"),
        (
            {
                "consumption.volatility.boom": 0.0004,
                "firm.bankruptcy_cost_cyclicality": 0,
                "earnings": {"systematic_vol_scale": 5, "idiosyncratic_vol_scale": 5},
            },
            "too fine",
        ),
    ],
)
def test_where_the_method_would_be_inaccurate_the_panel_is_used_and_says_so(changes, words):
    table = run(load("benchmark", changes), "moments").tables["moments"]
    assert (table.frame["se"] > 0).all()
    assert words in table.warnings[-1]
    assert table.notes[-1].startswith("Simulated")


@pytest.mark.parametrize("key", ["seed", "years", "firms"])
def test_naming_a_key_of_the_panel_implies_the_panel(key):
    assert load("benchmark").get("simulation.method") == "distribution"
    assert load("benchmark", {f"simulation.{key}": 100}).get("simulation.method") == "panel"
    text = f'extends = "benchmark"\n[simulation]\n{key} = 100\n'
    assert load_text(text).get("simulation.method") == "panel"
    assert load_text(text + 'method = "distribution"').get("simulation.method") == "distribution"


def test_an_export_and_a_saved_file_keep_the_method(tmp_path):
    result = run(load("benchmark"), "policies")
    export(result, tmp_path / "r.json")
    assert (
        json.loads((tmp_path / "r.json").read_text())["scenario"]["simulation"]["method"]
        == "distribution"
    )
    assert load(tmp_path / "r.json").values == result.scenario.values
    wanted = load("benchmark", {"simulation": {"method": "distribution", "firms": 30}})
    saved = tomllib.loads(updated_text('extends = "benchmark"\n', None, wanted))
    assert saved["simulation"] == {"method": "distribution", "firms": 30}


def test_the_burn_in_is_a_parameter_and_is_shown(edited):
    short, usual = (
        edited({"simulation": {"years": 5, "burn_in": n}}).table("moments") for n in (1, 73)
    )
    assert short.cell("leverage_sd", "model") < usual.cell("leverage_sd", "model") / 2
    assert "burn-in of 73" in usual.notes[-1]
