from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from crisislab.core import load, run
from crisislab.core.scenario import Counterfactual
from crisislab.core.spec.parameters import Values

CHANGES = {
    "calm": {"consumption.crisis_rate": 0.005},
    "cheap": {"firm.bankruptcy_cost": 0.2},
    "steady": {"earnings.idiosyncratic_vol_scale": 10.0},
}


def attribution(changes, overrides=None):
    each = tuple(Counterfactual(name, "fixed", Values(keys)) for name, keys in changes.items())
    scenario = replace(load("benchmark", overrides), counterfactuals=each)
    return run(scenario, "attribution").tables["attribution"]


def test_removing_crises_matches_the_independent_figures():
    table = attribution({"no-crisis": {"consumption.crisis_rate": 0.0}})
    assert table.frame.loc["no-crisis"].tolist() == pytest.approx([94, 54, 94, 54], abs=0.6)
    assert table.charts[0].categories == ("No crisis",)


def test_a_share_is_the_mean_effect_over_every_order_and_the_shares_add_up():
    def rate(names):
        overrides = {key: value for name in names for key, value in CHANGES[name].items()}
        return (
            run(load("benchmark", overrides), "moments").tables["moments"].cell("cds_mean", "model")
        )

    frame = attribution(CHANGES).frame
    before = [order[: order.index("cheap")] for order in permutations(CHANGES)]
    effects = [rate(names) - rate((*names, "cheap")) for names in before]
    assert frame.loc["cheap", "shapley_optimal"] == pytest.approx(100 * np.mean(effects) / rate(()))
    for mode in ("fixed", "optimal"):
        assert frame[f"shapley_{mode}"][:-1].sum() == pytest.approx(frame.loc["all", mode])


def test_changes_that_cannot_be_combined_have_no_share():
    more = {"calmer": {"consumption.crisis_rate": 0.0}, "no debt": {"firm.interest_tax": 0.6}}
    table = attribution({"calm": CHANGES["calm"], **more})
    assert table.frame["shapley_optimal"].isna().tolist() == [False, True, True, False]
    assert table.cell("calmer", "fixed") > table.cell("calm", "fixed") > 0
    assert "calmer, no debt" in table.notes[1]
    assert "no debt has no solution with optimal policies" in " ".join(table.warnings)


def test_on_a_panel_the_errors_are_paired():
    table = attribution({"cheap": CHANGES["cheap"]}, {"simulation": {"years": 4000, "firms": 20}})
    exact = attribution({"cheap": CHANGES["cheap"]}).cell("cheap", "fixed")
    assert 0 < table.sampling_error("cheap", "fixed") < 0.1  # The rate's own error is 10%.
    assert table.cell("cheap", "fixed") == pytest.approx(exact, abs=0.2)


def test_a_scenario_with_no_counterfactuals_says_so():
    assert "no counterfactuals" in attribution({}).notes[0]
