import numpy as np
from numpy.testing import assert_allclose

from crisislab.core.numerics.chebyshev import Chebyshev


def test_a_smooth_function_is_differentiated_and_interpolated_to_rounding_error():
    basis, points = Chebyshev(24), np.array([-1, -0.37, 0.9])
    values = np.exp(2 * basis.nodes)
    assert_allclose(basis.derivative @ values, 2 * values, rtol=1e-10)
    assert_allclose(basis.interpolation(points) @ values, np.exp(2 * points), rtol=1e-12)


def test_the_truncation_tells_a_kink_from_a_smooth_function():
    basis = Chebyshev(24)
    assert basis.truncation(np.cos(basis.nodes)) < 1e-14
    assert basis.truncation(np.abs(basis.nodes)) > 1e-4
