import numpy as np
import pytest

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.least_squares import Box, jacobian, least_squares, one_by_one

BOX = Box(np.array([-3.0, -3.0]), np.array([3.0, 3.0]))


def rosenbrock(x):
    return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]])


def test_it_finds_the_bottom_of_a_curved_valley():
    fit = least_squares(one_by_one(rosenbrock), np.array([-1.2, 1.0]), BOX)
    assert fit.converged
    assert fit.point == pytest.approx([1, 1], abs=1e-6)


def test_it_steps_around_points_with_no_solution():
    refused = []

    def holed(x):
        if x[0] > 1.2:
            refused.append(x)
            raise NoSolutionError("hole", "No solution.")
        return np.array([np.exp(4 * x[0]) - np.exp(4), x[1]])

    fit = least_squares(one_by_one(holed), np.array([0.0, 1.0]), BOX)
    assert refused
    assert fit.point == pytest.approx([1, 0], abs=1e-6)


def test_it_stops_at_a_bound_and_never_looks_past_it():
    box = Box(BOX.lower, np.array([0.5, 3.0]))

    def inside(x):
        assert x[0] <= 0.5
        return rosenbrock(x)

    fit = least_squares(one_by_one(inside), np.array([-3.0, 3.0]), box)
    assert fit.point == pytest.approx([0.5, 0.25], abs=1e-5)
    assert list(box.sides(fit.point)) == [1, 0]


def test_a_function_that_nothing_moves_leaves_the_start():
    fit = least_squares(one_by_one(lambda _: np.ones(2)), np.array([1.0, 2.0]), BOX)
    assert fit.point == pytest.approx([1, 2])


def test_a_start_with_no_solution_is_refused_by_name():
    with pytest.raises(NoSolutionError) as caught:
        least_squares(one_by_one(lambda _: np.full(2, np.nan)), np.zeros(2), BOX)
    assert caught.value.reason == "no-solution-at-start"


@pytest.mark.parametrize("central", [False, True])
def test_differences_turn_back_at_the_edge_of_the_solutions(central):
    function = one_by_one(lambda x: rosenbrock(x) if x[0] <= 2 else np.full(2, np.nan))
    point = np.array([2.0, 3.0])
    slopes = jacobian(function, point, rosenbrock(point), BOX, central=central)
    assert slopes == pytest.approx(np.array([[-40, 10], [-1, 0]]), abs=1e-3)
