import numpy as np
import pytest
from numpy.testing import assert_allclose

from crisislab.core.engine.job import Job
from crisislab.core.scenario import load_text

SMALL = 'extends = "benchmark"\n[simulation]\nyears = 300\nfirms = 20\n'


def with_counterfactual(policies, changes):
    text = f'[[counterfactual]]\nname = "mine"\npolicies = "{policies}"\nset = {{ {changes} }}\n'
    return Job(load_text(SMALL + text))


@pytest.mark.parametrize(
    ("name", "ratio", "tolerance", "loss"),
    [
        ("constant-bankruptcy-costs", 0.978, 0.005, 85.14),
        ("fixed-idiosyncratic-risk", 0.454, 0.03, 86.61),
        ("fixed-aggregate-risk", 0.644, 0.03, 86.74),
        ("no-crisis", 0.069, 0.025, 76.85),
    ],
)
def test_table_6_matches_the_independent_figures(job, name, ratio, tolerance, loss):
    frame = job.table("counterfactuals").frame
    assert frame.loc["cds_mean", name] / frame.loc["cds_mean", "baseline"] == pytest.approx(
        ratio, abs=tolerance
    )
    assert frame.loc["lgd5_q", name] == pytest.approx(loss, abs=0.15)


def test_a_constant_loss_rate_is_the_baselines_for_next_month(job):
    frame = job.table("counterfactuals").frame
    assert_allclose(
        frame.filter(like="lgd", axis=0)["constant-lgd"], frame.loc["lgd_p", "baseline"]
    )
    assert frame.loc["pd_q", "constant-lgd"] == frame.loc["pd_q", "baseline"]
    assert frame.loc["cds_mean", "constant-lgd"] < frame.loc["cds_mean", "baseline"]


@pytest.mark.parametrize("policies", ["fixed", "optimal"])
def test_changing_nothing_gives_the_baseline(policies):
    frame = with_counterfactual(policies, '"preferences.eis" = 1.5').table("counterfactuals").frame
    assert_allclose(frame["mine"], frame["baseline"], rtol=1e-12)


def test_an_optimal_counterfactual_is_the_edited_scenario(edited):
    job, alone = (
        with_counterfactual("optimal", '"preferences.eis" = 2'),
        edited({"preferences.eis": 2}),
    )
    moments = alone.table("moments").frame["model"]
    assert_allclose(job.table("counterfactuals").frame.loc[moments.index, "mine"], moments)
    for name in ("spreads", "skews"):
        assert_allclose(
            job.table(f"counterfactual_{name}").frame["mine"], alone.table(name).frame["average"]
        )


def test_columns_say_which_mode_they_are_in():
    labels = [
        c.label
        for c in with_counterfactual("optimal", '"preferences.eis" = 2')
        .table("counterfactuals")
        .columns
    ]
    assert labels[1] == "No crises"
    assert labels[-1] == "Mine (firms adapt)"


def test_a_counterfactual_with_no_solution_is_a_blank_column_with_the_reason():
    table = with_counterfactual("optimal", '"firm.interest_tax" = 0.6').table("counterfactuals")
    assert np.isnan(table.frame["mine"]).all()
    assert np.isfinite(table.frame["baseline"]).all()
    assert "mine has no solution. Firms issue no debt" in table.warnings[0]


def test_an_override_that_fixed_policies_ignore_is_pointed_out():
    table = with_counterfactual("fixed", '"firm.corporate_tax" = 0.4').table("counterfactuals")
    assert_allclose(table.frame["mine"], table.frame["baseline"])
    assert "firm.corporate_tax has no effect" in table.warnings[0]


def test_fixed_policies_are_not_applied_to_states_in_another_order():
    swapped = '"consumption.states" = ["recession", "boom", "crisis"]'
    table = with_counterfactual("fixed", swapped).table("counterfactuals")
    assert np.isnan(table.cell("cds_mean", "mine"))
    assert any("in its order" in warning for warning in table.warnings)
