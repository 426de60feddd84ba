"""For the independent figures, see docs/contributing.md."""

import numpy as np
import pytest

from crisislab.core import InputError, load, run
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.losses import outcomes
from crisislab.core.models.crisis.portfolio.tranches import tranche_legs

HUNDRED = (
    "firm,leverage (%),group",
    *(f"{level}-{n},{level},at {level}" for level in (10, 20, 30, 50) for n in range(25)),
)
MIXED = (
    "firm,leverage (%),equity_volatility (%),cds_5y (bp),weight",
    *("A,45,38,180,1", "B,60,55,500,2", "C,30,,,3", "D,,,400,1", "E,85,,,1"),
)


def frame(scenario, name):
    return run(scenario, name).tables[name].frame


def test_losses_and_spreads_are_those_of_the_reference(with_firms):
    job = Job(with_firms(*HUNDRED))
    losses, tranches = job.table("portfolio").frame, job.table("tranches").frame
    assert losses.loc["mean", ["today", "crisis"]].tolist() == pytest.approx([0.1446, 7.65], 0.05)
    assert losses["today"][1:].tolist() == pytest.approx([4.16, 12.04, 24.17], rel=0.08)
    assert losses["crisis"][1:].tolist() == pytest.approx([47.26, 54.87, 64.49], rel=0.08)
    spreads = [11.628, 7.323, 4.076, 0.3396, 1.1775]
    assert tranches["spread"].tolist() == pytest.approx(spreads, rel=0.03)
    assert list(tranches.index)[::2] == ["tranche_0_3", "tranche_7_15", "index"]
    curves = 100 * job.table("firms").frame.iloc[::25][["cds_3y", "cds_5y", "cds_10y"]].to_numpy()
    reference = [[0.42, 12.51, 145.27], [5.5, 53.95, 271.62], [21.32, 116.51, 382.62]]
    assert curves[:3] == pytest.approx(np.array(reference), rel=0.01, abs=0.005)


@pytest.mark.parametrize("state", ["boom", "crisis"])
def test_the_simulation_with_no_control_gives_the_exact_legs_of_the_firms(with_firms, state):
    job = Job(with_firms(*MIXED, quote__state=state, portfolio__years=7, portfolio__paths=60_000))
    book = job.once(steps.book)
    legs = tranche_legs(steps.experiment(job, book, "risk_neutral"), np.array([0.0, 0.1, 1.0]))
    batches = list(legs.sum(axis=-1).mean(axis=1).T)
    for crisis in (False, True):
        found = outcomes(steps.experiment(job, book, "actual", crisis=crisis))
        batches.append((found.losses * found.weights).mean(axis=1))
    priced = book.priced
    exact = priced.protection, priced.premium, priced.loss_q, priced.loss, priced.loss_in_crisis
    for drawn, by_year in zip(batches, exact, strict=True):
        error = drawn.std(ddof=1) / np.sqrt(len(drawn))
        assert abs(drawn.mean() - book.mean(by_year)[6]) < 4 * error < 0.05 * drawn.mean()


def test_tranches_add_up_to_the_index(with_firms):
    found = frame(with_firms(*MIXED, portfolio__attachments=[2.5, 10]), "tranches")
    assert list(found.index) == ["tranche_0_2p5", "tranche_2p5_10", "tranche_10_100", "index"]
    for column in ("loss_p", "loss_q"):
        assert found[column][:3] @ [0.025, 0.075, 0.9] == pytest.approx(found[column]["index"])


def test_a_portfolio_of_one_firm_has_its_cds_rate(with_firms):
    found = frame(with_firms(*MIXED[:2], portfolio__attachments=[]), "tranches")
    assert found["spread"].tolist() == pytest.approx([1.8, 1.8], rel=1e-4)


def test_the_stated_errors_are_the_spread_over_seeds(with_firms):
    scenario = with_firms(*HUNDRED, portfolio__paths=4000, simulation__method="distribution")
    runs = [frame(scenario.with_overrides({"simulation.seed": n}), "tranches") for n in range(16)]
    for column in ("spread", "loss_p"):
        spread = np.std([each[column][:4] for each in runs], axis=0, ddof=1)
        stated = np.mean([each[f"{column}_se"][:4] for each in runs], axis=0)
        assert (spread / stated > 0.5).all() and (spread / stated < 1.7).all()


def test_tail_shares_add_up_and_rise_with_leverage(with_firms):
    job = Job(with_firms(*HUNDRED, portfolio__paths=10_000))
    firms, groups = job.table("tail_by_firm").frame, job.table("tail_by_group").frame
    for column in ("weight", "mean", "today", "crisis"):
        assert groups[column].sum() == pytest.approx(100)
        assert groups[column]["at 50"] == pytest.approx(firms[column][75:].sum())
    assert groups["today"].is_monotonic_increasing
    assert groups["mean"]["at 50"] > groups["today"]["at 50"] > groups["crisis"]["at 50"] > 25


def test_a_stress_path_that_the_chain_must_follow_gives_the_exact_loss(with_firms):
    stress = {"stress__states": ["boom"], "stress__months": [24], "portfolio__years": 2}
    stress["portfolio__paths"] = 100_000
    calm = {"consumption__persistence": 0.999999, "consumption__crisis_rate": 0}
    calm["preferences__discount_factor"] = 0.995
    job = Job(with_firms("firm,leverage (%)", "A,85", "B,92", **stress, **calm))
    path, exact = job.table("portfolio_stress").frame, job.table("portfolio").cell("mean", "today")
    assert abs(path["loss"]["month_23"] - exact) < 4 * path["loss_se"]["month_23"] < 0.15 * exact
    today = job.table("firms").frame["cds_5y"].mean()
    assert path["cds"]["before"] == pytest.approx(today, rel=2e-3)


def test_a_counterfactual_moves_the_same_firms_and_not_those_matched_afresh(with_firms):
    scenario = with_firms("firm,cds_5y (bp)", "A,150", base="firms-adapt", portfolio__paths=400)
    same, afresh = (frame(scenario, f"portfolio_{mode}") for mode in ("same", "afresh"))
    assert afresh.loc["index_5y"].to_numpy() == pytest.approx(1.5, rel=1e-4)
    changed = scenario.with_overrides({"portfolio.same_firms": True})
    changed = changed.under(scenario.counterfactuals[-1])
    rate = frame(changed, "firms").loc["A", "cds_5y"]
    assert same.loc["index_5y", "no-crisis-adapted"] == pytest.approx(rate) and rate < 0.5


def test_the_chance_and_length_of_a_crisis_follow_from_the_chain():
    found = frame(load("benchmark"), "crisis_risk")
    assert found["p"]["within_5y"] == pytest.approx(100 * (1 - (1 - 0.0116 / 12) ** 60))
    assert found["p"]["length"] == pytest.approx(1 / (1 - 0.9773))
    assert found["q"]["within_5y"] == pytest.approx(77, abs=0.5)


def test_attachments_must_rise():
    with pytest.raises(InputError, match="must rise"):
        load("portfolio", {"portfolio.attachments": [0.07, 0.03]})
