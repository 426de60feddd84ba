"""Chains in which several states are crises."""

import numpy as np
import pytest

from crisislab.core import InputError, load, run
from crisislab.core.models.crisis.economy import read_chain
from crisislab.core.models.crisis.sample.crisis_paths import CrisesOfDepth
from crisislab.core.models.crisis.sample.history import FALL_MARGIN
from crisislab.core.models.crisis.sample.spells import Spells

STATES = ["boom", "recession", "mild", "severe"]


def split(more=None, share=0.5):
    """The benchmark, with its crisis as two states that are drawn afresh each month."""
    scenario = load("benchmark")
    three, order = read_chain(scenario.values).transition, [0, 1, 2, 2]
    transition = three[np.ix_(order, order)] * [1, 1, share, 1 - share]
    settings = {"consumption.states": STATES, "consumption.transition": transition.tolist()}
    for key in ("consumption.drift", "consumption.volatility"):
        settings[key] = [scenario.get(key)[each] for each in order]
    return load("benchmark", settings | (more or {}))


UNLIKE = {
    "consumption.drift": [0.0275, 0.0108, -0.02, -0.12],
    "consumption.volatility": [0.0094, 0.013, 0.015, 0.05],
    "consumption.crisis_states": ["mild", "severe"],
}


def test_splitting_the_crisis_into_identical_states_changes_nothing():
    names = ["consumption", "crisis_sizes", "stress", "crisis_risk", "episodes"]
    whole, halves = (run(each, names) for each in (load("benchmark"), split(share=0.3)))
    for row in ("crisis_share", "crisis_months", "crisis_fall", "crisis_vol"):
        found, expected = (each["consumption"].cell(row, "model") for each in (halves, whole))
        assert found == pytest.approx(expected, rel=1e-9)
    assert halves["consumption"].cell("crisis_months", "model") == pytest.approx(44.05, abs=0.01)
    for name, tolerance in (("crisis_sizes", 1e-7), ("crisis_risk", 1e-7), ("stress", 0.01)):
        found, expected = (each[name].values[:, 0] for each in (halves, whole))
        np.testing.assert_allclose(found, expected, rtol=tolerance)
    found, expected = halves["episodes"].values, whole["episodes"].values
    np.testing.assert_allclose(found[0, ::2], expected[0, ::2], rtol=1e-9)
    errors = np.hypot(found[1:, 1::2], expected[1:, 1::2])
    gaps = np.abs(found[1:, ::2] - expected[1:, ::2])
    assert (gaps <= 4 * errors + 0.01 * np.abs(expected[1:, ::2])).all()


@pytest.fixture(scope="module")
def simulated():
    """The length and total log growth of crises in unlike states, month by month."""
    chain, random = read_chain(split(UNLIKE, 0.7).values), np.random.default_rng(1)
    states = random.choice(4, 400_000, p=[0, 0, 0.7, 0.3])
    months, growth, going = np.zeros(len(states)), np.zeros(len(states)), np.arange(len(states))
    while len(going):
        months[going] += 1
        growth[going] += random.normal(chain.drift[states], chain.volatility[states])
        states = (chain.transition.cumsum(axis=1)[states] < random.random((len(going), 1))).sum(1)
        going, states = going[states >= 2], states[states >= 2]
    return chain, months, growth


def test_length_and_depth_in_unlike_states_agree_with_a_simulation(simulated):
    chain, months, growth = simulated
    spells, levels = Spells(chain), np.array([-0.5, -0.1, -0.02, 0.0])
    assert spells.visits().sum() == pytest.approx(months.mean(), rel=0.005)
    assert spells.mean_fall == pytest.approx(1 - np.exp(growth).mean(), rel=0.005)
    expected = (growth[:, None] < levels).mean(axis=0)
    np.testing.assert_allclose(spells.growth_below(levels), expected, atol=0.0025)


def test_crises_of_a_given_depth_in_unlike_states_have_that_depth(simulated):
    chain, months, growth = simulated
    crises = CrisesOfDepth(chain, 0.1)
    near = np.abs(1 - np.exp(growth) - 0.1) < FALL_MARGIN
    assert crises.mean_length == pytest.approx(months[near].mean(), rel=0.03)
    states, shocks = crises.paths(200, 300, np.random.default_rng(2))
    during = np.logical_and.accumulate(chain.crises[states], axis=1)[:, :-1]
    steps = chain.drift[states[:, :-1]] + chain.volatility[states[:, :-1]] * shocks[:, 1:]
    np.testing.assert_allclose(1 - np.exp((steps * during).sum(axis=1)), 0.1, atol=FALL_MARGIN)


def test_the_tables_say_which_states_are_crises():
    unnamed = split({**UNLIKE, "consumption.crisis_states": []})
    (note,) = run(unnamed, ["crisis_sizes"])["crisis_sizes"].notes
    assert "a spell in severe; consumption.crisis_states" in note


@pytest.mark.parametrize(("names", "words"), [(["sever"], "severe"), (STATES, "Every state")])
def test_crisis_states_must_be_some_of_the_states(names, words):
    with pytest.raises(InputError, match=words):
        split({"consumption.crisis_states": names})
