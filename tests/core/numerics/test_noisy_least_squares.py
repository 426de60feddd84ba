import zlib

import numpy as np
import pytest

from crisislab.core.numerics.least_squares import Box, one_by_one
from crisislab.core.numerics.noisy_least_squares import noisy_least_squares

BOX = Box(np.full(2, 0.1), np.full(2, 10.0))
START = np.array([8.0, 0.5])


def rough(x):
    """Zero at (2, 3), but for noise that is new at every point."""
    noise = np.random.default_rng(zlib.crc32(x.tobytes())).normal(0, 0.005, 3)
    return np.log([x[0] * x[1] / 6, x[0] / 2, (x[0] + x[1]) / 5]) + noise


def test_it_sees_past_noise_that_is_new_at_every_point():
    fit = noisy_least_squares(one_by_one(rough), START, BOX)
    assert fit.converged
    assert fit.point == pytest.approx([2, 3], rel=0.02)


def test_it_keeps_to_the_bounds_and_to_points_with_a_solution():
    def walled(x):
        assert x[0] >= 2.5
        return rough(x) if x[1] < 2.9 else np.full(3, np.nan)

    fit = noisy_least_squares(one_by_one(walled), START, Box(np.array([2.5, 0.1]), BOX.upper))
    assert fit.point == pytest.approx([2.5, 2.42], rel=0.03)


def test_it_ends_as_soon_as_the_fit_is_good_enough():
    fit = noisy_least_squares(one_by_one(rough), START, BOX, enough=2.0)
    assert 0.01 < fit.residuals @ fit.residuals <= 2
