"""Refusals, flags, and what holds at any parameters."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
import tomlkit
from scattered import scattered

from crisislab.core import InputError, NoSolutionError, load, run
from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.scenario import load_text

ONE_RATING = {
    "targets": {
        "ratings": ["Mine"],
        "leverage": [0.45],
        "equity_premium": [0.06],
        "default_probability": [0.05],
        "spread": [0.02],
        "equity_volatility": [0.35],
    }
}


def table(name, *overrides):
    scenario = load("stochvol")
    for each in overrides:
        scenario = scenario.with_overrides(each)
    return Job(scenario).table(name)


def test_any_scenario_gives_sound_tables_or_a_named_refusal():
    base = load("stochvol", overrides=ONE_RATING)
    base = replace(base, counterfactuals=base.counterfactuals[-1:])
    names = [output.name for output in base.declaration.outputs if not output.needs]
    solved = 0
    for index, scenario in enumerate(scattered(base, 16)):
        job, tables = Job(scenario), {}
        for name in names:
            with suppress(NoSolutionError):
                if name != "six_targets" or index % 5 == 0:
                    tables[name] = job.table(name)
        solved += len(tables)
        for name, each in tables.items():
            figures = each.frame["model"] if name == "overview" else each.values
            assert np.isfinite(figures).all() or each.warnings
        if "spreads" in tables:
            assert (tables["spreads"].frame.drop(columns="printed") >= 0).all(axis=None)
        if "defaults" in tables:
            probabilities = tables["defaults"].frame.drop(columns="q_over_p")
            assert ((probabilities >= 0) & (probabilities <= 100)).all(axis=None)
            assert probabilities.q.is_monotonic_increasing
            assert (probabilities.at_maturity <= probabilities.q + 0.01).all()
        if "equity" in tables:
            assert 0 <= tables["equity"].cell("default_claim", "model") <= 1
    assert solved > 70


@pytest.mark.parametrize(
    ("name", "overrides", "reason"),
    [
        ("spreads", {"variance.risk_price": 14}, "explosive-variance"),
        ("calibration", {"variance.risk_price": 14}, "explosive-variance"),
        ("spreads", {"firm.leverage": 1.664, "variance.volatility": 0}, "immediate-default"),
        ("five_targets", {"variance.volatility": 0}, "no-variance-risk"),
        ("five_targets", {"targets.spread": [0]}, "no-target"),
        ("six_targets", {"targets.spread": [0]}, "no-target"),
        ("six_targets", {"targets.equity_volatility": [0]}, "no-target"),
        ("five_targets", {"targets.spread": [0.2], "debt.recovery": 0.9}, "spread-out-of-reach"),
        (
            "calibration",
            {"firm.payout": 0.5, "variance.volatility": 0},
            "default-rate-out-of-reach",
        ),
    ],
)
def test_refusals_name_their_reason(name, overrides, reason):
    with pytest.raises(NoSolutionError) as refusal:
        table(name, ONE_RATING, overrides)
    assert refusal.value.reason == reason


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"firm.leverage": 1.7}, "The firm starts in default"),
        ({"debt.boundary": 1.6}, "B starts in default"),
        ({"calibration.liquidity": 0.007}, "nothing of the spread of Aaa"),
        ({"view.maturities": [5, 2]}, "must rise"),
        ({"view.maturities": list(range(1, 40))}, "from 1 to 30 entries"),
        ({"targets.ratings": ["A", "B"]}, "Expected 2 entries"),
    ],
)
def test_inconsistent_inputs_are_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        load("stochvol", overrides=overrides)


def test_negative_equity_is_flagged_and_has_no_volatility():
    found = table("equity", {"firm.leverage": 1.5, "firm.volatility": 0.1})
    assert np.isnan([found.cell("value", "model"), found.cell("volatility", "model")]).all()
    assert "Equity comes to -" in found.warnings[0]


def test_equity_and_debt_add_up_to_assets_with_tax_shield_less_bankruptcy_cost():
    found = table("equity", {"firm.corporate_tax": 0.3, "debt.liquidation_cost": 0.25}).frame.model
    claim = found.default_claim
    assert found.firm_value == pytest.approx(100 + 43.3 * (0.3 * (1 - claim) - 0.25 * 0.6 * claim))


def test_a_rating_with_no_solution_leaves_the_others():
    found = table("five_targets", {"targets.spread.Aa": 0})
    assert found.frame.volatility.isna().tolist() == [False, True, False, False, False, False]
    assert found.warnings == ("Aa has no solution. It has no market spread.",)


def test_the_liquidity_part_and_the_convention_decide_what_is_matched():
    chosen = {"calibration.liquidity": 0.0051, "calibration.convention": "over-riskless"}
    assert table("five_targets", ONE_RATING, chosen).cell("Mine", "spread") == pytest.approx(
        1.49, abs=1e-4
    )


def test_a_boolean_for_the_convention_is_told_the_choices():
    with pytest.raises(InputError, match="over-riskless"):
        load("stochvol", overrides={"calibration.convention": True})


def test_the_calibration_fills_in_rating_by_rating():
    shown = []
    run(load("stochvol"), "calibration", monitor=Monitor(partial=shown.append))
    assert [each.frame.volatility.count() for each in shown] == [1, 2, 3, 4, 5, 6]


def test_a_calibration_stops_when_cancelled():
    reports = []
    monitor = Monitor(lambda *report: reports.append(report), cancelled=lambda: len(reports) > 5)
    with pytest.raises(CancelledError):
        run(load("stochvol"), "six_targets", monitor=monitor)
    assert len(reports) < 100


def test_a_counterfactual_with_other_ratings_is_matched_to_the_baselines_by_name():
    targets = load("stochvol").to_dict()["targets"]
    lists = {f"targets.{key}": v for key, v in targets.items() if isinstance(v, list)}
    counterfactual = {"name": "junk", "set": {key: v[:-3:-1] for key, v in lists.items()}}
    text = tomlkit.dumps({"extends": "stochvol", "counterfactual": [counterfactual]})
    scenario = load_text(text)
    scenario = replace(scenario, counterfactuals=scenario.counterfactuals[-1:])
    frame = Job(scenario).table("counterfactuals").frame
    kept = ["spread_Ba", "spread_B"]
    assert list(frame.loc[kept, "junk"]) == pytest.approx(list(frame.loc[kept, "baseline"]))
    assert np.isnan(frame.loc["spread_Aaa", "junk"])


def test_default_at_maturity_holds_for_the_base_of_the_statics_and_is_refused_for_a_panel():
    job = Job(load("stochvol", {"debt.default": "at-maturity", "view.vols_of_variance": [0]}))
    frame = job.table("statics").frame
    assert list(frame.loc["black_cox"]) == pytest.approx(list(frame.loc["vol_of_variance_1"]))
    with pytest.raises(InputError, match="first passage"):
        next(job.dataset("simulated_panel"))
