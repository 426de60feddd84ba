import math

import pytest

from crisislab.core.numerics.roots import rising_root


@pytest.mark.parametrize("guess", [-50.0, 0.0, math.log(3), 9.0])
def test_the_root_is_found_from_either_side(guess):
    found = rising_root(lambda x: math.exp(x) - 3, guess, 0.1, (-10, 10), 1e-12)
    assert found == pytest.approx(math.log(3))


@pytest.mark.parametrize(("shift", "bound"), [(20, -10), (-20, 10)])
def test_without_a_root_the_nearer_bound_is_given(shift, bound):
    assert rising_root(lambda x: x + shift, 0.0, 0.1, (-10, 10), 1e-12) == bound
