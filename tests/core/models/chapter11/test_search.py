"""The filing policies, against brute force, closed forms and their limits."""

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load
from crisislab.core.models.chapter11.filing import filing
from crisislab.core.models.chapter11.firms import Firms
from crisislab.core.models.chapter11.policy import Policy

BASE = load("chapter11")
CHANGES = {
    "the paper's": {},
    "drift reading": {"chapter11.payout": "drift"},
    "no floor": {"chapter11.creditors_floor": False, "chapter11.grace_period": 5},
    "risk shifted": {"chapter11.risk_shift": 1.5},
    "brief and costly": {"chapter11.grace_period": 0.2, "firm.recovery": [0.2, 0.5]},
    "nearly full service": {"chapter11.debt_service": 0.98, "firm.corporate_tax": 0.37},
}
COVERAGES = 1 + np.geomspace(1e-6, 4, 150)[:, None]


def firms(overrides):
    return Firms(BASE.with_overrides(overrides).values)


def filing_at(scenario, cases, boundary):
    firm = scenario.plain.firm
    return Policy(firm, boundary, tuple(map(filing, cases, firm.multiple * boundary)))


def rivals(scenario, cases, chosen):
    """Policies scattered widely about the plain one, and closely about the chosen one."""
    random = np.random.default_rng(1)
    wide = scenario.plain.boundary * np.exp(random.uniform(-0.4, 1, (300, 2)))
    close = [chosen.boundary * np.exp(random.normal(0, sd, (60, 2))) for sd in (0.001, 0.01, 0.1)]
    for boundary in np.concatenate([wide, *close]):
        if (boundary * scenario.plain.optimum.coupon < 1).all():
            yield filing_at(scenario, cases, boundary)


def least_equity(policy):
    return policy.equity(COVERAGES * policy.boundary).value.min()


def meets_floor(policy):
    floor = policy.firm.recovery * policy.at_boundary("assets")
    return (policy.at_boundary("debt") >= floor * (1 - 1e-12)).all()


@pytest.mark.parametrize("overrides", CHANGES.values(), ids=CHANGES)
def test_no_boundaries_within_the_floor_give_shareholders_more(overrides):
    scenario = firms(overrides)
    chosen, floor = scenario.voluntary, scenario.values.switch("chapter11.creditors_floor")
    allowed = [
        p for p in rivals(scenario, scenario.proceedings(), chosen) if meets_floor(p) or not floor
    ]
    assert meets_floor(chosen) or not floor
    assert len(allowed) > 50
    assert scenario.at_plain_coupon(chosen).equity.sum() >= max(
        scenario.at_plain_coupon(p).equity.sum() for p in allowed
    )


@pytest.mark.parametrize("overrides", CHANGES.values(), ids=CHANGES)
def test_no_solvent_boundaries_beat_the_first_best(overrides):
    scenario = firms(overrides | {"chapter11.risk_shift": 1})
    best = scenario.first_best
    solvent = [
        p for p in rivals(scenario, scenario.proceedings(), best) if least_equity(p) > -1e-12
    ]
    assert least_equity(best) > -1e-6
    assert len(solvent) > 50
    most = max(scenario.at_plain_coupon(p).value.sum() for p in solvent)
    assert scenario.at_plain_coupon(best).value.sum() >= most * (1 - 1e-7)


def test_no_grace_period_gives_the_plain_firm_at_equal_boundaries():
    scenario = firms({"chapter11.grace_period": 0})
    same = filing_at(scenario, scenario.proceedings(), scenario.plain.boundary)
    assert np.array(same.optimum) == approx(np.array(scenario.plain.optimum), abs=1e-8)


def test_the_optimal_coupon_beats_its_neighbours():
    policy = firms({}).voluntary
    for factor in (0.99, 1.01):
        assert (policy.issue(factor * policy.optimum.coupon).value < policy.optimum.value).all()


@pytest.mark.parametrize(
    "overrides", [{}, {"firm.corporate_tax": 0.35, "earnings.idiosyncratic_vol": 0.1}]
)
def test_one_state_gives_the_closed_forms_of_leland_and_of_the_swap(overrides):
    scenario = firms(overrides | {"chapter11.grace_period": 0}).always_boom()
    firm, pricing = scenario.plain.firm, scenario.economy.pricing
    r, drift, variance = pricing.rate[0], pricing.drift[0], pricing.vol[0] ** 2
    tax, loss = firm.tax, 1 - firm.recovery[0]
    m = drift / variance - 0.5
    y = m + np.sqrt(m**2 + 2 * r / variance)
    boundary = y * (r - drift) / ((1 + y) * r)
    coupon = (1 + y + y * loss * (1 - tax) / tax) ** (-1 / y) / boundary
    for policy in (scenario.plain, scenario.voluntary, scenario.first_best):
        assert policy.boundary == approx([boundary] * 2, abs=1e-5)
        assert policy.optimum.coupon == approx([coupon] * 2, abs=1e-5)
    assert scenario.swap.boundary == approx([boundary / (1 - 0.5 * loss)] * 2, rel=1e-8)


def test_risk_shifting_raises_volatility_after_a_voluntary_filing_only():
    usual, shifted = firms({}), firms({"chapter11.risk_shift": 1.5})
    for before, after in zip(usual.proceedings(), shifted.proceedings(), strict=True):
        assert after == before._replace(volatility=1.5 * before.volatility)
    assert shifted.first_best.boundary == approx(usual.first_best.boundary)
    assert (
        shifted.at_plain_coupon(shifted.voluntary).equity
        > usual.at_plain_coupon(usual.voluntary).equity
    ).all()


def test_without_the_floor_risk_shifting_brings_earlier_filing_and_a_greater_loss():
    by_shift = [
        firms({"chapter11.creditors_floor": False, "chapter11.risk_shift": shift})
        for shift in (1, 1.2, 1.5)
    ]
    assert (np.diff([each.voluntary.boundary for each in by_shift], axis=0) > 0).all()
    assert (
        np.diff([each.at_plain_coupon(each.voluntary).value for each in by_shift], axis=0) < 0
    ).all()
