import numpy as np
import pytest
from scipy import optimize

from crisislab.core.numerics.least_squares import Box, least_squares, one_by_one
from crisislab.core.numerics.noisy_least_squares import noisy_least_squares
from crisislab.core.numerics.secant_least_squares import secant_least_squares

BOX = Box(np.full(2, -3.0), np.full(2, 3.0))
START = np.array([-1.2, 1.0])
REFUSED = np.full(2, np.nan)


def rosenbrock(x):
    return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]])


def test_it_finds_the_bottom_of_a_curved_valley():
    fit = secant_least_squares(one_by_one(rosenbrock), START, BOX)
    assert fit.converged
    assert fit.point == pytest.approx([1, 1], abs=1e-6)


def test_it_agrees_with_scipy_though_the_residuals_have_small_jumps():
    times = np.linspace(0, 3, 9)

    def smooth(x):
        return x[0] * np.exp(x[1] * times) - 1 / (1 + times)

    def jumpy(x):
        return smooth(x) + 1e-6 * (np.floor(3000 * x.sum()) % 2)

    fit = secant_least_squares(one_by_one(jumpy), np.array([2.0, 0.5]), BOX)
    assert fit.converged
    assert fit.point == pytest.approx(optimize.least_squares(smooth, [1, 0]).x, rel=2e-3)


def test_it_stops_at_a_bound_and_never_looks_past_it():
    def inside(x):
        assert x[0] <= 0.5
        return rosenbrock(x)

    fit = secant_least_squares(one_by_one(inside), START, Box(BOX.lower, np.array([0.5, 3.0])))
    assert fit.converged
    assert fit.point == pytest.approx([0.5, 0.25], abs=1e-3)


def test_at_the_edge_of_the_solutions_it_fits_the_other_parameters_and_claims_no_minimum():
    walled = one_by_one(lambda x: x - [2, -2] if x[0] <= -1 else REFUSED)
    fit = secant_least_squares(walled, START, BOX)
    assert fit.point == pytest.approx([-1, -2], abs=1e-3)
    assert not fit.converged


@pytest.mark.parametrize("search", [secant_least_squares, noisy_least_squares, least_squares])
def test_no_search_converges_when_every_step_is_refused(search):
    def on_the_axes(x):
        """Only differences, which move one parameter at a time, have a solution."""
        return x - [2, -2] if (x == START).any() else REFUSED

    assert not search(one_by_one(on_the_axes), START, BOX).converged


def test_a_point_with_no_neighbour_is_not_a_minimum():
    alone = one_by_one(lambda x: rosenbrock(x) if (x == START).all() else REFUSED)
    assert not secant_least_squares(alone, START, BOX).converged
