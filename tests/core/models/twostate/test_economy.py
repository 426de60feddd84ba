"""The pricing kernel and discount rates.

The independent implementation is a separate, unpublished one by this project.
"""

import numpy as np
import pytest
from cycles_cases import SECOND_CALIBRATION, economy_with
from pytest import approx

from crisislab.core import NoSolutionError


def test_the_kernel_matches_an_independent_implementation():
    economy = economy_with({})
    assert economy.kernel.jump[1] == approx(1.424331, abs=2e-6)
    assert economy.kernel.rate == approx([0.017441, 0.036496], abs=2e-6)
    assert economy.earnings_yield == approx([0.010296, 0.008990], abs=2e-6)
    assert economy.perpetuity_yield == approx([0.026007, 0.026667], abs=2e-6)
    assert economy.weights == approx([0.3555, 0.6445])


def test_it_matches_at_a_second_calibration():
    economy = economy_with(SECOND_CALIBRATION)
    assert economy.kernel.jump[1] == approx(1.238976, abs=2e-6)
    assert economy.kernel.rate == approx([0.005788, 0.019257], abs=2e-6)
    assert economy.earnings_yield == approx([0.057011, 0.052762], abs=2e-6)
    assert economy.perpetuity_yield == approx([0.012762, 0.012992], abs=2e-6)


@pytest.mark.parametrize("eis", [0.4, 1, 1.5])
@pytest.mark.parametrize("risk_aversion", [0, 1, 10])
def test_the_kernel_prices_the_consumption_claim_at_its_own_ratio(risk_aversion, eis):
    growth, vol = np.array([0.0141, 0.042]), np.array([0.0114, 0.0094])
    economy = economy_with(
        {
            "preferences.time_preference": 0.03,
            "preferences.risk_aversion": risk_aversion,
            "preferences.eis": eis,
            "earnings.drift": growth.tolist(),
            "earnings.systematic_vol": vol.tolist(),
            "earnings.correlation": 1,
        }
    )
    assert economy.earnings_yield == approx(economy.kernel.consumption_yield, rel=1e-9)


def test_power_utility_has_no_jump_and_the_textbook_rate():
    kernel = economy_with({"preferences.eis": 0.1}).kernel
    assert kernel.jump == approx([1, 1])
    assert kernel.rate == approx(
        0.01 + 10 * np.array([0.0141, 0.042]) - 55 * np.square([0.0114, 0.0094])
    )


@pytest.mark.parametrize("key", ["preferences.eis", "preferences.risk_aversion"])
def test_a_unit_parameter_is_no_special_case(key):
    below, at, above = (
        economy_with({"preferences.time_preference": 0.03, key: value}).kernel
        for value in (1 - 1e-5, 1, 1 + 1e-5)
    )
    assert at.jump == approx((below.jump + above.jump) / 2, abs=1e-9)
    assert at.rate == approx((below.rate + above.rate) / 2, abs=1e-9)


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ({"preferences.time_preference": 0.0097}, "infinite-wealth"),
        ({"preferences.eis": 1.52}, "infinite-wealth"),
        ({"preferences.risk_aversion": 7.5}, "infinite-wealth"),
        ({"earnings.drift": [0.05, 0.08]}, "infinite-assets"),
        ({"consumption.drift": [-0.03, -0.02]}, "infinite-perpetuity"),
        (
            {"earnings.systematic_vol": [0, 0.1], "earnings.idiosyncratic_vol": 0.01},
            "too-little-volatility",
        ),
    ],
)
def test_an_economy_without_prices_is_refused_with_the_reason(overrides, reason):
    with pytest.raises(NoSolutionError) as refusal:
        economy_with(overrides)
    assert refusal.value.reason == reason
