from dataclasses import replace

import numpy as np
import pytest
from cycles_cases import ONE_STATE, SMALL, job_with, paper, wide_draw
from pytest import approx

from crisislab.core import InputError, NoSolutionError, load
from crisislab.core.engine.job import Job
from crisislab.core.models.cycles.credit import bond_spreads, default_claims
from crisislab.core.models.cycles.steps import dynamic_optimum
from crisislab.core.scenario import Counterfactual
from crisislab.core.spec.parameters import Values

REASONS = {
    "infinite-wealth",
    "infinite-perpetuity",
    "infinite-assets",
    "infinite-firm-value",
    "no-optimal-debt",
    "continuous-refinancing",
    "no-refinancing-policy",
    "target-out-of-reach",
}


def test_target_rules_give_the_firms_of_table_iii():
    credit = paper().table("credit")
    for rule, panel in (("optimal", "optimal"), ("target-10y", "calibrated")):
        job = job_with({"policy.leverage": "target", "policy.default": rule})
        expected = credit.cell(f"{panel}_spread_10y", "dynamic")
        assert job.table("spreads").cell("10y", "mean") == approx(expected)
        assert job.table("comparable").cell("leverage", "model") == approx(40)


def test_a_target_default_probability_keeps_the_optimal_coupons():
    job = job_with(
        {"policy.default": "target-5y", "policy.structure": "static", "view.maturity": 5}
    )
    assert job.table("default_claims").cell("pd", "mean") == approx(2)
    coupon = paper().table("policies").cell("static_coupon", "boom")
    assert job.table("policies").cell("static_coupon", "boom") == approx(coupon)


def test_default_claims_decompose_and_add_up_over_the_state_at_default():
    frame = paper().table("default_claims").frame[["recession", "boom"]].T
    for end in ("", "_recession", "_boom"):
        product = frame[f"pd{end}"] * frame[f"q_over_p{end}"] * frame[f"time{end}"]
        assert list(frame[f"claim{end}"]) == approx(list(product))
    assert list(frame["claim"]) == approx(list(frame["claim_recession"] + frame["claim_boom"]))


def test_the_shipped_counterfactuals_solve_and_do_what_their_names_say():
    job = paper()
    table = job.table("counterfactuals")
    assert np.isfinite(table.values).all()
    assert table.cell("premium", "baseline") == job.table("premium").cell("premium", "dynamic")
    assert table.cell("leverage", "constant-bankruptcy-costs") > table.cell("leverage", "baseline")
    flat, _, power = (job.under(c).table("economy").frame for c in job.scenario.counterfactuals)
    assert list(flat["recession"]) == approx(list(flat["boom"]))
    assert list(power.loc["kernel_jump"]) == approx([1, 1])
    baseline = job.table("economy").frame
    multiple = (baseline.loc["share"] / baseline.loc["earnings_yield"]).sum()
    assert 100 / flat.loc["earnings_yield", "boom"] == approx(multiple, rel=0.005)


def test_a_fixed_counterfactual_reprices_the_baselines_policy():
    counterfactuals = (
        Counterfactual("costly", "fixed", Values({"firm.recovery": (0.3, 0.3)})),
        Counterfactual("impatient", "fixed", Values({"preferences.eis": 2.0})),
    )
    scenario = load("cycles", overrides={"policy.structure": "static"})
    table = Job(replace(scenario, counterfactuals=counterfactuals)).table("counterfactuals")
    assert table.cell("pd_10y", "costly") == table.cell("pd_10y", "baseline")
    assert table.cell("spread_10y", "costly") > table.cell("spread_10y", "baseline")
    assert "impatient has no solution" in table.warnings[0]


def static_counterfactuals(*counterfactuals):
    scenario = load("cycles", overrides={"policy.structure": "static"})
    return Job(replace(scenario, counterfactuals=counterfactuals)).table("counterfactuals")


@pytest.mark.parametrize(
    ("policies", "key", "value", "words"),
    [
        ("fixed", "policy.structure", "dynamic", 'while policies are fixed; use "optimal"'),
        ("fixed", "policy.leverage", "target", 'while policies are fixed; use "optimal"'),
        ("fixed", "targets.leverage", 0.5, 'while policies are fixed; use "optimal"'),
        ("fixed", "simulation.firms", 100, "on the firm at issue"),
        ("optimal", "cohort.leverage_mean", 0.5, "on the firm at issue"),
    ],
)
def test_an_override_that_cannot_matter_is_named(policies, key, value, words):
    table = static_counterfactuals(Counterfactual("idle", policies, Values({key: value})))
    assert list(table.frame.idle) == approx(list(table.frame.baseline))
    assert table.warnings == (f"idle: {key} has no effect {words}.",)


