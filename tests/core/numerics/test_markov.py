import numpy as np
from numpy.testing import assert_allclose

from crisislab.core.numerics.markov import has_one_long_run, stationary, walk

CHAIN = np.array([[0.9, 0.1, 0.0], [0.3, 0.7, 0.0], [0.2, 0.2, 0.6]])


def test_a_transient_state_has_no_long_run_share():
    assert_allclose(stationary(CHAIN), [0.75, 0.25, 0], rtol=1e-12)


def test_two_closed_groups_have_no_single_long_run():
    assert has_one_long_run(CHAIN)
    assert not has_one_long_run(np.eye(2))


def test_a_walk_has_the_chains_transition_frequencies():
    states = walk(CHAIN.cumsum(axis=1), 2, np.random.default_rng(0).random(200_000))[100:]
    counts = np.zeros((2, 2))
    np.add.at(counts, (states[:-1], states[1:]), 1)
    assert_allclose(counts / counts.sum(axis=1, keepdims=True), CHAIN[:2, :2], atol=0.007)
