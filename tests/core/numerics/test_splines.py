import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad_vec
from scipy.interpolate import BSpline
from scipy.stats import norm

from crisislab.core.numerics.splines import DEGREE, Basis

KNOTS = np.array([-1.0, -0.97, -0.9, -0.6, 0.0, 0.01, 0.5, 1.4])
BASIS = Basis.on(KNOTS)
SCIPY = BSpline(np.pad(KNOTS, DEGREE, mode="edge"), np.eye(BASIS.size), DEGREE)


@pytest.mark.parametrize("derivative", [0, 1, 2])
def test_splines_and_their_derivatives_are_scipys(derivative):
    x = np.linspace(-1, 1.45, 60)
    assert_allclose(BASIS.at(x, derivative), SCIPY(x, derivative), rtol=1e-9, atol=1e-9)


def test_one_spline_is_evaluated_at_points_of_any_shape():
    coefficients, x = np.sin(np.arange(BASIS.size)), np.linspace(-1, 1.4, 12).reshape(3, 4)
    assert_allclose(BASIS.values(coefficients, x), SCIPY(x) @ coefficients, atol=1e-14)


def test_interpolation_at_the_nodes_recovers_a_polynomial():
    nodes, x = BASIS.nodes, np.linspace(-1, 1.4, 9)
    coefficients = np.linalg.solve(BASIS.at(nodes), nodes**DEGREE)
    assert_allclose(BASIS.at(x) @ coefficients, x**DEGREE, atol=1e-12)


@pytest.mark.parametrize(
    ("mean", "deviation"), [(-1.05, 0.04), (0.0, 0.01), (0.3, 0.3), (2, 3), (9, 0.1)]
)
def test_gaussian_integrals_match_adaptive_quadrature(mean, deviation):
    direct = quad_vec(lambda x: SCIPY(x) * norm.pdf(x, mean, deviation), -1, 1.4, points=KNOTS)[0]
    assert_allclose(
        BASIS.smoothed(np.array([float(mean)]), np.array([float(deviation)]))[0], direct, atol=1e-9
    )