def test_an_override_that_matters_or_is_switched_off_draws_no_warning():
    rule = Values({"policy.leverage": "target"})
    table = static_counterfactuals(
        Counterfactual("solved", "optimal", rule),
        Counterfactual("off", "fixed", rule, enabled=False),
        Counterfactual("costly", "fixed", Values({"firm.debt_issuance_cost": (0.05, 0.05)})),
    )
    assert table.frame.loc["gain"].is_unique
    assert table.warnings == ()


def test_free_issuance_leaves_the_static_firm_and_says_why_the_dynamic_one_is_missing():
    job = job_with({"firm.debt_issuance_cost": [0, 0]})
    table = job.table("premium")
    assert table.cell("leverage", "static") > 42.52
    assert np.isnan(table.cell("leverage", "dynamic"))
    assert "Raise the issuance cost" in table.warnings[0]


def test_a_static_firm_can_have_a_target_leverage_where_none_is_optimal():
    overrides = {"firm.corporate_tax": 0, "policy.leverage": "target", "policy.structure": "static"}
    assert job_with(overrides).table("comparable").cell("leverage", "model") == approx(40)


def test_an_imposed_boundary_that_shareholders_would_not_wait_for_is_flagged():
    overrides = {"policy.default": "target-10y", "targets.default_probability": [0.02, 0.001]}
    assert "Equity is negative" in job_with(overrides).table("premium").warnings[0]


def test_a_firm_that_is_worth_more_than_its_earnings_is_flagged():
    assert "tax refunds" in job_with({"firm.corporate_tax": 0.5}).table("premium").warnings[0]


def test_without_a_cycle_the_slope_on_jump_volatility_is_blank_and_flagged():
    table = job_with(SMALL | ONE_STATE).table("comovement")
    assert np.isnan(table.cell("spread_jump", "model"))
    assert table.cell("spread_total", "model") > 0
    assert table.warnings


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"cohort.leverage_sd": 0.495}, "No beta distribution"),
        ({"simulation.economies": 10_000, "simulation.firms": 100_000}, "the limit is"),
    ],
)
def test_inputs_that_do_not_fit_together_are_refused_at_once(overrides, words):
    with pytest.raises(InputError, match=words):
        load("cycles", overrides=overrides)


@pytest.fixture(scope="module", params=range(1, 10))
def wide(request):
    scenario = load("cycles", overrides=wide_draw(request.param) | SMALL)
    return Job(replace(scenario, counterfactuals=()))


def test_wide_parameters_give_sound_tables_or_a_named_refusal(wide):
    for output in wide.scenario.declaration.outputs:
        try:
            table = wide.table(output.name)
        except NoSolutionError as refusal:
            assert refusal.reason in REASONS
            continue
        assert table.warnings or np.isfinite([number for *_, number in table.results()]).all()
        assert all(row.unit and row.help for row in table.rows)
        assert not any(np.isinf(curve.y).any() for c in table.charts for curve in c.series)


def test_prices_keep_their_bounds_at_wide_parameters(wide):
    try:
        firm = wide.once(dynamic_optimum)
    except NoSolutionError as refusal:
        assert refusal.reason in REASONS
        return
    x = np.geomspace(firm.policy.default.max(), firm.policy.refinance.min(), 12)
    actual, neutral, price = default_claims(firm, [1, 5, 30], x).in_any_state()
    for probability in (actual, neutral):
        assert (probability <= 1 + 1e-6).all()
        assert (np.diff(probability, axis=0) >= -1e-6).all()
    if (firm.economy.kernel.rate >= 0).all():
        assert (price <= neutral + 1e-6).all()
    assert (firm.equity(x).value >= -1e-8).all()
    assert (firm.debt(x).value <= (1 + 1e-9) / firm.economy.perpetuity_yield).all()
    assert (firm.debt(x).value >= -1e-9).all()
    assert np.isfinite(bond_spreads(firm, [1, 5, 30], x)).all()


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("credit", "optimal_pd_5y", "5y: default prob. (P)"),
        ("counterfactuals", "q_over_p_10y", "(Q/P), 10-year"),
        ("policies", "static_spread", "perpetual"),
        ("economy", "neutral_exit_rate", "Annual exit rate (Q)"),
    ],
)
def test_a_label_gives_a_period_or_measure_that_could_be_mistaken(name, key, words):
    found = paper().table(name)
    assert words in {each.key: each.label for each in (*found.rows, *found.columns)}[key]
