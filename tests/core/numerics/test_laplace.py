import numpy as np
from pytest import approx
from scipy.special import erfc

from crisislab.core.numerics.laplace import Crump, Euler

TIMES = np.array([1.0, 2, 5, 10])
CHANCES = erfc(1 / np.sqrt(2 * TIMES))
"""That a standard Brownian motion has reached 1."""


def transform(rates):
    return np.exp(-np.sqrt(2 * rates)) / rates


def test_euler_gives_the_law_of_a_brownian_passage_time():
    euler = Euler(TIMES)
    assert euler.invert(transform(euler.rates)) == approx(CHANCES, abs=1e-7)


def test_both_of_crumps_estimates_give_it_too():
    crump = Crump(TIMES)
    for estimate in crump.invert(transform(crump.rates)):
        assert estimate == approx(CHANCES, abs=1e-6)
