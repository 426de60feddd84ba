"""Finite Markov chains."""

import numpy as np
from numpy.typing import NDArray

from .arrays import Array
from .jit import kernel


def reachable(transition: Array) -> NDArray[np.bool_]:
    """Whether the chain can get from each row's state to each column's, in any number of steps."""
    reach = (transition > 0) | np.eye(len(transition), dtype=bool)
    for _ in range(len(transition).bit_length()):
        reach = reach @ reach
    return reach


def has_one_long_run(transition: Array) -> bool:
    """Whether the stationary distribution is unique: some state can be reached from all."""
    return bool(reachable(transition).all(axis=0).any())


def stationary(transition: Array) -> Array:
    """The distribution π with π'P = π' and Σπ = 1, for a transition matrix P that has only one.

    Transient states get a probability of exactly 0.
    """
    recurrent = reachable(transition).all(axis=0)
    system = transition[np.ix_(recurrent, recurrent)].T - np.eye(recurrent.sum())
    system[-1] = 1.0
    shares = np.zeros(len(transition))
    shares[recurrent] = np.linalg.solve(system, np.eye(len(system))[-1]).clip(0)
    return shares


def spectral_radius(matrix: Array) -> float:
    """The largest absolute value of the matrix's eigenvalues."""
    return float(np.abs(np.linalg.eigvals(matrix)).max())


@kernel
def walk(cumulative: Array, previous: int, uniforms: Array) -> NDArray[np.int8]:
    """Simulate the states that follow `previous`, one for each uniform draw.

    `cumulative` holds the cumulative sums along each row of the transition matrix.
    """
    states = np.empty(len(uniforms), np.int8)
    state, last = previous, len(cumulative) - 1
    for step in range(len(uniforms)):
        row, state = state, 0
        while state < last and uniforms[step] >= cumulative[row, state]:
            state += 1
        states[step] = state
    return states
