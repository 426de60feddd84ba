import math

import pytest
import QuantLib
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from crisislab.core.numerics.black import black_put, implied_deviation


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.floats(0.05, 5), st.floats(0.005, 6))
def test_the_inverse_recovers_the_deviation_from_quantlibs_price(strike, deviation):
    put = QuantLib.blackFormula(QuantLib.Option.Put, strike, 1.0, deviation)
    assume(put - max(strike - 1, 0) > 1e-9)
    assert black_put(strike, deviation) == pytest.approx(put, abs=1e-14)
    assert implied_deviation(strike, put) == pytest.approx(deviation, rel=1e-6)


@pytest.mark.parametrize(("strike", "put"), [(1.2, 0.19), (0.9, 0.0), (0.9, 0.9), (-1.0, 0.1)])
def test_a_price_outside_the_no_arbitrage_bounds_has_no_volatility(strike, put):
    assert math.isnan(implied_deviation(strike, put))
