"""The firm that issues one consol.

The independent implementation is a separate, unpublished one by this project.
"""

import numpy as np
import pytest
from cycles_cases import ONE_STATE, SECOND_CALIBRATION
from pytest import approx

from crisislab.core import NoSolutionError, load
from crisislab.core.models.twostate.passage import OWN, Priced
from crisislab.core.models.twostate.static import optimal_coupons, solve_firm


def solved(overrides):
    firm = solve_firm(load("cycles", overrides=overrides).values)
    boundary = firm.default_boundary()

    def value(x):
        return Priced(*np.add(firm.debt(x, boundary), firm.equity(x, boundary)))

    return firm, boundary, optimal_coupons(value, boundary)


def test_the_firm_without_issuance_costs_matches_an_independent_implementation():
    _, boundary, coupons = solved(SECOND_CALIBRATION)
    assert boundary == approx([0.57574, 0.54986], rel=5e-4)
    assert coupons == approx([0.24057, 0.26928], rel=5e-4)


def test_identical_states_give_leland():
    firm, boundary, coupons = solved(ONE_STATE)
    process, tax, recovery = firm.economy.pricing, firm.tax, firm.recovery[0]
    rate, drift, variance = process.rate[0], process.drift[0], process.vol[0] ** 2
    tilt = drift / variance - 0.5
    power = tilt + np.sqrt(tilt**2 + 2 * rate / variance)
    default = power * (rate - drift) / ((1 + power) * rate)
    coupon = (1 + power + power * (1 - recovery) * (1 - tax) / tax) ** (-1 / power) / default
    assert boundary == approx([default] * 2, rel=1e-9)
    assert coupons == approx([coupon] * 2, rel=1e-9)


def test_a_claim_is_worth_its_payment_on_and_below_its_boundary():
    firm, boundary, _ = solved({})
    payment = np.array([2.0, 3.0])
    for x in (boundary, boundary / 2):
        assert firm.equity(x, boundary, payment).value[OWN] == approx(payment)
        assert firm.debt(x, boundary, payment).value[OWN] == approx(payment)


def test_without_taxes_or_losses_debt_and_equity_add_up_to_the_assets():
    overrides = {"firm.corporate_tax": 0, "firm.recovery": [1, 1]}
    firm = solve_firm(load("cycles", overrides=overrides).values)
    boundary, x = np.array([0.3, 0.2]), np.array([0.3, 1, 5])
    total = firm.debt(x, boundary).value + firm.equity(x, boundary).value
    assert total == approx(np.outer(x, firm.multiple))


def test_without_a_tax_shield_no_coupon_is_optimal():
    with pytest.raises(NoSolutionError, match="No debt is best") as refusal:
        solved({"firm.corporate_tax": 0})
    assert refusal.value.reason == "no-optimal-debt"
