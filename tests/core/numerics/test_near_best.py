import numpy as np
import pytest

from crisislab.core.numerics.least_squares import Box, one_by_one
from crisislab.core.numerics.near_best import Centre, extrapolate, walk

BOX = Box(np.full(2, -3.0), np.full(2, 3.0))
SLOPES = np.array([[3.0, 2.0], [1.0, 2.0]])
LINEAR = Centre(np.ones(2), np.zeros(2), SLOPES)


def linear(x):
    return SLOPES @ (x - 1)


@pytest.mark.parametrize("direction", [[1.0, 0.0], [0.0, 1.0], [1.0, -2.0]])
def test_linear_residuals_give_the_extent_of_their_ellipse(direction):
    directions = np.array([direction])
    reach = np.sqrt(0.25 * directions[0] @ np.linalg.inv(SLOPES.T @ SLOPES) @ directions[0])
    guessed = (extrapolate(LINEAR, BOX, 0.25, directions) - 1) @ directions[0]
    assert [guessed.min(), guessed.max()] == pytest.approx([-reach, reach])
    walked = (walk(one_by_one(linear), LINEAR, BOX, 0.25, 4, directions) - 1) @ directions[0]
    assert [walked.min(), walked.max()] == pytest.approx([-reach, reach], rel=0.06)


def test_a_walk_follows_a_curved_valley_that_slopes_alone_would_leave():
    def valley(x):
        return np.array([10 * (x[1] - x[0] ** 2), 1 - x[0]])

    best = Centre(np.ones(2), np.zeros(2), np.array([[-20.0, 10.0], [-1.0, 0.0]]))
    points = walk(one_by_one(valley), best, BOX, 0.25, 6, np.eye(2))
    assert all(valley(x) @ valley(x) <= 0.25 for x in points)
    assert [points[:, 0].min(), points[:, 0].max()] == pytest.approx([0.5, 1.5], abs=0.05)


def test_a_parameter_that_moves_nothing_ranges_over_its_bounds_less_the_refused_points():
    best = Centre(np.ones(2), np.zeros(1), np.array([[1.0, 0.0]]))
    assert extrapolate(best, BOX, 0.01, np.eye(2))[:, 1].min() == pytest.approx(-3)
    refusing = one_by_one(lambda x: x[:1] - 1 if x[1] < 2 else np.full(1, np.nan))
    reached = walk(refusing, best, BOX, 0.01, 6, np.eye(2))[:, 1]
    assert reached.min() == pytest.approx(-3)
    assert 1.5 <= reached.max() < 2
